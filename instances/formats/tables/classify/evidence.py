"""How much speaks for a row being a summary of some records, and not a record itself.

Arithmetic alone is never enough, since a real order can equal the sum of others. The row's other
cells must be unlike a record's too, and each sign of that adds points.
"""

import re

from instances.formats.tables.classify.entries import Entry, Norms, is_wordy
from instances.formats.tables.classify.groups import Statistics

SLIGHT, CLEAR, STRONG = 1, 2, 3  # a sign's points: records show it often, seldom, hardly ever
NOTABLE, DOUBTFUL, CERTAIN = 2, 3, 5  # a row's points: keep it with a notice, refuse it, skip it
FEW = 2  # in a group of no more rows, figures often agree by chance

# One sign among several. Totals in other words are found by the rest.
TOTAL_WORD = re.compile(
    r"\b((sub|sous-?)?tota(l|ls|le|al)|sum|(gesamt|zwischen)?summ[ae]|somm[ae]|s[ou]ma|gesamt"
    r"|ergebnis|toplam|razem|average|mean|итого|всего)\b|[合小总總][计計]|[합소]계|[Σ∑]",
    re.IGNORECASE,
)


def has_total_word(entry: Entry) -> bool:
    text = f"{entry.id} {entry.family}" if entry.complete else entry.line.text()
    return bool(TOTAL_WORD.search(text))


def points(entry: Entry, group: Statistics, statistic: str, norms: Norms) -> int:
    """The evidence, given that the entry's volume is this `statistic` of the group's volumes."""
    word, odd_family = has_total_word(entry), norms.is_odd_family(entry.family)
    time = _time_points(entry, group, statistic)
    if time is None and not (odd_family and entry.family):
        return 0  # a summary has no time of its own
    if entry.complete and statistic != "sum" and not (word or odd_family):
        # Many a record is near the average, or repeats the largest volume.
        is_set_apart = entry.pattern not in group.patterns or not norms.has_ids
        if time != CLEAR or group.size <= FEW or not is_set_apart or len(group.patterns) > 1:
            return 0
    id_, time = _id_points(entry, group, norms), time or 0
    total = id_ + time + _family_points(entry, group, norms, id_, time) + CLEAR * word
    if statistic in ("minimum", "maximum", "count") or (group.size == 1 and id_ < CLEAR):
        total -= CLEAR  # any record may well repeat another's volume
    if norms.has_usual_id(entry) and not word:
        if not entry.complete:
            return min(total, CERTAIN - SLIGHT)
        if not odd_family:
            return 0
        if statistic != "sum" or not _is_count(entry.family, group):
            return min(total, CERTAIN - SLIGHT if time == CLEAR else NOTABLE)
    return total


def _id_points(entry: Entry, group: Statistics, norms: Norms) -> int:
    """For an id that is missing, a count, of another pattern, or named after the family."""
    if not norms.has_ids or norms.has_usual_id(entry):
        return 0
    if not entry.id or (entry.id == str(group.size) and group.patterns == {norms.usual}):
        return CLEAR
    names_family = len(group.families) == 1 and any(
        len(family) > 1 and family in entry.id for family in group.families
    )
    if entry.pattern in group.patterns:
        return SLIGHT * (names_family and not group.names_families)
    breaks_rule = norms.has_codes and group.patterns == {norms.usual}
    return (CLEAR if breaks_rule and is_wordy(entry.pattern) else SLIGHT) + SLIGHT * names_family


def _time_points(entry: Entry, group: Statistics, statistic: str) -> int | None:
    """For a time that is missing, or a statistic too. None for one that no statistic explains."""
    if entry.time is None:
        return 0 if entry.complete else STRONG
    times = group.times
    found = times.statistic(entry.time)
    if found is None and entry.time not in (0, times.most - times.least):
        return None
    if times.least == times.most == entry.time:
        return 0
    return CLEAR if found == statistic and (found != "sum" or entry.time != times.most) else SLIGHT


def _family_points(entry: Entry, group: Statistics, norms: Norms, id_: int, time: int) -> int:
    """For a family that is missing, a dash, a count or new. One of several counts against."""
    if not entry.family:
        return STRONG
    suspect, count = id_ >= CLEAR or time == CLEAR, _is_count(entry.family, group)
    if norms.is_odd_family(entry.family):
        return STRONG + CLEAR * (count and (suspect or norms.families[entry.family] <= 1))
    if group.families == {entry.family} and time != CLEAR:
        return 0  # the only family is no sign, even if it is called 1
    if entry.family in group.families:
        if count and not norms.has_codes and norms.has_ids and group.size > FEW:
            return SLIGHT
        is_one_of_many = len(group.families) > 1 and time != CLEAR
        return CLEAR if count and id_ >= CLEAR else -SLIGHT * is_one_of_many
    # With no ids to go by, a new family is where a total would have its label.
    is_label = not norms.has_codes and group.size > FEW
    extends = len(group.families) == 1 and set(entry.family.split()) > group.families
    counts = (CLEAR if suspect else SLIGHT) if count and group.size > FEW else 0
    return SLIGHT + SLIGHT * is_label + CLEAR * extends + counts


def _is_count(cell: str, group: Statistics) -> bool:
    """Whether it counts the group's rows or families, or adds up families that are numbers."""
    return cell in map(str, (group.size, len(group.families), group.family_sum))

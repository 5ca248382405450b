"""Which rows are some statistic of a group of other rows, and how they bear each other out."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from instances.display import counted
from instances.formats.tables.classify.entries import Entry, Norms
from instances.formats.tables.classify.evidence import (
    CERTAIN,
    CLEAR,
    DOUBTFUL,
    NOTABLE,
    SLIGHT,
    has_total_word,
    points,
)
from instances.formats.tables.classify.groups import Group, Neighbours, Statistics

EDGE = 10  # rows at either end of the table, where averages and counts are kept
_LABEL_CELLS = 20  # of a row, in which the name of a family is looked for


class Finding(NamedTuple):
    points: int
    size: int  # of the group that the row sums up; 0 if that is not known
    reason: str
    complete: bool = False  # the row has all that a record needs
    is_weak: bool = False  # a complete row that is no sum, or the sum of one row


_Readings = dict[int, list[Finding]]  # by line number: each way in which the row may be a summary


def find_summaries(
    entries: Sequence[Entry],
    plain: Sequence[Entry],
    owned: Collection[int],
    declared: dict[int, Finding],
    norms: Norms,
) -> dict[int, Finding]:
    """By line number. The `plain` rows look like records, and the `owned` ones surely are."""
    readings = {number: [found] for number, found in declared.items()}
    for order in (entries, entries[::-1]):  # a summary is below its records, or above them
        _walk(order, plain, {*owned, *declared}, norms, readings)
    return _weighed_together(readings, entries)


def _walk(
    entries: Sequence[Entry],
    plain: Sequence[Entry],
    settled: Collection[int],
    norms: Norms,
    readings: _Readings,
) -> None:
    """Hold each row against the records that come before it, and an odd row against all."""
    plain_numbers = {entry.line.number for entry in plain}
    neighbours, everything = Neighbours(), Group(plain)
    families: defaultdict[str, Group] = defaultdict(Group)
    for entry in plain if len(plain) < len(entries) else ():
        families[entry.family].add(entry)
    for index, entry in enumerate(entries):
        number = entry.line.number
        if number not in settled and (entry.volume is not None or entry.time is not None):
            groups = neighbours.groups(entry)
            if number not in plain_numbers:
                cells = entry.line.cells[:_LABEL_CELLS]
                names = [name for cell in cells for name in (cell, *cell.split())]
                groups += [everything, *(families[name] for name in names if name in families)]
            else:  # only a sum is looked for, or at the table's ends any statistic of all rows
                at_end = not EDGE <= index < len(entries) - EDGE
                groups = groups[:at_end] + [g for g in groups if g.volume == entry.volume]
            for group in groups:
                if found := _finding(entry, group.statistics(), norms):
                    readings.setdefault(number, []).append(found)
        if entry.complete and (number not in readings or max(readings[number]).points < DOUBTFUL):
            neighbours.add(entry)
        if number in readings:
            neighbours.close_block()


def _finding(entry: Entry, group: Statistics, norms: Norms) -> Finding | None:
    size, volumes = group.size, group.volumes
    if entry.volume is not None:
        statistic = volumes.statistic(entry.volume)
        if statistic not in ("sum", "count") and volumes.least == volumes.most:
            return None
        score = points(entry, group, statistic, norms) if statistic else 0
    else:  # as in `Orders,4`, where the number need not be under the volumes
        statistic = {size: "count", volumes.total: "sum"}.get(entry.time or 0) if size > 1 else None
        score = CERTAIN if statistic and not entry.family and not norms.has_usual_id(entry) else 0
    if score < NOTABLE:
        return None
    reason = f"its volume is the {statistic} of {counted(size, 'other row')}"
    is_weak = entry.complete and (statistic != "sum" or size == 1)
    return Finding(score, size, reason, entry.complete, is_weak)


def _weighed_together(readings: _Readings, entries: Sequence[Entry]) -> dict[int, Finding]:
    """Subtotals that cover the whole table confirm each other. One alone may be chance."""
    records = len(entries) - len(readings)
    parts = {n: [f for f in found if 0 < f.size < records] for n, found in readings.items()}
    best = [max(found, key=lambda f: (not f.is_weak, f)) for found in parts.values() if found]
    covers = len(best) > 1 and sum(found.size for found in best) >= records
    confirmed = covers and not all(found.is_weak for found in best)
    # Rows that could be records must also be labelled alike, and add up to the rest.
    rest = sum(entry.volume or 0 for entry in entries if entry.line.number not in readings)
    subtotals = [entry for entry in entries if parts.get(entry.line.number)]
    alike = len({entry.pattern for entry in subtotals}) == 1 or all(map(has_total_word, subtotals))
    adds_up = alike and sum(entry.volume or 0 for entry in subtotals) == rest
    has_total = any(max(found).points >= CERTAIN for found in readings.values())

    def weigh(found: Finding) -> Finding:
        if 0 < found.size < records:
            bonus = CLEAR if adds_up or not found.complete else -SLIGHT
            shift = bonus if confirmed else -CLEAR - SLIGHT * found.is_weak
        elif found.is_weak and found.size == 1:  # two records with one volume
            shift = -SLIGHT
        else:  # an average or a count is likelier in a table that surely has a total
            shift = SLIGHT if has_total and found.size and found.points >= DOUBTFUL else 0
        return found._replace(points=found.points + shift)

    return {number: max(map(weigh, found)) for number, found in readings.items()}

"""The rows that sum up others: totals, subtotals, averages and counts, in any language."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from instances.display import counted
from instances.errors import InputError
from instances.formats.cells import TOTAL
from instances.formats.notices import Notify, some
from instances.formats.tables.classify.blocks import block_ends
from instances.formats.tables.classify.entries import Entry, Norms
from instances.formats.tables.classify.evidence import (
    CERTAIN,
    DOUBTFUL,
    NOTABLE,
    has_total_word,
    points,
)
from instances.formats.tables.classify.groups import Group, Neighbours, Statistics
from instances.formats.tables.find.table import Table

_EDGE = 10  # rows at either end of the table, where averages and counts are kept


class Finding(NamedTuple):
    points: int
    size: int  # of the group that the row sums up; 0 if that is not known
    reason: str
    is_weak: bool = False  # a complete row that is no sum, or the sum of one row


Readings = dict[int, list[Finding]]  # by line number: each way in which the row may be a summary


def find_totals(table: Table, entries: Sequence[Entry], norms: Norms, notify: Notify) -> set[int]:
    """The numbers of the lines that are summaries. One that may or may not be is refused."""
    findings = _declared(table, entries, norms)
    owned = _owned(table, entries)
    open_ = [entry for entry in entries if entry.line.number not in findings]
    ordinary = [entry for entry in open_ if entry.line.number in owned or _is_plain(entry, norms)]
    words = any(map(has_total_word, {entry.family: entry for entry in ordinary}.values()))
    if len(owned) < len(open_) and (len(ordinary) < len(open_) or words or not norms.has_codes):
        readings: Readings = {number: [found] for number, found in findings.items()}
        for order in (entries, entries[::-1]):  # a summary is below its records, or above them
            _walk(order, ordinary, owned | findings.keys(), norms, readings)
        findings = _weighed_together(readings, len(entries))
        findings = _unexplained(entries, ordinary, findings, norms) | findings
        if len(norms.patterns) > 1 or not norms.has_codes:
            for entry, size in block_ends(entries):
                found = Finding(DOUBTFUL, size, "each block of rows ends in its sum")
                if entry.line.number not in owned:
                    findings[entry.line.number] = max(found, findings.get(entry.line.number, found))
    return _decide(table, entries, findings, notify)


def _declared(table: Table, entries: Sequence[Entry], norms: Norms) -> dict[int, Finding]:
    """Rows that a formula or the bare word `Total` shows to be summaries."""
    findings = {}
    formulas = table.grid.marks.column_totals
    with_formulas = {number for number, _ in formulas}
    volume = table.grid.place_number(table.places["volume"])
    time = table.grid.place_number(table.places[table.shape.time])
    for entry in entries:
        number = entry.line.number
        if number in with_formulas and (number, volume) in formulas:
            is_like_record = norms.has_usual_id(entry) and entry.family in norms.families
            doubt = is_like_record and entry.time is not None and (number, time) not in formulas
            reason = "a formula takes its volume from the other rows"
            findings[number] = Finding(DOUBTFUL if doubt else CERTAIN, 0, reason)
        elif not entry.complete and len(entries) > 1:
            counts = number in with_formulas and not table.cell(entry.line, "volume")
            labelled = TOTAL.fullmatch(next(filter(None, entry.line.cells), ""))
            if labelled or (counts and not norms.has_usual_id(entry)):
                findings[number] = Finding(CERTAIN, 0, "it says so")
    if len(entries) > 1 and TOTAL.fullmatch(next(filter(None, entries[-1].line.cells), "")):
        others = (e.volume or 0 for e in entries[:-1] if e.line.number not in findings)
        if entries[-1].volume == sum(others):
            findings[entries[-1].line.number] = Finding(CERTAIN, 0, "it says so")
    return findings


def _owned(table: Table, entries: Sequence[Entry]) -> set[int]:
    """Complete rows that name their instance or give their batch's number. They are records."""
    if table.shape.owner not in table.places:
        return set()
    owners = table.column([entry.line for entry in entries], table.shape.owner)
    usual = next(iter(Counter(filter(None, owners)).most_common(1)), (None,))[0]
    return {
        entry.line.number
        for entry, owner in zip(entries, owners, strict=True)
        if entry.complete and (owner == usual or owner.isdecimal())
    }


def _is_plain(entry: Entry, norms: Norms) -> bool:
    if not entry.complete or norms.is_odd_family(entry.family):
        return False
    return norms.has_usual_id(entry) or not norms.has_codes


def _walk(
    entries: Sequence[Entry],
    ordinary: Sequence[Entry],
    settled: set[int],
    norms: Norms,
    readings: Readings,
) -> None:
    """Hold each row against the records that come before it, and an odd row against all."""
    plain = {entry.line.number for entry in ordinary}
    neighbours, everything = Neighbours(), Group(ordinary)
    families: defaultdict[str, Group] = defaultdict(Group)
    for entry in ordinary if len(ordinary) < len(entries) else ():
        families[entry.family].add(entry)
    for index, entry in enumerate(entries):
        number = entry.line.number
        if number not in settled and (entry.volume is not None or entry.time is not None):
            groups = neighbours.groups(entry)
            if number not in plain:
                names = [name for cell in entry.line.cells[:20] for name in (cell, *cell.split())]
                groups += [everything, *(families[name] for name in names if name in families)]
            else:  # only a sum is looked for, or at the table's ends any statistic of all rows
                at_end = not _EDGE <= index < len(entries) - _EDGE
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
    return Finding(score, size, reason, entry.complete and (statistic != "sum" or size == 1))


def _weighed_together(readings: Readings, rows: int) -> dict[int, Finding]:
    """Subtotals that cover the whole table confirm each other. One alone may be chance."""
    records = rows - len(readings)
    parts = [[f for f in found if 0 < f.size < records] for found in readings.values()]
    best = [max(found, key=lambda f: (not f.is_weak, f)) for found in parts if found]
    covers = len(best) > 1 and sum(found.size for found in best) >= records
    shift = 2 if covers and not all(found.is_weak for found in best) else -2
    certain = sum(max(found).points >= CERTAIN for found in readings.values())

    def weigh(found: Finding) -> Finding:
        if 0 < found.size < records:
            return found._replace(points=found.points + shift - (found.is_weak and shift < 0))
        if found.is_weak and found.size == 1:  # two records with one volume
            return found._replace(points=found.points - 1)
        # An average or a count is likelier in a table that surely has a total.
        backed = certain and found.size and found.points >= DOUBTFUL
        return found._replace(points=found.points + 1) if backed else found

    return {number: max(map(weigh, found)) for number, found in readings.items()}


def _unexplained(
    entries: Sequence[Entry], ordinary: Sequence[Entry], findings: dict[int, Finding], norms: Norms
) -> dict[int, Finding]:
    """Rows at the ends that look like totals but do not add up, as after a change to the table."""
    group = Group(ordinary)
    plain = {entry.line.number for entry in ordinary}
    found = {}
    for entry in (*entries[:_EDGE], *entries[-_EDGE:]):
        if entry.line.number in plain or entry.volume is None or norms.has_usual_id(entry):
            continue
        times, families = group.statistics().times, group.statistics().families
        adds_up = entry.time == times.total != times.most
        near = {entry.line.number - 1, entry.line.number + 1} & findings.keys()
        if not entry.complete:
            doubt = bool(near) and norms.has_codes and not entry.family and entry.time is not None
        elif norms.is_odd_family(entry.family):
            counts = entry.family in (str(len(ordinary)), str(len(families)))
            doubt = adds_up or counts or bool(near) or has_total_word(entry)
        else:
            doubt = adds_up and has_total_word(entry)
        if doubt and len(ordinary) > 1 and norms.families[entry.family] <= 1 + len(findings):
            reason = f"though its volume is {entry.volume} and the others add up to {group.volume}"
            found[entry.line.number] = Finding(DOUBTFUL, 0, reason)
    return found


def _decide(
    table: Table, entries: Sequence[Entry], findings: dict[int, Finding], notify: Notify
) -> set[int]:
    skipped, kept, record = {}, [], table.shape.record
    for entry in (entry for entry in entries if entry.line.number in findings):
        found, name = findings[entry.line.number], table.grid.line_name(entry.line)
        if found.points >= CERTAIN:
            skipped[entry.line.number] = name
        elif found.points >= DOUBTFUL:
            kind = "subtotal" if 0 < found.size < len(entries) - len(findings) else "total"
            raise InputError(
                f"{name} looks like a {kind} ({found.reason}); delete it or, if it is a {record}, "
                f"give it an id, a {table.shape.time} and a family like the others'"
            )
        elif found.points >= NOTABLE and entry.complete:
            kept.append(f"{name} ({found.reason})")
    if skipped:
        notify(f"skipped the totals in {some(skipped.values())}")
    if kept:
        notify(f"read as a {record}, not as a total: {some(kept)}")
    return set(skipped)

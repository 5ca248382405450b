"""The rows that sum up others: totals, subtotals, averages and counts, in any language."""

from collections import Counter
from collections.abc import Iterator, Sequence

from instances.errors import InputError
from instances.formats.cells import TOTAL
from instances.formats.grid import Origin
from instances.formats.notices import Notify, some
from instances.formats.tables.classify.blocks import block_ends
from instances.formats.tables.classify.entries import Entry, Norms
from instances.formats.tables.classify.evidence import (
    CERTAIN,
    DOUBTFUL,
    FEW,
    NOTABLE,
    has_total_word,
)
from instances.formats.tables.classify.groups import Group
from instances.formats.tables.classify.origin import origin_of
from instances.formats.tables.classify.summaries import EDGE, Finding, find_summaries
from instances.formats.tables.find.table import Table


def find_totals(table: Table, entries: Sequence[Entry], norms: Norms, notify: Notify) -> set[int]:
    """The numbers of the lines that are summaries. One that may or may not be is refused."""
    findings = _declared(table, entries, norms)
    owned = _owned(table, entries)
    open_ = [entry for entry in entries if entry.line.number not in findings]
    plain = [entry for entry in open_ if entry.line.number in owned or _is_plain(entry, norms)]
    words = any(map(has_total_word, {entry.family: entry for entry in plain}.values()))
    if len(owned) < len(open_) and (len(plain) < len(open_) or words or not norms.has_codes):
        findings = find_summaries(entries, plain, owned, findings, norms)
        others = [*_unexplained(entries, plain, findings, norms)]
        if len(norms.patterns) > 1 or not norms.has_codes:
            reason = "each block of rows ends in its sum"
            others += [(end, Finding(DOUBTFUL, size, reason)) for end, size in block_ends(entries)]
        others += _running_sums(entries, findings, norms)
        for entry, found in others:
            if entry.line.number not in owned:
                findings[entry.line.number] = max(found, findings.get(entry.line.number, found))
    if findings:
        findings = _sparing_saved_jobs(origin_of(table, entries), findings)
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


def _running_sums(
    entries: Sequence[Entry], findings: dict[int, Finding], norms: Norms
) -> Iterator[tuple[Entry, Finding]]:
    """The sum of all rows before it, or after it, is never kept without a notice.

    The exception is plainly one more order: its id continues the codes of the others.
    """
    skipped = {number for number, found in findings.items() if found.points >= CERTAIN}
    kept = [entry for entry in entries if entry.line.number not in skipped]
    tables = [kept, entries] if skipped else [kept]  # a careless sum takes in the subtotals too
    for order in (rows[::step] for rows in tables for step in (1, -1)):
        group = Group()
        for entry in order:
            size = len(group.entries)
            if size > 1 and entry.volume == group.volume and not norms.has_usual_id(entry):
                times = group.statistics().times
                adds_up = entry.time == times.total != times.most
                is_named = has_total_word(entry) and entry.time in (0, times.least, times.most)
                doubt = size > FEW and (adds_up or is_named)
                reason = f"its volume is the sum of {size} other rows"
                yield entry, Finding(DOUBTFUL if doubt else NOTABLE, size, reason)
            group.add(entry)


def _sparing_saved_jobs(origin: Origin, findings: dict[int, Finding]) -> dict[int, Finding]:
    """A table that `write` may have saved is never refused, and loses only a sure total."""
    if origin is Origin.OTHER:
        return findings
    sure = {number: found for number, found in findings.items() if found.points >= CERTAIN}
    summed = sum(found.size for found in sure.values() if not found.is_weak)
    spared = {n: found._replace(points=min(found.points, NOTABLE)) for n, found in findings.items()}
    return spared | sure if origin is Origin.MAYBE_OURS and summed > FEW else spared


def _unexplained(
    entries: Sequence[Entry], plain: Sequence[Entry], findings: dict[int, Finding], norms: Norms
) -> Iterator[tuple[Entry, Finding]]:
    """Rows at the ends that look like totals but do not add up, as after a change to the table."""
    group = Group(plain)
    judged = {entry.line.number for entry in plain} | findings.keys()
    for entry in (*entries[:EDGE], *entries[-EDGE:]):
        if entry.line.number in judged or entry.volume is None or norms.has_usual_id(entry):
            continue
        times, families = group.statistics().times, group.statistics().families
        adds_up = entry.time == times.total != times.most
        near = {entry.line.number - 1, entry.line.number + 1} & findings.keys()
        if not entry.complete:
            doubt = bool(near) and norms.has_codes and not entry.family and entry.time is not None
        elif norms.is_odd_family(entry.family):
            counts = entry.family in (str(len(plain)), str(len(families)))
            doubt = adds_up or counts or bool(near) or has_total_word(entry)
        else:
            doubt = adds_up and has_total_word(entry)
        if doubt and len(plain) > 1 and norms.families[entry.family] <= 1 + len(findings):
            reason = f"though its volume is {entry.volume} and the others add up to {group.volume}"
            yield entry, Finding(DOUBTFUL, 0, reason)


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

"""Schedules as tables, one portion a row."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import lcm
from typing import NamedTuple

from instances.checker import ends
from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify, some
from instances.formats.tables.classify.rows import Rows, classify
from instances.formats.tables.find.table import find_table
from instances.formats.tables.read import plan_cells
from instances.formats.tables.read.columns import labels, numbers
from instances.formats.tables.read.omissions import (
    report_notes,
    report_rounding,
    report_unseen,
    report_unused,
)
from instances.formats.tables.read.units import units_of
from instances.formats.tables.shape import Shape
from instances.formats.values.numbers import number_in
from instances.formats.values.stamps import stamp_in
from instances.formats.values.units import require_one_unit
from instances.problem import MAX_BATCHES, MAX_JOBS, Instance, refined
from instances.schedule import MAX_START, Batch, Portion, Schedule
from instances.terms import Terms
from instances.text import brief

SHAPE = Shape(
    record="portion",
    most=MAX_BATCHES + MAX_JOBS,
    required=("start", "family", "job", "volume"),
    optional=("batch", "end", "reactor"),
    time="start",
    owner="batch",
)


class _Head(NamedTuple):
    """What the rows of one batch share."""

    start: int
    family: str
    reactor: int


def schedule_to_rows(schedule: Schedule, cell: Callable[[str], str]) -> list[Sequence[object]]:
    """What can be written without the instance."""
    several = any(batch.reactor != 1 for batch in schedule.batches)
    rows: list[Sequence[object]] = [("batch", *SHAPE.required, *["reactor"] * several)]
    for number, batch in enumerate(schedule.batches, start=1):
        rest = [batch.reactor] * several
        portions: list[tuple[object, object]]
        portions = [(cell(portion.job), portion.volume) for portion in batch.portions]
        for portion in portions or [(None, None)]:  # an empty batch is for the checker to refuse
            rows.append((number, batch.start, cell(batch.family), *portion, *rest))
    return rows


def schedule_from_grids(
    grids: Sequence[Grid], instance: Instance | None, date_order: str | None, notify: Notify
) -> tuple[Instance | None, Schedule, list[str]]:
    """The instance in steps that are fine enough, the schedule, and what its batches are called."""
    rows = classify(find_table(grids, SHAPE, notify), notify)
    table, records = rows.table, rows.records
    for report in (report_notes, report_unused, report_unseen):
        report(rows, notify)
    filled = [line for line in records if table.cell(line, "job") or table.cell(line, "volume")]
    if instance is None or (units := instance.units) is None:
        starts, volumes = _whole_numbers(rows, filled, notify)
    else:
        date_order = plan_cells.date_order(table, records, units, date_order, notify)
        times = plan_cells.times(table, records, "start", units, date_order)
        total = sum(job.volume for job in instance.jobs)
        sizes = plan_cells.volumes(table, filled, units, total, notify)
        time, volume = (lcm(*(n.denominator for n in counts)) for counts in (times, sizes))
        instance = refined(instance, time, volume) if time * volume > 1 else instance
        starts, volumes = [int(n * time) for n in times], [int(n * volume) for n in sizes]
    families = plan_cells.names(table, records, "family", instance, notify)
    contents = map(Portion, plan_cells.names(table, filled, "job", instance, notify), volumes)
    portions = {line.number: portion for line, portion in zip(filled, contents, strict=True)}
    heads = list(map(_Head, starts, families, _reactors(rows)))
    names = _batch_names(rows, heads)

    batches: dict[str, tuple[_Head, list[Portion]]] = {}
    for line, name, head in zip(records, names, heads, strict=True):
        first, content = batches.setdefault(name, (head, []))
        if head != first:
            difference = _difference(head, first, instance.terms if instance else Terms())
            raise InputError(
                f"{table.grid.line_name(line)}: batch {name} has {difference} earlier; change all "
                "of a batch's rows alike, or give this row a batch number of its own"
            )
        if line.number in portions:
            content.append(portions[line.number])
    schedule = Schedule([Batch(h.start, h.family, held, h.reactor) for h, held in batches.values()])
    if instance is not None:
        end_of = _known_ends(instance, schedule, list(batches))
        _report_wrong_ends(rows, [end_of.get(name) for name in names], instance.terms, notify)
    return instance, schedule, list(batches)


def _whole_numbers(
    rows: Rows, filled: Sequence[Line], notify: Notify
) -> tuple[list[int], list[int]]:
    table = rows.table
    if rows.records and stamp_in(table.cell(rows.records[0], "start")):
        raise InputError("its starts are dates, so it needs an instance that has dates too")
    for field in ("start", "volume"):
        require_one_unit(units_of(rows, field))
    found = numbers(table, rows.records, "start", most=MAX_START), numbers(table, filled, "volume")
    report_rounding(rows, notify)
    return found


def _batch_names(rows: Rows, heads: Sequence[_Head]) -> list[str]:
    """Rows make one batch if they share its number or, without that, start, family and reactor."""
    table = rows.table
    numbered = [line for line in rows.records if table.cell(line, "batch")]
    own = dict(zip((x.number for x in numbered), labels(table, numbered, "batch"), strict=True))
    lines = list(zip(rows.records, heads, strict=True))
    name_of = {head: own[line.number] for line, head in lines if line.number in own}
    for line, head in lines:
        name_of.setdefault(
            head, f"in {table.grid.line_name(line)}" if own else str(len(name_of) + 1)
        )
    return [own.get(line.number, name_of[head]) for line, head in lines]


def _difference(new: _Head, old: _Head, terms: Terms) -> str:
    if new.start != old.start:
        return f"start {terms.time(new.start)}, but {terms.time(old.start)}"
    if new.family != old.family:
        return f"family {new.family!r}, but {old.family!r}"
    return f"reactor {new.reactor}, but {old.reactor}"


def _reactors(rows: Rows) -> list[int]:
    names = set(rows.table.column(rows.records, "reactor")) - {""}
    if len(names) < 2 and all(number_in(name) is None for name in names):  # one name, as `R-101`
        return [1] * len(rows.records)
    return numbers(rows.table, rows.records, "reactor")


def _known_ends(instance: Instance, schedule: Schedule, names: Sequence[str]) -> dict[str, int]:
    """Nothing tells how long a job takes that is not in the instance."""
    known = {job.id for job in instance.jobs}
    timed = zip(names, schedule.batches, ends(instance, schedule), strict=True)
    return {name: end for name, batch, end in timed if all(x.job in known for x in batch.portions)}


def _report_wrong_ends(
    rows: Rows, right: Sequence[int | None], terms: Terms, notify: Notify
) -> None:
    def agrees(line: Line, end: int) -> bool:
        if terms.units is None:
            return number_in(rows.table.cell(line, "end")) == end
        for order in ("dmy", "mdy"):
            with suppress(InputError):  # an end decides nothing, so it is never refused
                if plan_cells.times(rows.table, [line], "end", terms.units, order) == [end]:
                    return True
        return False

    wrong = [
        f"{rows.table.grid.line_name(line)} has {brief(cell)} for {terms.time(end)}"
        for line, end in zip(rows.records, right, strict=True)
        if end is not None and (cell := rows.table.cell(line, "end")) and not agrees(line, end)
    ]
    if wrong:
        notify(f"the ends disagree with the instance's processing times, which hold: {some(wrong)}")

"""Schedules as tables, one portion a row."""

from collections.abc import Callable, Sequence

from instances.checker import ends
from instances.errors import InputError
from instances.formats.grid import Grid
from instances.formats.notices import Notify, some
from instances.formats.tables.classify.rows import Rows, classify
from instances.formats.tables.find.table import find_table
from instances.formats.tables.read.columns import is_filled, labels, numbers
from instances.formats.tables.read.omissions import (
    report_notes,
    report_rounding,
    report_unseen,
    report_unused,
)
from instances.formats.tables.read.units import units_of
from instances.formats.tables.shape import Shape
from instances.formats.values.numbers import number_in
from instances.formats.values.units import require_one_unit
from instances.problem import MAX_BATCHES, MAX_JOBS, Instance
from instances.schedule import MAX_START, Batch, Portion, Schedule
from instances.text import brief

SHAPE = Shape(
    record="portion",
    most=MAX_BATCHES + MAX_JOBS,
    required=("start", "family", "job", "volume"),
    optional=("batch", "end", "reactor"),
    time="start",
    owner="batch",
)


def schedule_to_rows(
    schedule: Schedule, instance: Instance | None, cell: Callable[[str], str]
) -> list[Sequence[object]]:
    more = {} if instance is None else {"end": ends(instance, schedule)}
    if more or any(batch.reactor != 1 for batch in schedule.batches):
        more["reactor"] = [batch.reactor for batch in schedule.batches]
    rows: list[Sequence[object]] = [("batch", *SHAPE.required, *more)]
    for number, (batch, *rest) in enumerate(zip(schedule.batches, *more.values(), strict=True), 1):
        portions: list[tuple[object, object]]
        portions = [(cell(portion.job), portion.volume) for portion in batch.portions]
        for portion in portions or [(None, None)]:  # an empty batch is for the checker to refuse
            rows.append((number, batch.start, cell(batch.family), *portion, *rest))
    return rows


def schedule_from_grids(
    grids: Sequence[Grid], instance: Instance | None, notify: Notify
) -> Schedule:
    """Rows make one batch if they share its number or, without that, start, family and reactor."""
    rows = classify(find_table(grids, SHAPE, notify), notify)
    table, records = rows.table, rows.records
    for report in (report_notes, report_unused, report_unseen):
        report(rows, notify)
    for field in ("start", "volume"):
        require_one_unit(units_of(rows, field))
    starts = numbers(table, records, "start", most=MAX_START)
    heads = list(zip(starts, labels(table, records, "family"), _reactors(rows), strict=True))
    keys: Sequence[object] = labels(table, records, "batch") if is_filled(rows, "batch") else heads

    filled = [line for line in records if table.cell(line, "job") or table.cell(line, "volume")]
    contents = map(Portion, labels(table, filled, "job"), numbers(table, filled, "volume"))
    report_rounding(rows, notify)
    portions = {line.number: portion for line, portion in zip(filled, contents, strict=True)}

    batches: dict[object, tuple[tuple[int, str, int], list[Portion]]] = {}
    for line, key, head in zip(records, keys, heads, strict=True):
        first, content = batches.setdefault(key, (head, []))
        if head != first:
            pairs = zip(("start", "family", "reactor"), head, first, strict=True)
            what, new, old = next(pair for pair in pairs if pair[1] != pair[2])
            raise InputError(
                f"{table.grid.line_name(line)}: batch {key} has {what} {new!r}, but {old!r} earlier"
            )
        if line.number in portions:
            content.append(portions[line.number])
    schedule = Schedule([Batch(*head[:2], content, head[2]) for head, content in batches.values()])
    if instance is not None:
        end_of = dict(zip(batches, ends(instance, schedule), strict=True))
        _report_wrong_ends(rows, [end_of[key] for key in keys], notify)
    return schedule


def _reactors(rows: Rows) -> list[int]:
    names = set(rows.table.column(rows.records, "reactor")) - {""}
    if len(names) < 2 and all(number_in(name) is None for name in names):  # one name, as `R-101`
        return [1] * len(rows.records)
    return numbers(rows.table, rows.records, "reactor")


def _report_wrong_ends(rows: Rows, right: Sequence[int], notify: Notify) -> None:
    wrong = [
        f"{rows.table.grid.line_name(line)} has {brief(cell)} for {end}"
        for line, end in zip(rows.records, right, strict=True)
        if (cell := rows.table.cell(line, "end")) and number_in(cell) != end
    ]
    if wrong:
        notify(f"the ends disagree with the instance's processing times, which hold: {some(wrong)}")

"""Schedules as tables, one portion a row."""

from collections.abc import Callable, Sequence

from instances.errors import InputError
from instances.formats.grid import Grid
from instances.formats.notices import Notify
from instances.formats.tables.classify.rows import classify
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
from instances.formats.values.units import require_one_unit
from instances.problem import MAX_BATCHES, MAX_JOBS
from instances.schedule import MAX_START, Batch, Portion, Schedule

SHAPE = Shape(
    record="portion",
    most=MAX_BATCHES + MAX_JOBS,
    required=("start", "family", "job", "volume"),
    optional=("batch",),
    time="start",
    owner="batch",
)


def schedule_to_rows(schedule: Schedule, cell: Callable[[str], str]) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [("batch", *SHAPE.required)]
    for number, batch in enumerate(schedule.batches, start=1):
        portions: list[tuple[object, object]]
        portions = [(cell(portion.job), portion.volume) for portion in batch.portions]
        for portion in portions or [(None, None)]:  # an empty batch is for the checker to refuse
            rows.append((number, batch.start, cell(batch.family), *portion))
    return rows


def schedule_from_grids(grids: Sequence[Grid], notify: Notify) -> Schedule:
    """Rows make one batch if they share a batch number or, without those, a start and family."""
    rows = classify(find_table(grids, SHAPE, notify), notify)
    table, records = rows.table, rows.records
    for report in (report_notes, report_unused, report_unseen):
        report(rows, notify)
    for field in ("start", "volume"):
        require_one_unit(units_of(rows, field))
    starts = numbers(table, records, "start", most=MAX_START)
    heads = list(zip(starts, labels(table, records, "family"), strict=True))
    keys: Sequence[object] = labels(table, records, "batch") if is_filled(rows, "batch") else heads

    filled = [line for line in records if table.cell(line, "job") or table.cell(line, "volume")]
    contents = map(Portion, labels(table, filled, "job"), numbers(table, filled, "volume"))
    report_rounding(rows, notify)
    portions = {line.number: portion for line, portion in zip(filled, contents, strict=True)}

    batches: dict[object, tuple[tuple[int, str], list[Portion]]] = {}
    for line, key, head in zip(records, keys, heads, strict=True):
        first, content = batches.setdefault(key, (head, []))
        if head != first:
            raise InputError(
                f"{table.grid.line_name(line)}: batch {key} has start {head[0]} and family "
                f"{head[1]!r}, but start {first[0]} and family {first[1]!r} earlier"
            )
        if line.number in portions:
            content.append(portions[line.number])
    return Schedule([Batch(*head, content) for head, content in batches.values()])

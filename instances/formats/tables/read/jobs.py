"""Instances as tables, one job a row."""

from collections.abc import Callable, Sequence

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify, ignore, listed
from instances.formats.tables.classify.rows import Rows, classify
from instances.formats.tables.find.table import find_table
from instances.formats.tables.read.columns import is_filled, labels, numbers
from instances.formats.tables.read.omissions import report_rounding, report_unseen, report_unused
from instances.formats.tables.read.settings import read_settings
from instances.formats.tables.shape import Shape
from instances.formats.values.reactor import REACTOR, settle
from instances.problem import MAX_JOBS, Instance, Job, check_job_count

SHAPE = Shape(
    record="job",
    most=MAX_JOBS,
    required=("release", "volume", "family"),
    optional=("job", *REACTOR, "instance"),
    time="release",
    owner="instance",
    settings=tuple(REACTOR),
)


def instance_to_rows(
    instance: Instance, stem: str, cell: Callable[[str], str]
) -> list[Sequence[object]]:
    """Four columns, and one more for each thing that would otherwise read back differently."""
    values = {field: getattr(instance, field) for field in REACTOR} | {
        "instance": cell(instance.name)
    }
    assumed = {**REACTOR, "instance": cell(stem)}
    extra = {field: value for field, value in values.items() if value != assumed[field]}
    rows = [
        ("job", *SHAPE.required),
        *((cell(j.id), j.release, j.volume, cell(j.family)) for j in instance.jobs),
    ]
    if "instance" not in extra and _has_false_total(rows):
        extra["instance"] = values["instance"]  # a row that names its instance is a job
    return [(*rows[0], *extra), *((*row, *extra.values()) for row in rows[1:])]


def instance_from_grids(
    grids: Sequence[Grid],
    name: str,
    capacity: int | None,
    processing_time: int | None,
    notify: Notify,
) -> Instance:
    """`name` is for a table that has none. The two numbers replace the table's."""
    rows = classify(find_table(grids, SHAPE, notify), notify)
    table, records = rows.table, rows.records
    check_job_count(len(records))
    given = {"capacity": capacity, "processing_time": processing_time}
    settings = read_settings(rows, given, notify)
    absent = [field for field in REACTOR if field not in table.places]
    report_unused(rows, notify, absent, read=settings.places)
    report_unseen(rows, notify)
    ids, families = _ids(rows), labels(table, records, "family")
    releases, volumes = numbers(table, records, "release", 0), numbers(table, records, "volume", 1)
    report_rounding(rows, notify)
    jobs = list(map(Job, ids, releases, volumes, families))
    return Instance(jobs, *settle(settings.values, given, notify), _name(rows) or name)


def _has_false_total(rows: Sequence[Sequence[object]]) -> bool:
    """Whether the reader would take one of these rows of cells for a total, or refuse it."""
    grid = Grid([Line(number, list(map(str, row))) for number, row in enumerate(rows, start=1)])
    try:
        return len(classify(find_table([grid], SHAPE, ignore), ignore).records) < len(rows) - 1
    except InputError:
        return True


def _ids(rows: Rows) -> list[str]:
    if not is_filled(rows, "job"):
        return [str(number) for number in range(1, len(rows.records) + 1)]
    ids = labels(rows.table, rows.records, "job")
    first_use: dict[str, Line] = {}
    for line, id_ in zip(rows.records, ids, strict=True):
        if first_use.setdefault(id_, line) is not line:
            first, again = map(rows.table.grid.line_name, (first_use[id_], line))
            raise InputError(f"duplicate job id {id_!r}, in {first} and {again}")
    return ids


def _name(rows: Rows) -> str | None:
    if not is_filled(rows, "instance"):
        return None
    lines = [line for line in rows.records if rows.table.cell(line, "instance")]
    names = dict.fromkeys(labels(rows.table, lines, "instance"))
    if len(names) > 1:
        raise InputError(f"the table holds several instances, {listed(names)}; use a file for each")
    return next(iter(names))

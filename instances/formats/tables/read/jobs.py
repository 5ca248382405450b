"""Instances as tables, one job a row."""

from collections.abc import Callable, Mapping, Sequence

from instances.display import counted
from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify, ignore, listed
from instances.formats.tables.classify.rows import Rows, classify
from instances.formats.tables.find.table import find_table
from instances.formats.tables.read.columns import is_filled, labels, numbers, numbers_or_blanks
from instances.formats.tables.read.omissions import report_rounding, report_unseen, report_unused
from instances.formats.tables.read.settings import read_settings
from instances.formats.tables.read.units import units_of
from instances.formats.tables.shape import Shape
from instances.formats.values.reactor import REACTOR, SETTINGS, WORDS, Settings, settle, spelt
from instances.formats.values.units import refuse_weights_by_mass
from instances.problem import MAX_JOBS, OPTIONAL_FIELDS, Instance, Job, check_job_count

SHAPE = Shape(
    record="job",
    most=MAX_JOBS,
    required=("release", "volume", "family"),
    optional=("job", *SETTINGS, "weight", "due", "instance"),
    time="release",
    owner="instance",
    settings=SETTINGS,
)


def instance_to_rows(
    instance: Instance, stem: str, cell: Callable[[str], str]
) -> list[Sequence[object]]:
    """Four columns, and one more for each thing that would otherwise read back differently."""
    jobs = instance.jobs
    columns: dict[str, Sequence[object]] = {
        "job": [cell(job.id) for job in jobs],
        "release": [job.release for job in jobs],
        "volume": [job.volume for job in jobs],
        "family": [cell(job.family) for job in jobs],
    }
    is_named = instance.name != stem or _has_false_total(_rows(columns))  # a named row is a job
    if instance.capacity != REACTOR["capacity"]:
        columns["capacity"] = [instance.capacity] * len(jobs)
    if set(times := list(map(instance.time_of, jobs))) != {REACTOR["processing_time"]}:
        columns["processing_time"] = times
    for field in ("weight", "due"):
        if set(values := [getattr(job, field) for job in jobs]) != {None}:
            columns[field] = values
    if not instance.is_plain:  # all three, since a reader of the thesis's problem refuses the first
        columns["reactors"] = [instance.reactors] * len(jobs)
        columns |= {f: [spelt(getattr(instance, f))] * len(jobs) for f in WORDS}
    if is_named:
        columns["instance"] = [cell(instance.name)] * len(jobs)
    return _rows(columns)


def instance_from_grids(
    grids: Sequence[Grid], name: str, given: Settings, notify: Notify
) -> Instance:
    """`name` is for a table that has none. The `given` settings replace the table's."""
    rows = classify(find_table(grids, SHAPE, notify), notify)
    table, records = rows.table, rows.records
    check_job_count(len(records))
    stated = read_settings(rows, given, notify)
    absent = [field for field in (*SETTINGS, "weight", "due") if field not in table.places]
    report_unused(rows, notify, absent, read=stated.places)
    report_unseen(rows, notify)
    if is_filled(rows, "weight"):
        refuse_weights_by_mass(units_of(rows, "weight"))
    ids, families = _ids(rows), labels(table, records, "family")
    releases, volumes = numbers(table, records, "release", 0), numbers(table, records, "volume", 1)
    own = {field: numbers_or_blanks(rows, field, least) for field, least in OPTIONAL_FIELDS.items()}
    if not stated.own_times:
        own["processing_time"] = [None] * len(records)
    report_rounding(rows, notify)
    jobs = list(map(Job, ids, releases, volumes, families, *own.values()))
    instance = settle(jobs, _name(rows) or name, stated.values, given, notify)
    defaults = {
        "processing_time": f"it is {instance.processing_time}",
        "weight": "it is the job's volume",
        "due": "the job is never late",
    }
    for field, values in own.items():
        if 0 < (blanks := values.count(None)) < len(values):
            notify(f"{field} is empty for {counted(blanks, 'job')}, where {defaults[field]}")
    return instance


def _rows(columns: Mapping[str, Sequence[object]]) -> list[Sequence[object]]:
    return [tuple(columns), *zip(*columns.values(), strict=True)]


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

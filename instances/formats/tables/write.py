"""An instance as the rows of a table, which read back as the same instance."""

from collections.abc import Callable, Mapping, Sequence
from datetime import time, timedelta
from decimal import Decimal
from typing import Any

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import ignore
from instances.formats.tables.classify.rows import classify
from instances.formats.tables.find.table import find_table
from instances.formats.tables.read.jobs import SHAPE
from instances.formats.values.choices import DATED
from instances.formats.values.numbers import exact_text, is_ambiguous, parse_number
from instances.formats.values.reactor import REACTOR, WORDS, spelt
from instances.formats.values.units import MEASURES
from instances.problem import Instance
from instances.units import Scale, Units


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
    if instance.units or instance.capacity != REACTOR["capacity"]:
        columns["capacity"] = [instance.capacity] * len(jobs)
    times = list(map(instance.time_of, jobs))
    if instance.units or set(times) != {REACTOR["processing_time"]}:
        columns["processing_time"] = times
    for field in ("weight", "due"):
        if set(values := [getattr(job, field) for job in jobs]) != {None}:
            columns[field] = values
    if not instance.is_plain:  # all three, since a reader of the thesis's problem refuses the first
        columns["reactors"] = [instance.reactors] * len(jobs)
        columns |= {f: [spelt(getattr(instance, f))] * len(jobs) for f in WORDS}
    if is_named:
        columns["instance"] = [cell(instance.name)] * len(jobs)
    if instance.units:
        columns = dict(_in_units(*column, instance.units) for column in columns.items())
    return _rows(columns)


def _in_units(field: str, counts: Sequence[Any], units: Units) -> tuple[str, Sequence[object]]:
    """The heading and the cells of a column, as a planner would have them."""
    if field not in MEASURES:
        return field, counts
    if field in DATED and units.origin:
        dates = [None if count is None else units.moment(count) for count in counts]
        if field == "due" and all(date.time() == time() for date in dates if date):
            # Such a column would pass for dates with no time, and be read as a day later.
            return field, [d and str(d - timedelta(1)).replace(" 00:", " 24:") for d in dates]
        return field, dates
    scale = Scale(units.weight.step) if field == "weight" else getattr(units, MEASURES[field])
    cells = {count: _exact_cell(count, scale) for count in set(counts) - {None}}
    return f"{field} ({scale.unit})" if scale.unit else field, list(map(cells.get, counts))


def _exact_cell(count: int, scale: Scale) -> Decimal:
    text = exact_text(scale.amount(count))
    if parse_number(text, "a number", ".") != scale.amount(count):
        raise InputError(f"no table can hold {scale.amount(count)} exactly; save it as JSON")
    return Decimal(text + "0" * is_ambiguous(text))


def _rows(columns: Mapping[str, Sequence[object]]) -> list[Sequence[object]]:
    return [tuple(columns), *zip(*columns.values(), strict=True)]


def _has_false_total(rows: Sequence[Sequence[object]]) -> bool:
    """Whether the reader would take one of these rows of cells for a total, or refuse it."""
    grid = Grid([Line(number, list(map(str, row))) for number, row in enumerate(rows, start=1)])
    try:
        return len(classify(find_table([grid], SHAPE, ignore), ignore).records) < len(rows) - 1
    except InputError:
        return True

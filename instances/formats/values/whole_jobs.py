"""Jobs that are in whole numbers already, with settings that may not be."""

from collections.abc import Sequence

from instances.formats.notices import Notify
from instances.formats.values.amounts import Amount
from instances.formats.values.book import COLUMNS, Book
from instances.formats.values.quantities import Quantity
from instances.formats.values.reactor import (
    REACTOR,
    Settings,
    overridden,
    report_objective,
)
from instances.formats.values.units import MEASURES, Unit
from instances.problem import Instance, Job
from instances.units import Units


def settle(
    jobs: Sequence[Job],
    name: str,
    stated: Settings,
    given: Settings,
    notify: Notify,
    source: str = "file",
    units: Units | None = None,
) -> Instance:
    """The instance of jobs that are whole already. It is judged only now, with all its settings."""
    amounts = [given[field] for field in REACTOR if field in given]
    if not amounts or (units is None and all(isinstance(amount, int) for amount in amounts)):
        is_timed = all(job.processing_time for job in jobs)
        settings = overridden(stated, given, is_timed, notify, source)
        instance = Instance(jobs, name=name, units=units, **settings)
        report_objective(instance, stated, given, notify)
        return instance
    return _unpacked(jobs, name, stated, units or Units()).instance(given, notify, source)


def _unpacked(jobs: Sequence[Job], name: str, stated: Settings, units: Units) -> Book:
    """In the planner's numbers again, so that a setting may be finer or in another unit."""

    def amount(field: str, count: int) -> Amount:
        scale = getattr(units, "weight" if field == "weight" else MEASURES[field])
        unit = Unit(scale.unit, scale.unit, field) if scale.unit else None
        return Amount(scale.amount(count), unit)

    def column(field: str) -> Quantity:
        step, unit = amount(field, 1)
        values = [(count := getattr(job, field)) and count * step for job in jobs]
        return Quantity(field, values, unit, lambda index: f"job {jobs[index].id!r}: {field}")

    filled = [field for field in COLUMNS if any(getattr(job, field) is not None for job in jobs)]
    columns = {field: column(field) for field in filled}
    stated = {f: amount(f, value) if f in REACTOR else value for f, value in stated.items()}
    ids, families = [job.id for job in jobs], [job.family for job in jobs]
    return Book(name, ids, families, columns, stated, units.origin, units.origin is not None)

"""A schedule as a planner reads it: a table of batches and a table of orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from instances.checker import completions, ends
from instances.problem import Instance
from instances.schedule import Schedule
from instances.terms import Kind, Terms

# The columns that have a unit. The others hold names and counts.
KINDS: dict[str, Kind] = {
    "start": "time",
    "end": "time",
    "release": "time",
    "due": "time",
    "completion": "time",
    "late_by": "duration",
    "volume": "volume",
    "weight": "weight",
    "cost": "cost",
}


class PortionRow(NamedTuple):
    batch: int
    start: int
    family: str
    job: str | None  # None in an empty batch, which is for the checker to refuse
    volume: int | None
    end: int
    reactor: int


class OrderRow(NamedTuple):
    job: str
    family: str
    volume: int
    release: int
    due: int | None
    completion: int | None  # None if the job is in no batch
    late_by: int | None  # 0 if it is on time, and None without both dates
    weight: int
    cost: int | None
    batches: str


def portion_rows(instance: Instance, schedule: Schedule) -> Iterator[PortionRow]:
    timed = zip(schedule.batches, ends(instance, schedule), strict=True)
    for number, (batch, end) in enumerate(timed, start=1):
        held: list[tuple[str | None, int | None]] = [(x.job, x.volume) for x in batch.portions]
        for job, volume in held or [(None, None)]:
            yield PortionRow(number, batch.start, batch.family, job, volume, end, batch.reactor)


def order_rows(instance: Instance, schedule: Schedule) -> Iterator[OrderRow]:
    """A row for each job. The costs add up to the objective."""
    done, batches = completions(instance, schedule), defaultdict(list)
    for number, batch in enumerate(schedule.batches, start=1):
        for portion in batch.portions:
            batches[portion.job].append(str(number))
    for job in instance.jobs:
        end, since, weight = done.get(job.id), instance.due_of(job), instance.weight_of(job)
        late_by = cost = None
        if end is not None:
            late_by = None if job.due is None else max(0, end - job.due)
            cost = 0 if since is None else weight * max(0, end - since)
        about = job.id, job.family, job.volume, job.release, job.due
        yield OrderRow(*about, end, late_by, weight, cost, ", ".join(batches[job.id]))


def plan_tables(instance: Instance, schedule: Schedule) -> dict[str, dict[str, list[Any]]]:
    """Both tables by their columns, with dates and the planner's own numbers."""
    terms = instance.terms
    return {
        "batches": _columns(PortionRow._fields, [*portion_rows(instance, schedule)], terms),
        "orders": _columns(OrderRow._fields, [*order_rows(instance, schedule)], terms),
    }


def _columns(names: Sequence[str], rows: Sequence[Any], terms: Terms) -> dict[str, list[Any]]:
    columns = {name: [row[place] for row in rows] for place, name in enumerate(names)}
    for name in columns.keys() & KINDS if terms.units else ():
        columns[name] = [None if n is None else terms.value(KINDS[name], n) for n in columns[name]]
    return columns

"""How large an interval model is, and what is too large for CP-SAT."""

from collections.abc import Iterable

from milp.claims.limits import refuse_large_model, refuse_large_number
from milp.constraint.time_indexed import MAX_COST_SUM
from milp.data import Data, batches_for
from milp.times.grid import by_wave


def most_batches(data: Data, family: int) -> int:
    """How many batches the family can need, if each is full or leaves none of its jobs waiting.

    No more than its jobs would take alone; and from its last release on, all but one are full.
    """
    members = data.members[family]
    alone = sum(batches_for(data.volume[j], data.capacity) for j in members)
    span = data.release[members[-1]] - data.release[members[0]]
    before = data.reactors * batches_for(span, data.length(family))
    return min(alone, before + batches_for(volume_of(data, members), data.capacity))


def refuse_large_costs(data: Data, last_start: int) -> None:
    dearest = (sum(data.weight) or 1) * (last_start + data.p - min(0, *data.due))
    refuse_large_number("CP-SAT", dearest, MAX_COST_SUM)


def refuse_many_intervals(data: Data) -> None:
    """A portion comes with about twenty entries, and with one row of `enough_batches`."""
    data = by_wave(data)
    sizes = ((len(data.members[f]), most_batches(data, f)) for f in data.families)
    nonzeros = sum(jobs * batches * (20 + (jobs + batches) // 2) for jobs, batches in sizes)
    refuse_large_model("interval", nonzeros)


def volume_of(data: Data, jobs: Iterable[int]) -> int:
    return sum(data.volume[j] for j in jobs)

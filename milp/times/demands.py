"""How many batches a family must have run before a set of its jobs can be finished.

The time-indexed models have no portions. `capacity_demands` say exactly when portions exist,
and `cover_demands` add the rounding that a linear relaxation cannot do for itself.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple, TypeVar

from milp.data import Data, batches_for
from milp.times.grid import Grid

V = TypeVar("V")

COVER_WINDOW = 8  # a cover is sought among this many of a family's jobs, consecutive by release
COVER_STEPS = 3  # and is stated this many times in each processing time
COVER_BUDGET = 150_000  # nonzeros


class Demand(NamedTuple):
    """At each `t` of `times`, with `batches` the family's starts after `before` and up to `t`:

    sum(weights[j] for j in weights if j finishes in one of them) <= per_batch * batches + slack
    """

    family: int
    before: int
    times: Sequence[int]
    weights: Mapping[int, int]
    per_batch: int
    slack: int

    def terms(
        self, t: int, done: Mapping[tuple[int, int], V], ran: Mapping[tuple[int, int], V]
    ) -> list[tuple[V, int]]:
        """The (variable, coefficient) pairs whose sum is at most `slack`."""
        terms = [(done[j, t], weight) for j, weight in self.weights.items() if (j, t) in done]
        terms.append((ran[self.family, t], -self.per_batch))
        if (self.family, self.before) in ran:
            terms.append((ran[self.family, self.before], self.per_batch))
        return terms


def large_families(data: Data) -> set[int]:
    """The families that do not fit in one batch. The others have no demands."""
    return {
        f
        for f, members in enumerate(data.members)
        if sum(data.volume[j] for j in members) > data.capacity
    }


def capacity_demands(grid: Grid) -> Iterator[Demand]:
    """The jobs released from some time on and finished by `t` fit in the batches in between.

    A job can use the batches of one interval of time, so by Hall's theorem these conditions are
    also enough. Jobs that fit in one batch together need none: each has a batch to finish in.
    """
    data = grid.data
    for family, members in enumerate(data.members):
        for since, first in {data.release[j]: j for j in members}.items():
            volumes = {j: data.volume[j] for j in members if data.release[j] >= since}
            if sum(volumes.values()) > data.capacity:
                yield Demand(
                    family, grid.before(since), grid.for_job(first), volumes, data.capacity, 0
                )


def cover_demands(grid: Grid) -> Iterator[Demand]:
    """Run alone, jobs leave room unused. Together they save a batch for each whole batch of it.

    No part of a set saves more than the whole set does. So the finished jobs of the set need the
    batches they would take alone, less the set's saving. Any choice of sets and times is valid.
    """
    data, budget = grid.data, COVER_BUDGET
    for jobs in _covers(data):
        since = data.release[jobs[0]]
        times = _spaced(grid.for_job(jobs[0]), data.p // COVER_STEPS)
        budget -= len(times) * (len(jobs) + 2)
        if budget < 0:
            return
        alone = {j: batches_for(data.volume[j], data.capacity) for j in jobs}
        saving = sum(-data.volume[j] % data.capacity for j in jobs) // data.capacity
        yield Demand(data.family[jobs[0]], grid.before(since), times, alone, 1, saving)


def _covers(data: Data) -> Iterator[tuple[int, ...]]:
    """The sets that no set of one job more or less improves on, smallest first."""
    capacity = data.capacity
    unused = [-volume % capacity for volume in data.volume]
    windows = [
        data.members[f][place : place + COVER_WINDOW]
        for f in sorted(large_families(data))
        for place in range(len(data.members[f]))
    ]
    for count, (first, *later) in product(range(COVER_WINDOW), windows):
        for others in combinations(later, count):
            jobs = (first, *others)
            spare = sum(unused[j] for j in jobs) % capacity
            if (
                all(unused[j] <= spare for j in jobs)  # no job adds to the saving by itself
                and all(spare + unused[j] >= capacity for j in later if j not in others)
                and sum(data.volume[j] for j in jobs) > capacity
            ):
                yield jobs


def _spaced(times: Sequence[int], gap: int) -> list[int]:
    kept = [times[0]]
    for t in times[1:]:
        if t - kept[-1] >= gap:
            kept.append(t)
    return kept

"""The times at which a batch may start, for the two time-indexed models."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from math import comb, gcd, inf
from typing import NamedTuple, TypeVar

from milp.claims.limits import refuse_large_model
from milp.claims.plan import Plan, pour
from milp.data import Data, batches_for

V = TypeVar("V")
Counts = Counter[tuple[int, int]]


class Wave(NamedTuple):
    """Jobs, by release, that are all finished before any later job arrives."""

    jobs: list[int]
    last_start: int


def waves(data: Data) -> Iterator[Wave]:
    """Split the jobs wherever the reactors are sure to have caught up.

    From a wave's last release on, all of a family's batches but its last can be full, and they
    can run back to back on every reactor; the first wait less than `p`. Whole jobs take no longer
    than each would alone, with that wait. So the wave alone has an optimum that ends before the
    next wave, and other jobs could only add to its cost.
    """
    jobs: list[int] = []
    volume: Counter[int] = Counter()
    work = last_start = 0
    wait, shortest = data.p - 1 if data.splitting else 0, min(data.time)
    for j in sorted(data.jobs, key=data.release.__getitem__):
        if jobs and data.release[j] >= last_start + data.p:
            yield Wave(jobs, last_start)
            jobs, volume, work = [], Counter(), 0
        jobs.append(j)
        f = data.family[j]
        before = batches_for(volume[f], data.capacity)
        volume[f] += data.volume[j]
        more = batches_for(volume[f], data.capacity) - before if data.splitting else 1
        work += more * data.time[j]
        last_start = data.release[j] + wait + (work - shortest) // data.reactors
    yield Wave(jobs, last_start)


def by_wave(data: Data) -> Data:
    """The same jobs, where a family that returns in a later wave counts as a new family."""
    family_of = data.family.__getitem__
    members = tuple(
        tuple(jobs)
        for wave in waves(data)
        for _, jobs in groupby(sorted(wave.jobs, key=family_of), family_of)
    )
    family = {j: f for f, jobs in enumerate(members) for j in jobs}
    return replace(data, members=members, family=tuple(family[j] for j in data.jobs))


class Grid:
    """Every time `release + k * p` within a wave, or a release plus processing times that differ.

    A batch that starts neither at a release nor when the one before ends can be moved left. So
    with one `p` the grid's size depends on the number of jobs, however fine the unit of time.

    In `data`, a family that returns in a later wave counts as a new family.
    """

    def __init__(self, data: Data) -> None:
        self.times: list[int] = []
        self._before: dict[int, int] = {}
        self._last_start: dict[int, int] = {}
        refuse_large_grid(data)
        self.data = by_wave(data)
        for wave in waves(data):
            times = sorted(_starts(data, wave))
            self.times += times
            self._before.update(zip(times[1:], times, strict=False))
            self._last_start |= dict.fromkeys(wave.jobs, wave.last_start)

    def before(self, time: int) -> int:
        """The time of the grid before this one; -1 before a wave's first."""
        return self._before.get(time, -1)

    def between(self, first: int, last: int) -> Sequence[int]:
        return self.times[bisect_left(self.times, first) : bisect_right(self.times, last)]

    def for_job(self, job: int) -> Sequence[int]:
        return self.between(self.data.release[job], self._last_start[job])

    def for_family(self, family: int) -> Sequence[int]:
        return self.for_job(self.data.members[family][0])

    def plan(
        self, finishes: Iterable[tuple[int, int]], runs: Iterable[tuple[int, int]]
    ) -> Plan | None:
        """The plan for the chosen (job, start) and (family, start) pairs, one for each batch."""
        due = dict(finishes)
        return pour(self.data, [(t, f) for f, t in runs], [due.get(j, inf) for j in self.data.jobs])

    def admits(self, plan: Plan) -> bool:
        """Whether no job outlasts its wave."""
        return all(t <= self._last_start[j] for j, t in plan.finish.items())

    def values(self, plan: Plan) -> tuple[Counts, Counts, Counts, Counts] | None:
        """The plan as `run`, `finish`, `ran` and `done`; None if it is not admitted."""
        if not self.admits(plan):
            return None
        runs = [(self.data.family[min(load.portions)], load.start) for load in plan.loads]
        finish = Counter(plan.finish.items())
        ran = Counter((f, t) for f, start in runs for t in self.for_family(f) if t >= start)
        done = Counter((j, t) for j, start in finish for t in self.for_job(j) if t >= start)
        return Counter(runs), finish, ran, done

    def flow(
        self, batches: Iterable[tuple[int, int, V]], idle: Mapping[int, V]
    ) -> Iterator[tuple[int, list[tuple[V, int]], int]]:
        """Reactors flow through time: once free, each starts a batch or idles to the next time.

        `batches` are (start, length, variable). For each time, these terms add up to this number.
        """
        starting, ending = defaultdict(list), defaultdict(list)
        for start, length, variable in batches:
            starting[start].append((variable, 1))
            ending[bisect_left(self.times, start + length)].append((variable, -1))
        for place, t in enumerate(self.times):
            leaving = [*starting[t], (idle[t], 1)]
            if t in self._before:
                yield t, [*leaving, *ending[place], (idle[self._before[t]], -1)], 0
            else:
                yield t, leaving, self.data.reactors

    def idle(self, plan: Plan) -> dict[int, int]:
        """How many reactors stand free at each time."""
        spans = ((load.start, load.start + load.length(self.data) - 1) for load in plan.loads)
        busy = Counter(t for span in spans for t in self.between(*span))
        return {t: self.data.reactors - busy[t] for t in self.times}


def refuse_large_grid(data: Data) -> None:
    """At each time a job is in about nine entries, and in a capacity row for each earlier job.

    A whole job is in three, and in four for each earlier job with which it can share a batch.
    """
    nonzeros = 0
    for wave in waves(data):
        times = _most_starts(data, wave)
        end, first = wave.last_start + 1, data.release[wave.jobs[0]]
        earlier: dict[int, list[int]] = defaultdict(list)  # the volumes of each family
        for j in wave.jobs:
            volumes = earlier[data.family[j]]
            partners = bisect_right(volumes, data.capacity - data.volume[j])
            insort(volumes, data.volume[j])
            entries = 9 + len(volumes) if data.splitting else 3 + 4 * partners
            nonzeros += entries * times * (end - data.release[j]) // (end - first)
    refuse_large_model("time-indexed", nonzeros)


def _starts(data: Data, wave: Wave) -> set[int]:
    """Each release, plus the lengths of the batches that can run from it before another."""
    lengths = {data.time[j] for j in wave.jobs}
    if len(lengths) == 1:
        return {t for chain in _chains(data, wave) for t in chain}
    starts = {data.release[j] for j in wave.jobs}
    new = set(starts)
    for _ in range(_most_batches(data, wave) - 1):
        new = {t + p for t in new for p in lengths if t + p <= wave.last_start} - starts
        starts |= new
    return starts


def _most_starts(data: Data, wave: Wave) -> int:
    """At least as many as `_starts` gives, without listing them."""
    chained = sum(map(len, _chains(data, wave)))
    lengths = len({data.time[j] for j in wave.jobs})
    sums = comb(_most_batches(data, wave) - 1 + lengths, lengths)
    return chained if lengths == 1 else min(chained, len(wave.jobs) * sums)


def _most_batches(data: Data, wave: Wave) -> int:
    return sum(batches_for(data.volume[j], data.capacity) for j in wave.jobs)


def _chains(data: Data, wave: Wave) -> list[range]:
    step = gcd(*(data.time[j] for j in wave.jobs))
    earliest = {data.release[j] % step: data.release[j] for j in reversed(wave.jobs)}
    return [range(r, wave.last_start + 1, step) for r in earliest.values()]

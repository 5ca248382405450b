"""Some of an instance's jobs as a problem of their own, and a large instance as several such."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from math import inf

import numpy as np

from bnb.exact.general.adapter import Adapter
from bnb.exact.general.annealing import anneal
from bnb.exact.general.greedy import greedy
from bnb.exact.general.plans import Load, line_up
from bnb.exact.general.problem import ALL, reduce
from bnb.exact.general.simple_bounds import fluid_bound, lone_costs
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.main_loop import prove
from instances import Instance

DIRECT_JOBS = 320  # up to here the jobs of one busy period are searched whole
FIRST_GROUP = 48  # jobs
FIRST_WORK = 4000  # for each job of a group
FIRST_ANNEALING = 300  # for each job


class Part:
    def __init__(self, instance: Instance, positions: Sequence[int], rules: int = ALL) -> None:
        self.instance = instance
        self.problem, self.units = problem, _ = reduce(instance, positions, rules)
        self.incumbent = Incumbent(greedy(problem), int(lone_costs(problem).sum()))
        if not self.incumbent.proved:
            self.incumbent.raise_bound(fluid_bound(problem))

    @property
    def bound(self) -> int:
        """In the instance's units."""
        return self.incumbent.bound * self.units.cost

    def loads(self) -> list[Load]:
        """The incumbent in the instance's units, with jobs as their positions there."""
        source, origin, time, unit, _ = self.units
        return [
            Load(
                origin + start * time, origin + end * time, [(source[j], v * unit) for j, v in held]
            )
            for start, end, held in self.incumbent.solution.loads
        ]

    def improve(self, budget: Budget, work_per_job: int = FIRST_ANNEALING) -> None:
        if not self.incumbent.proved:
            anneal(self.problem, self.incumbent, budget, work_per_job * len(self.units.source))

    def prove(self, budget: Budget, work_per_job: float = inf) -> None:
        self.improve(budget)
        if not self.incumbent.proved:
            adapter = Adapter(self.problem, self.incumbent.solution, budget)
            prove(adapter, self.incumbent, budget, work_per_job * len(self.units.source))


def close_gap(whole: Part, budget: Budget) -> None:
    """Work on growing groups of jobs, for as long as there are several."""
    if not whole.incumbent.proved:
        groups = Groups(whole)
        for size, work in groups.rounds():
            whole.improve(budget, work)
            groups.solve(budget, size, work)
            if whole.incumbent.proved:
                return
        whole.prove(budget)


class Groups:
    """The bounds of disjoint groups of jobs add up. Groups are runs of jobs in order of release."""

    def __init__(self, whole: Part) -> None:
        self.whole, problem = whole, whole.problem
        self.order = problem.release.argsort(kind="stable")
        self.release = problem.release[self.order].tolist()
        work = (problem.length * -(-problem.volume // problem.capacity))[self.order].tolist()
        # At a *pause*, any schedule of the jobs since the last one has ended, unless it idles.
        self.pauses, load = set(), 0
        for place, release in enumerate(self.release):
            if place and self.release[place - 1] + load <= release:
                self.pauses.add(place)
                load = 0
            load += work[place]
        self.parts: dict[tuple[int, int], Part] = {}  # by their first place and their end
        self.best: list[Part] = []  # those with the highest sum so far

    def rounds(self) -> Iterator[tuple[int, int]]:
        """The size of a group and the work for each job, for as long as groups are worth it."""
        jobs = len(self.order)
        for turn in count():
            size = jobs if jobs <= DIRECT_JOBS else int(FIRST_GROUP * 1.5**turn)
            if size >= jobs and not self.pauses:
                return
            yield size, FIRST_WORK * 3**turn

    def solve(self, budget: Budget, size: int, work: int) -> None:
        whole, before, parts = self.whole, self.parts, []
        lone = [*accumulate(lone_costs(whole.problem)[self.order].tolist(), initial=0)]
        self.parts, end = {}, 0
        try:
            for first, end in self._cuts(size):
                positions = [whole.units.source[job] for job in self.order[first:end]]
                part = before.get((first, end)) or Part(
                    whole.instance, positions, whole.problem.rules
                )
                self.parts[first, end] = part
                parts.append(part)
                part.prove(budget, work)
                budget.spend(0)
            self._join(parts)
        finally:
            bound = sum(part.bound for part in parts) // whole.units.cost + lone[-1] - lone[end]
            if bound > whole.incumbent.bound:
                whole.incumbent.raise_bound(bound)
                self.best = parts

    def _cuts(self, size: int) -> Iterator[tuple[int, int]]:
        """At each pause, and otherwise where the incumbent has the least work under way."""
        first, jobs = 0, len(self.order)
        loads = self.whole.incumbent.solution.loads
        ends = sorted({job: load.end for load in loads for job, _ in load.portions}.values())
        under_way = np.arange(jobs) - np.searchsorted(ends, self.release, side="right")
        while first < jobs:
            last = min(first + size, jobs)
            end = next((place for place in range(first + 1, last) if place in self.pauses), last)
            if end == last < jobs and last not in self.pauses:
                end = min(range(last, first + size // 2, -1), key=under_way.__getitem__)
            yield first, end
            first = end

    def _join(self, parts: list[Part]) -> None:
        """Where the groups' optima do not overlap in time, together they are optimal."""
        whole = self.whole
        number = {position: job for job, position in enumerate(whole.units.source)}
        batches = [
            [(number[position], volume // whole.units.volume) for position, volume in load.portions]
            for part in parts
            for load in part.loads()
        ]
        whole.incumbent.offer(line_up(whole.problem, batches))

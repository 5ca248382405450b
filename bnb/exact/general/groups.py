"""An instance that is large, or has long pauses, as several parts.

Deleting all other jobs from a schedule leaves a schedule of a group that costs those jobs no
more. So the bounds of disjoint groups add up.
"""

from collections.abc import Iterator
from math import inf

import numpy as np

from bnb.exact.general.parts import Part
from bnb.exact.general.plans import Solution, line_up
from bnb.exact.general.simple_bounds import costs_alone
from bnb.exact.search.budget import Budget

DIRECT_JOBS = 320  # up to here the jobs between two pauses are searched as one
TABLED_JOBS = 16  # with splitting, a family of so many can nearly always have the families' tables
FIRST_GROUP = 12  # jobs for each reactor, and for two more
LARGEST_GROUP = 2560  # beyond which one evaluation of the bound could take seconds
FIRST_WORK = 8000  # for each job


def close_gap(whole: Part, budget: Budget) -> None:
    if not whole.incumbent.proved and Groups(whole).solve(budget):
        whole.prove(budget)


class Groups:
    """Groups are runs of jobs in order of release."""

    def __init__(self, whole: Part) -> None:
        self.whole, problem = whole, whole.problem
        self.best: list[Part] = []  # those with the highest sum of bounds, for a certificate
        self.order = problem.release.argsort(kind="stable")
        self.release = problem.release[self.order].tolist()
        work = (problem.length * -(-problem.volume // problem.capacity))[self.order].tolist()
        # With splitting, groups of up to about so many jobs can have the families' tables.
        largest = int(np.diff(problem.first).max())
        self.tabled = problem.splitting * TABLED_JOBS * len(work) // largest
        # At a *pause*, any schedule of the jobs since the last one has ended, unless it idles.
        self.pauses, load = {len(work)}, 0
        for place, release in enumerate(self.release):
            if place and self.release[place - 1] + load <= release:
                self.pauses.add(place)
                load = 0
            load += work[place]

    def solve(self, budget: Budget, enough: float = inf, try_whole: bool = True) -> bool:
        """Go on until the bound is `enough`, or groups can do no more. True if it is because one
        group would hold all jobs."""
        whole, jobs, work = self.whole, len(self.order), FIRST_WORK
        size, parts = self._first_size(), list[Part]()
        while size < jobs or len(self.pauses) > 1:
            # The whole may need no tables, if few jobs are split.
            if try_whole and size < jobs <= DIRECT_JOBS:
                whole.take_turn(budget, work)
            else:
                whole.improve(budget, work // 2)
            if whole.incumbent.proved or whole.bound >= enough:
                return False
            try:
                for part in parts or self._cut(size, parts):
                    part.take_turn(budget, work)
                    budget.spend(0)
            finally:
                self._add_up(parts)
            whole.improve(budget, work // 4, self._joined(parts))
            # Is the gap rather within the groups, or between them?
            costs = sum(part.incumbent.cost * part.units.cost for part in parts)
            within = costs - sum(part.bound for part in parts)
            between = whole.incumbent.cost * whole.units.cost - costs
            if size < min(jobs, LARGEST_GROUP) and 4 * within <= between:
                size += size // 3 + 1 if size < self.tabled else size
                parts, size = [], min(size, LARGEST_GROUP)
            elif all(part.incumbent.proved or part.gave_up for part in parts):
                return False
            else:
                work *= 2
        return True

    def _first_size(self) -> int:
        jobs, reactors = len(self.order), self.whole.problem.reactors
        size = jobs if jobs <= DIRECT_JOBS else min(FIRST_GROUP * (reactors + 2), DIRECT_JOBS)
        return min(size, self.tabled * 2 // 5) if 0 < self.tabled < jobs else size

    def _cut(self, size: int, parts: list[Part]) -> Iterator[Part]:
        """At each pause, and otherwise where the incumbent has the fewest jobs under way.

        Each part is made only when its turn comes, and is added to `parts`.
        """
        whole, first, jobs = self.whole, 0, len(self.order)
        loads = whole.incumbent.solution.loads
        ends = sorted({job: load.end for load in loads for job, _ in load.portions}.values())
        under_way = np.arange(jobs) - np.searchsorted(ends, self.release, side="right")
        while first < jobs:
            places = range(first + 1, first + size + 1)
            end = next((place for place in places if place in self.pauses), 0)
            end = end or min(reversed(places[size // 2 :]), key=under_way.__getitem__)
            positions = [whole.units.source[job] for job in self.order[first:end]]
            parts.append(Part(whole.instance, positions, whole.problem.rules))
            yield parts[-1]
            first = end

    def _add_up(self, parts: list[Part]) -> None:
        """The jobs after these parts count as if each were alone."""
        whole, covered = self.whole, sum(len(part.units.source) for part in parts)
        rest = int(costs_alone(whole.problem)[self.order[covered:]].sum())
        bound = sum(part.bound for part in parts) // whole.units.cost + rest
        if bound > whole.incumbent.bound:
            whole.incumbent.raise_bound(bound)
            self.best = parts

    def _joined(self, parts: list[Part]) -> Solution:
        """Where the groups' optima do not overlap in time, together they are optimal."""
        whole = self.whole
        number = {position: job for job, position in enumerate(whole.units.source)}
        batches = [
            [(number[position], volume // whole.units.volume) for position, volume in load.portions]
            for part in parts
            for load in part.loads()
        ]
        return line_up(whole.problem, batches)

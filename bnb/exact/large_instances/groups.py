"""A bound for a large problem: the optima of disjoint groups of jobs add up to one.

Deleting all other jobs from a schedule leaves a schedule of the group, with the same flow times.
"""

from collections.abc import Iterator
from itertools import accumulate

from bnb.exact.large_instances.parts import PlacedBatch, joined, solve_part
from bnb.exact.problem.plans import Solution
from bnb.exact.problem.reduced import Problem
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent


class Groups:
    """Groups are runs of jobs in order of release. Every bound found for one is kept."""

    def __init__(self, problem: Problem, incumbent: Incumbent[Solution]) -> None:
        self.problem, self.incumbent = problem, incumbent
        self.release = problem.release.tolist()
        self.volume = problem.volume.tolist()
        self.order = problem.by_release.tolist()
        self.bounds: dict[int, list[tuple[int, int]]] = {}  # by a run's end: (its first, its bound)

    def solve(self, budget: Budget, size: int, work: int) -> None:
        """Cover all jobs with groups of up to `size`, and give each `work`."""
        problem, coupling = self.problem, self._coupling()
        batches: list[PlacedBatch] = []
        first = 0
        try:
            while first < len(self.order):
                ends = range(min(first + size, len(self.order)), first + size // 2, -1)
                end = min(ends, key=coupling.__getitem__, default=len(self.order))
                jobs = self.order[first:end]
                releases, volumes = [self.release[j] for j in jobs], [self.volume[j] for j in jobs]
                part, bound = solve_part(problem, jobs, releases, volumes, budget, work)
                self.bounds.setdefault(end, []).append((first, bound))
                batches += part
                first = end
            # Where the groups' optima do not overlap in time, together they are optimal.
            self.incumbent.offer(joined(problem, batches))
        finally:
            self.incumbent.raise_bound(self._best_sums()[-1][0])

    def _coupling(self) -> list[int]:
        """For each cut, the volume before it that is still unfinished when the next job arrives."""
        plan, p = self.incumbent.solution.plan, self.problem.p
        ends = sorted((plan.start[k] + p, self.volume[job]) for job, k in enumerate(plan.finish))
        arrived = accumulate((self.volume[job] for job in self.order), initial=0)
        coupling, finished, ended = [], 0, 0
        for job, volume in zip(self.order, arrived, strict=False):
            while ends[ended][0] <= self.release[job]:
                finished, ended = finished + ends[ended][1], ended + 1
            coupling.append(volume - finished)
        return [*coupling, 0]

    def _best_sums(self) -> list[tuple[int, int]]:
        """For the first so many jobs: the best sum over disjoint groups, and where the last begins.

        A job in no group still costs `p` a unit.
        """
        best = [(0, 0)]
        for end, job in enumerate(self.order, start=1):
            runs = [(end - 1, self.volume[job] * self.problem.p), *self.bounds.get(end, ())]
            best.append(max((best[first][0] + bound, first) for first, bound in runs))
        return best

    def best_cover(self) -> Iterator[tuple[list[int], int]]:
        """The groups behind the best bound, each with its own."""
        best, end = self._best_sums(), len(self.order)
        while end:
            total, first = best[end]
            if end - first > 1:
                yield self.order[first:end], total - best[first][0]
            end = first

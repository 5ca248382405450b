"""The search for schedules between the passes of a proof.

A pass knows the prices, and so gets the outline of a schedule right, but it spoils the details.
Annealing does the opposite. So a narrow pass that ignores the incumbent makes a new start, and
annealing polishes that. The incumbent is annealed too, each time from another temperature.
"""

from itertools import cycle

import numpy as np

from bnb.exact.general.local_search.annealing import anneal
from bnb.exact.general.plans import Solution
from bnb.exact.general.problem import Problem
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.frontier import Frontier
from bnb.exact.search.labelling.passes import Pass, fitting_width
from bnb.exact.search.labels import BOUND

HARD_WORK = 1_000_000  # below this the proof's own passes find schedules sooner
ROUND_WORK = 300_000  # for each job; more work goes into more rounds
SHAKE = 0.1  # of the prices, in steps of the bundle method
POLISH = 0.5  # the temperature for a new start
HEATS = ((0.8, 0.06), (3.0, 0.25))  # for the incumbent, in alternate rounds


class Restarts:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self._heats = problem, budget, cycle(HEATS)
        self._random = np.random.default_rng(0)
        self._width_work = 100 * len(problem.volume)  # of a pass, for each unit of its width

    def run(
        self,
        search: SearchProblem[Solution],
        incumbent: Incumbent[Solution],
        frontier: Frontier,
        work: int,
    ) -> None:
        problem, budget = self.problem, self.budget
        if work <= HARD_WORK:
            anneal(problem, incumbent.solution, incumbent, budget, work // 16, POLISH)
            return
        rounds = work // (ROUND_WORK * len(problem.volume)) + 1 if search.has_starts else 1
        work //= rounds
        for number in range(rounds):
            if incumbent.proved:
                return
            guide = self._shaken(search) if number else search
            if start := self._new_start(guide, incumbent, frontier, work // 8):
                anneal(problem, start, incumbent, budget, work // 8, POLISH)
            for heat in next(self._heats):
                anneal(problem, incumbent.solution, incumbent, budget, work // 8, heat)

    def _shaken(self, search: SearchProblem[Solution]) -> SearchProblem[Solution]:
        """A copy with slightly other prices, which lead to another start."""
        other, (values, scaling, _) = search.copy(), search.multipliers()
        other.set_multipliers(values + scaling * self._random.normal(0, SHAKE, len(values)))
        other.solve_subproblems()
        return other

    def _new_start(
        self,
        search: SearchProblem[Solution],
        incumbent: Incumbent[Solution],
        frontier: Frontier,
        work: int,
    ) -> Solution | None:
        width = fitting_width(search, frontier, self.budget, work // self._width_work + 8)
        if width < 1:  # memory is short
            return None
        best = frontier.labels[:, BOUND].argsort(kind="stable")[:width]
        frontier = Frontier(frontier.labels[best], frontier.history)
        lenient = Incumbent(incumbent.solution._replace(cost=2 * incumbent.cost), 0)
        unbeaten = lenient.solution
        spent = Pass(search, frontier, lenient, self.budget, width).run()
        self._width_work = max(spent // width, self._width_work // 4, 1)  # it may have died early
        return None if lenient.solution is unbeaten else lenient.solution

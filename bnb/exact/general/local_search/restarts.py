"""The search for schedules between the passes of a proof.

A pass knows the prices, and so gets the outline of a schedule right, but it spoils the details.
Annealing does the opposite. So a narrow pass that ignores the incumbent makes a new start, and
annealing polishes that. The incumbent is annealed too, each time from another temperature.
"""

from itertools import cycle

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
POLISH = 0.5  # the temperature for a new start
HEATS = ((0.8, 0.06), (3.0, 0.25))  # for the incumbent, in alternate turns


class Restarts:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self._heats = problem, budget, cycle(HEATS)
        self._width_work = 100 * len(problem.volume)  # of a pass, for each unit of its width

    def run(
        self,
        search: SearchProblem[Solution],
        incumbent: Incumbent[Solution],
        frontier: Frontier,
        work: int,
    ) -> None:
        problem, budget = self.problem, self.budget
        if work > HARD_WORK and (start := self._new_start(search, incumbent, frontier, work // 8)):
            anneal(problem, start, incumbent, budget, work // 8, POLISH)
        for heat in next(self._heats) if work > HARD_WORK else (POLISH,):
            share = work // (6 if work > HARD_WORK else 16)
            anneal(problem, incumbent.solution, incumbent, budget, share, heat)

    def _new_start(
        self,
        search: SearchProblem[Solution],
        incumbent: Incumbent[Solution],
        frontier: Frontier,
        work: int,
    ) -> Solution | None:
        width = fitting_width(search, frontier, self.budget, work // self._width_work + 8)
        frontier.labels = frontier.labels[frontier.labels[:, BOUND].argsort(kind="stable")[:width]]
        lenient = Incumbent(incumbent.solution._replace(cost=2 * incumbent.cost), 0)
        unbeaten = lenient.solution
        self._width_work = Pass(search, frontier, lenient, self.budget, width).run() // width + 1
        return None if lenient.solution is unbeaten else lenient.solution

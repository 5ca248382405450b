"""The search for schedules between the passes of a proof.

A pass knows the prices, and so gets the outline of a schedule right, but it spoils the details.
Annealing does the opposite. So a dive makes a new start, and annealing polishes that. The incumbent
is annealed too, each time from another temperature.
"""

from itertools import cycle

from bnb.exact.general.local_search.annealing import anneal
from bnb.exact.general.plans import Solution
from bnb.exact.general.problem import Problem
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.frontier import Frontier
from bnb.exact.search.labelling.passes import Pass, fitting_width
from bnb.exact.search.labels import BOUND

HARD_WORK = 1_000_000  # below this the proof's own passes find schedules sooner
ROUND_WORK = 300_000  # for each job; more work goes into more rounds
STAGES = 8  # of a dive
LENIENCE = 3  # a dive may end above the incumbent by so many times its gap
POLISH = 0.5  # the temperature for a new start
HEATS = ((0.8, 0.06), (3.0, 0.25))  # for the incumbent, in alternate rounds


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
        if work <= HARD_WORK:
            anneal(problem, incumbent.solution, incumbent, budget, work // 16, POLISH)
            return
        if start := self._dive(search, incumbent, frontier, work // 4):
            anneal(problem, start, incumbent, budget, work // 16, POLISH)
        rounds = work // (ROUND_WORK * len(problem.volume)) + 1
        for _ in range(rounds):
            if incumbent.proved:
                return
            for heat in next(self._heats):
                anneal(problem, incumbent.solution, incumbent, budget, work // 16 // rounds, heat)

    def _dive(
        self,
        search: SearchProblem[Solution],
        incumbent: Incumbent[Solution],
        frontier: Frontier,
        work: int,
    ) -> Solution | None:
        """A pass of about `work`, in stages. Between them, half as much again tunes the prices for
        the labels that it has kept. Those need not hold an optimum, so it works on copies."""
        budget, width, spent = self.budget, work // self._width_work + 8, 0
        excess = min(incumbent.cost, LENIENCE * (incumbent.cost - incumbent.bound))
        unbeaten = incumbent.solution._replace(cost=incumbent.cost + excess)
        lenient = Incumbent(unbeaten, 0)
        dual = Dual(search.copy(), lenient, budget)
        tuner = Tuner(dual)
        while len(frontier.labels):
            width = fitting_width(search, frontier, budget, width)
            if width < 1:  # memory is short
                return None
            best = frontier.labels[:, BOUND].argsort(kind="stable")[:width]
            dual.frontier = frontier = Frontier(frontier.labels[best], frontier.history)
            if spent and search.has_starts:  # a copy would share the families' tables
                tuner.tune(work // 2 // STAGES)
            before = budget.work
            frontier = Pass(dual.problem, frontier, lenient, budget, width).run_for(
                work // STAGES + 1
            )
            spent += budget.work - before
        self._width_work = max(spent // width, self._width_work // 4, 1)  # it may have died early
        return None if lenient.solution is unbeaten else lenient.solution

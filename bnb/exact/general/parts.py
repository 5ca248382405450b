"""Some of an instance's jobs as a problem of their own."""

from collections.abc import Sequence

from bnb.exact.arrays import Floats
from bnb.exact.general.adapter import Adapter
from bnb.exact.general.local_search.annealing import anneal
from bnb.exact.general.local_search.greedy import greedy
from bnb.exact.general.local_search.restarts import POLISH
from bnb.exact.general.plans import Load, Solution, in_units
from bnb.exact.general.problem import ALL, reduce
from bnb.exact.general.simple_bounds import costs_alone, fluid_bound
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.main_loop import prove
from instances import Instance

FIRST_ANNEALING = 60  # for each job
TURN_MEMORY = 0.5  # as a share, since the largest tables would gain nothing in a short turn


class Part:
    def __init__(self, instance: Instance, positions: Sequence[int], rules: int = ALL) -> None:
        self.instance = instance
        self.gave_up = False  # taking turns, for lack of memory
        self._prices: Floats | None = None
        self.problem, self.units = problem, _ = reduce(instance, positions, rules)
        self.incumbent = Incumbent(greedy(problem), int(costs_alone(problem).sum()))
        if not self.incumbent.proved:
            self.incumbent.raise_bound(fluid_bound(problem))

    @property
    def bound(self) -> int:
        """In the instance's units."""
        return self.incumbent.bound * self.units.cost

    def loads(self) -> list[Load]:
        return in_units(self.incumbent.solution, self.units)

    def improve(
        self, budget: Budget, work_per_job: int = FIRST_ANNEALING, start: Solution | None = None
    ) -> None:
        """Anneal the incumbent, or polish another schedule."""
        if not self.incumbent.proved:
            work, heat = work_per_job * len(self.units.source), POLISH / 2 if start else 1.0
            anneal(
                self.problem, start or self.incumbent.solution, self.incumbent, budget, work, heat
            )

    def prove(self, budget: Budget) -> None:
        """Close the gap, unless memory runs short."""
        self.improve(budget)
        if not self.incumbent.proved:
            prove(Adapter(self.problem, self.incumbent.solution, budget), self.incumbent, budget)

    def take_turn(self, budget: Budget, work_per_job: int) -> None:
        """Narrow the gap. The work goes to the prices first, and they are kept for next time."""
        self.improve(budget)
        if self.incumbent.proved or self.gave_up:
            return
        adapter = Adapter(self.problem, self.incumbent.solution, budget, memory_share=TURN_MEMORY)
        until = budget.work + work_per_job * len(self.units.source)
        if self._prices is not None:
            adapter.set_multipliers(self._prices)
        Tuner(Dual(adapter, self.incumbent, budget)).tune(until - budget.work)
        self._prices = adapter.multipliers().values
        if budget.work < until and not self.incumbent.proved:
            prove(adapter, self.incumbent, budget, until - budget.work)
            self.gave_up = budget.work <= until and not self.incumbent.proved

"""The main loop: tune the multipliers, search with them, and do both again with more work."""

from math import inf
from typing import Any

from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.passes import Pass, fitting_width
from bnb.exact.search.plunge import plunge

FIRST_WIDTH = 32
GROWTH = 3  # of the width and the work, from one turn of the loop to the next
LONG_WORK = 1_000_000  # for tuning, above which more tuning and a plunge can pay
MORE_TUNINGS = 4
PLUNGE_GAP = 1 / 16


def prove(
    problem: SearchProblem[Any], incumbent: Incumbent[Any], budget: Budget, most_work: float = inf
) -> None:
    """Close the incumbent's gap, unless `most_work` is spent or memory allows no more progress."""
    dual = Dual(problem, incumbent, budget)
    tuner, frontier, until = Tuner(dual), dual.frontier, budget.work + most_work
    width, work, patience = FIRST_WIDTH, 0, 1

    def progress() -> tuple[int, ...]:
        means = problem.label_room, problem.strength, width, patience
        return incumbent.cost, incumbent.bound, len(frontier.history), *means

    while True:
        before, is_long = progress(), work > LONG_WORK and problem.strength > 0
        tuner.tune(work)
        if is_long:
            _tune_on(tuner, work, until)
            if not incumbent.proved and dual.gap < PLUNGE_GAP:
                plunge(dual, work // 20)
        if incumbent.proved:
            return
        search = Pass(problem, frontier, incumbent, budget, width, patience)
        searched, too_slow = search.run(), search.too_slow
        del search  # its labels must not outlive the pass
        if incumbent.proved or budget.work > until:
            return

        work = max(GROWTH * work, 2 * searched)
        dual.eliminate()
        wider = max(width, fitting_width(problem, frontier, budget, GROWTH * width))
        # Once memory holds no wider pass, use what else there is: a stronger bound and more steps.
        problem.strengthen(work if wider > width else inf)
        if wider == width and too_slow:
            patience *= GROWTH
        width = wider
        if progress() == before:
            return


def _tune_on(tuner: Tuner, work: int, until: float) -> None:
    """Go on while each tuning gains a tenth of the gap, or half a typical cost."""
    dual, eliminated_at, weak = tuner.dual, inf, 0
    for _ in range(MORE_TUNINGS):
        if dual.incumbent.proved or dual.budget.work > until:
            return
        gap = dual.gap
        if gap < 0.7 * eliminated_at:  # or too few starts would go to pay for it
            dual.eliminate()
            tuner.tune(work)
            eliminated_at = gap
        else:
            tuner.improve(work)
        weak += gap - dual.gap < min(gap / 10, 1 / 2)
        if weak == (2 if gap > 1 else 1):  # no pass will close a wide gap, so try once more
            return

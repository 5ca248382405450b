"""The main loop: tune the multipliers, search with them, and do both again with more work."""

from math import inf
from typing import Any

from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.script import Script
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.passes import Pass, fitting_width

FIRST_WIDTH = 32
GROWTH = 3  # of the width and the work, from one turn of the loop to the next
LONG_WORK = 5_000_000  # for tuning, above which it can pay to go on tuning
MORE_TUNINGS = 4
ELIMINATION_GAIN = 0.7  # too few starts go to pay for it until the gap falls to this share


def prove(
    problem: SearchProblem[Any],
    incumbent: Incumbent[Any],
    budget: Budget,
    most_work: float = inf,
    script: Script | None = None,
) -> None:
    """Close the incumbent's gap, unless `most_work` is spent or memory allows no more progress."""
    dual = Dual(problem, incumbent, budget, script)
    tuner, frontier, until = Tuner(dual), dual.frontier, budget.work + most_work
    width, work, patience = FIRST_WIDTH, 0, 1

    def progress() -> tuple[int, ...]:
        means = problem.label_room, problem.strength, width, patience
        return incumbent.cost, incumbent.bound, len(frontier.history), *means

    while True:
        before = progress()
        tuner.tune(work)
        if work > LONG_WORK and problem.strength:
            _tune_on(tuner, work, until)
        if incumbent.proved:
            return
        search, known = (
            Pass(problem, frontier, incumbent, budget, width, patience),
            frontier.history,
        )
        searched, too_slow = search.run(), search.too_slow
        del search  # its labels must not outlive the pass
        if script and incumbent.proved:
            script.step(problem)
        elif script and frontier.history is not known:
            script.step(problem).expand_below = frontier.level
        if incumbent.proved or budget.work > until:
            return

        work = max(GROWTH * work, 2 * searched)
        problem.improve(incumbent, frontier.labels, frontier.history, work)
        if incumbent.proved:
            return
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
    dual, eliminated_at = tuner.dual, inf
    for _ in range(MORE_TUNINGS):
        if dual.incumbent.proved or dual.budget.work > until:
            return
        gap = dual.gap
        if gap < ELIMINATION_GAIN * eliminated_at:
            dual.eliminate()
            eliminated_at = gap
        tuner.tune(work)
        if gap - dual.gap < min(gap / 10, 1 / 2):
            return

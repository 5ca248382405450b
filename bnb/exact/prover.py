"""The main loop: tune the bound, search with it, and do both again with more effort."""

from math import inf

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.incumbent import Incumbent
from bnb.exact.passes import Pass, widest
from bnb.exact.plunge import plunge
from bnb.exact.sizing import finer_shift, relax
from bnb.exact.tuning import Tuner

FIRST_WIDTH = 32
GROWTH = 3
MORE_SPELLS = 4
LONG_EFFORT = 1_000_000


def prove(incumbent: Incumbent, budget: Budget, work: float = inf) -> None:
    """Close the incumbent's gap, unless the `work` is spent or memory allows no more progress."""
    if incumbent.proved or (relaxation := relax(incumbent.problem, budget)) is None:
        return
    bounds = Bounds(relaxation, incumbent, budget)
    del relaxation  # its tables must not outlive the first elimination
    tuner, frontier, until = Tuner(bounds), bounds.frontier, budget.work + work
    width, effort, patience = FIRST_WIDTH, 0, 1

    def progress() -> tuple[int, ...]:
        means = frontier.room, bounds.relaxation.tables.shift, width, patience
        return incumbent.cost, incumbent.bound, len(frontier.history), *means

    while True:
        before = progress()
        _tune(tuner, effort, until)
        if not incumbent.proved and _is_long(bounds, effort) and bounds.gap < 1 / 16:
            plunge(bounds, effort // 20)
        if incumbent.proved:
            return
        search = Pass(bounds.relaxation, frontier, incumbent, budget, width, patience)
        searched, starved = search.run(), search.starved
        del search  # its labels must not outlive the pass
        if incumbent.proved or budget.work > until:
            return

        effort = max(GROWTH * effort, 2 * searched)
        bounds.eliminate()
        wider = widest(bounds.relaxation, frontier, budget, width, GROWTH * width)
        # Once memory holds no wider pass, use what else there is: finer tables and more steps.
        shift = finer_shift(bounds.relaxation, budget, effort if wider > width else inf)
        if shift is not None:
            bounds.refine(shift)
        if wider == width and starved:
            patience *= GROWTH
        width = wider
        if progress() == before:
            return


def _tune(tuner: Tuner, effort: int, until: float) -> None:
    """On a long run, go on while each spell gains a tenth of what is left, or half a batch."""
    bounds = tuner.bounds
    tuner.tune(effort)
    eliminated_at, weak = inf, 0
    for _ in range(MORE_SPELLS if _is_long(bounds, effort) else 0):
        if bounds.incumbent.proved or bounds.budget.work > until:
            return
        gap = bounds.gap
        if gap < 0.7 * eliminated_at:  # or too few starts would go to pay for it
            bounds.eliminate()
            tuner.tune(effort)
            eliminated_at = gap
        else:
            tuner.improve(effort)
        weak += gap - bounds.gap < min(gap / 10, 1 / 2)
        if weak == (2 if gap > 1 else 1):  # no pass will close a wide gap, so try once more
            return


def _is_long(bounds: Bounds, effort: int) -> bool:
    return effort > LONG_EFFORT and bounds.relaxation.tables.width > 0

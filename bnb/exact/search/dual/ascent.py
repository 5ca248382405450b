"""Iterations of the bundle method: solve the master problem, evaluate the dual, add its cuts."""

from bnb.exact.search.dual.bundle import PREDICTED, SHORTFALL, Bundle, add_cuts
from bnb.exact.search.dual.cuts import new_cuts
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.master import solve_master

FIRST_STEP = 0.5
STEP_PER_GAP = 0.02  # with smaller steps, a wide gap would seem to be as narrow as it can get


def ascend(dual: Dual, bundle: Bundle, work: int, goal: int = 0) -> bool:
    """Move the centre on until its shortfall is `goal`. True if little more can be gained."""
    until, least_step = dual.budget.work + work, min(STEP_PER_GAP * dual.gap, FIRST_STEP)
    while dual.budget.work < until and (shortfall := bundle.shortfall) > goal:
        _choose_trial(dual, bundle)
        try_multipliers(dual, bundle)
        gain, predicted = shortfall - dual.shortfall, int(bundle.scalars[PREDICTED])
        # These factors hold the step size where about one step in four is an improvement.
        factor = 0.92 if gain <= 0 else 1.5 if 2 * gain > predicted else 1.2
        bundle.step_size[0] = min(max(bundle.step_size[0] * factor, least_step), 1e3)
        if predicted < bundle.shortfall // 2000 + 2:
            return True
    return False


def try_multipliers(dual: Dual, bundle: Bundle) -> None:
    dual.problem.set_multipliers(bundle.trial)
    dual.evaluate()
    update_bundle(dual, bundle)


def update_bundle(dual: Dual, bundle: Bundle) -> None:
    """Add the cuts of a dual evaluated at the trial, and centre there unless it is worse."""
    problem, labels = dual.problem, dual.frontier.labels
    if len(labels):
        parts, _, size = bundle.subgradient.shape
        cuts = new_cuts(problem.context, labels, dual.margins, parts, size)
        add_cuts(bundle, cuts)
        dual.budget.work += int(len(cuts.value) * problem.trace_work)
    if dual.shortfall <= bundle.shortfall:
        bundle.centre[:], bundle.scalars[SHORTFALL] = bundle.trial, dual.shortfall


def _choose_trial(dual: Dual, bundle: Bundle) -> None:
    """Give the master problem about a twelfth of the work that an evaluation takes."""
    parts, places, size = bundle.subgradient.shape
    sweep_work = parts * size * (min(bundle.added, places) + 16) // 1200 + 4
    sweeps = min(max(dual.evaluation_work // (12 * sweep_work), 4), 60)
    solve_master(bundle, sweeps)
    dual.budget.work += (sweeps + 8) * sweep_work

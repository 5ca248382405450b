"""Iterations of the bundle method: solve the master problem, evaluate the dual, add its cuts."""

from bnb.exact.search.dual.bundle import PREDICTED, Bundle, add_cuts, move_centre
from bnb.exact.search.dual.cuts import new_cuts
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.master import solve_master

CUTS = 4  # from one evaluation, each from another label


def ascend(dual: Dual, bundle: Bundle, work: int, patience: int, goal: int = 0) -> bool:
    """Move the centre on until its shortfall is `goal`. True if little more can be gained."""
    until = dual.budget.work + work
    while dual.budget.work < until and (shortfall := bundle.shortfall) > goal:
        _choose_trial(dual, bundle)
        try_multipliers(dual, bundle)
        gain, predicted = shortfall - dual.shortfall, int(bundle.scalars[PREDICTED])
        # With a patience of 1, the step size settles where one step in four is an improvement.
        factor = 0.92 ** (1 / patience) if gain <= 0 else 1.5 if 2 * gain > predicted else 1.2
        bundle.step_size[0] = min(bundle.step_size[0] * factor, 1e3)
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
        cuts = new_cuts(problem.context, labels, dual.margins, len(bundle.trial), CUTS)
        add_cuts(bundle, cuts)
        dual.budget.work += len(cuts.value) * problem.trace_work
    if dual.shortfall <= bundle.shortfall:
        move_centre(bundle, dual.shortfall)


def _choose_trial(dual: Dual, bundle: Bundle) -> None:
    """Give the master problem about a twelfth of the work that an evaluation takes."""
    sweep_work = len(bundle.trial) * (min(bundle.added, len(bundle.weight)) + 16) // 1200 + 4
    sweeps = min(max(dual.evaluation_work // (12 * sweep_work), 4), 60)
    solve_master(bundle, sweeps)
    dual.budget.work += (sweeps + 8) * sweep_work

"""Rounds of the bundle method: propose prices, evaluate them, learn from the cheapest paths.

With several threads, each tries prices of its own, at another pace, and all learn from all.
"""

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.bundle import LEARNT, PROMISED, SHORTFALL, Bundle, learn
from bnb.exact.proposal import propose

PACES = (1, 3, 1 / 3, 9, 1 / 9)  # of each thread, relative to the bundle's
TRACED = 4  # labels in each round


def ascend(team: list[Bounds], bundle: Bundle, work: int, goal: int, budget: Budget) -> bool:
    """Move the centre on until its shortfall is `goal`. True if little more can be gained."""
    until = budget.work + work
    while budget.work < until and (shortfall := bundle.shortfall) > goal:
        forks = (_fork(bundle, pace) for pace in PACES[1 : len(team)])
        trials = list(zip(team, [bundle, *forks], strict=True))
        budget.spend(sum(budget.crew.run(_try_prices, trials)))
        for bounds, trial in trials:
            bundle.point[:] = trial.point
            study(bounds, bundle)
            _adjust_pace(bundle, shortfall - bounds.shortfall, int(trial.tally[PROMISED]))
        if bundle.tally[PROMISED] < bundle.shortfall // 2000 + 2:
            return True
    return False


def study(bounds: Bounds, bundle: Bundle) -> None:
    """Learn from bounds evaluated at the bundle's point, and centre it there unless it is worse."""
    r, frontier = bounds.relaxation, bounds.frontier
    if len(frontier.labels):
        learn(
            r, bundle, bounds.wide_sheet, frontier.layout, frontier.labels, bounds.margins, TRACED
        )
    if bounds.shortfall <= bundle.shortfall:
        bundle.centre[:], bundle.tally[SHORTFALL] = bundle.point, bounds.shortfall


def _adjust_pace(bundle: Bundle, gain: int, promised: int) -> None:
    """These factors hold the pace where about one step in four is an improvement."""
    factor = 0.92 if gain <= 0 else 1.5 if 2 * gain > promised else 1.2
    bundle.pace[0] = min(bundle.pace[0] * factor, 1e3)


def _fork(bundle: Bundle, pace: float) -> Bundle:
    """The same paths and centre, with a solution of its own."""
    return bundle._replace(
        weight=bundle.weight.copy(),
        pace=bundle.pace * pace,
        point=bundle.point.copy(),
        tally=bundle.tally.copy(),
    )


def _try_prices(trial: tuple[Bounds, Bundle]) -> int:
    """Give the model about a third of the work that filling the tables takes."""
    bounds, bundle = trial
    parts, paths, prices = bundle.usage.shape
    sweep_work = parts * prices * (min(int(bundle.tally[LEARNT]), paths) + 16) // 700 + 4
    sweeps = min(max(bounds.round_work // (3 * sweep_work), 4), 60)
    propose(bounds.relaxation, bundle, sweeps)
    return (sweeps + 8) * sweep_work + bounds.evaluate()

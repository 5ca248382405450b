"""Rounds of the bundle method: propose prices, evaluate them, learn from the cheapest paths.

With several threads, each tries prices of its own, at another pace, and all learn from all.
"""

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.bundle import LEARNT, PROMISED, SHORTFALL, Bundle, learn
from bnb.exact.lessons import Lesson, draw_lesson
from bnb.exact.proposal import propose

PACES = (1, 3, 1 / 3, 9, 1 / 9)  # of each thread, relative to the bundle's


def ascend(team: list[Bounds], bundle: Bundle, work: int, goal: int, budget: Budget) -> bool:
    """Move the centre on until its shortfall is `goal`. True if little more can be gained."""
    until = budget.work + work
    while budget.work < until and (shortfall := bundle.shortfall) > goal:
        forks = (_fork(bundle, pace) for pace in PACES[1 : len(team)])
        trials = list(zip(team, [bundle, *forks], strict=True))
        results = budget.crew.run(_try_prices, trials)
        for (bounds, trial), (lesson, spent) in zip(trials, results, strict=True):
            bundle.point[:] = trial.point
            _absorb(bundle, lesson, bounds.shortfall)
            _adjust_pace(bundle, shortfall - bounds.shortfall, int(trial.tally[PROMISED]))
            budget.spend(spent)
        if bundle.tally[PROMISED] < bundle.shortfall // 2000 + 2:
            return True
    return False


def study(bounds: Bounds, bundle: Bundle) -> None:
    """Learn from bounds evaluated at the bundle's point, and centre it there unless it is worse."""
    _absorb(bundle, _lesson(bounds, bundle), bounds.shortfall)


def _lesson(bounds: Bounds, bundle: Bundle) -> Lesson:
    r, sheet, frontier = bounds.relaxation, bounds.wide_sheet, bounds.frontier
    parts, _, prices = bundle.usage.shape
    return draw_lesson(r, sheet, frontier.layout, frontier.labels, bounds.margins, parts, prices)


def _absorb(bundle: Bundle, lesson: Lesson, shortfall: int) -> None:
    if shortfall:  # or no label is left to learn from
        learn(bundle, lesson)
    if shortfall <= bundle.shortfall:
        bundle.centre[:], bundle.tally[SHORTFALL] = bundle.point, shortfall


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


def _try_prices(trial: tuple[Bounds, Bundle]) -> tuple[Lesson, int]:
    """Returns the work done too. The model gets about a third of what the tables take."""
    bounds, bundle = trial
    parts, paths, prices = bundle.usage.shape
    sweep_work = parts * prices * (min(int(bundle.tally[LEARNT]), paths) + 16) // 700 + 4
    sweeps = min(max(bounds.round_work // (3 * sweep_work), 4), 60)
    propose(bounds.relaxation, bundle, sweeps)
    work = (sweeps + 8) * sweep_work + bounds.evaluate()
    return _lesson(bounds, bundle), work

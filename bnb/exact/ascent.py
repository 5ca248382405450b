"""Rounds of the bundle method: propose prices, evaluate them, learn from the cheapest paths.

With several threads, each tries prices of its own, at another pace, and all learn from all.
"""

from typing import NamedTuple

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.bundle import CENTRE_MARGIN, LEARNT, PROMISED, Bundle, learn
from bnb.exact.labels import NEVER
from bnb.exact.proposal import propose

PACES = (1, 3, 1 / 3, 9, 1 / 9)  # of each thread, relative to the bundle's
TRACED = 4  # labels in each round


class Summit(NamedTuple):
    """Where an ascent ended. Its prices are the bundle's centre."""

    shortfall: int
    evaluated: bool  # whether the first of the team was last evaluated there
    exhausted: bool  # whether little more can be gained


def ascend(team: list[Bounds], bundle: Bundle, work: int, goal: int, budget: Budget) -> Summit:
    """Climb from the centre, where the first of the team is evaluated, to a shortfall of `goal`."""
    leader, tally, until = team[0], bundle.tally, budget.work + work
    bundle.point[:], tally[CENTRE_MARGIN] = bundle.centre, -NEVER // 2
    if not leader.incumbent.proved:
        _learn(leader, bundle)
    shortfall = leader.shortfall
    while budget.work < until and shortfall > goal:
        forks = (_fork(bundle, pace) for pace in PACES[1 : len(team)])
        trials = list(zip(team, [bundle, *forks], strict=True))
        budget.spend(sum(budget.crew.run(_try_prices, trials)))
        for bounds, trial in trials:
            bundle.point[:] = trial.point
            if bounds.incumbent.proved:
                bundle.centre[:] = trial.point
                return Summit(0, bounds is leader, False)
            _learn(bounds, bundle)
            _adjust_pace(bundle, shortfall - bounds.shortfall, int(trial.tally[PROMISED]))
        shortfall = 1 - int(tally[CENTRE_MARGIN])
        if tally[PROMISED] < shortfall // 2000 + 2:
            return Summit(shortfall, False, True)
    return Summit(shortfall, shortfall == leader.shortfall, False)


def _learn(bounds: Bounds, bundle: Bundle) -> None:
    r, frontier = bounds.relaxation, bounds.frontier
    learn(r, bundle, bounds.wide_sheet, frontier.layout, frontier.labels, bounds.margins, TRACED)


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

"""Rounds of the bundle method: propose prices, evaluate them, learn from the cheapest paths.

With several threads, each tries prices of its own, at another pace, and all learn from all.
"""

from typing import NamedTuple

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.bundle import CENTRE_MARGIN, PATHS, PROMISED, ROUNDS, Bundle, learn
from bnb.exact.labels import NEVER
from bnb.exact.proposal import propose

PACES = (1, 3, 1 / 3, 9, 1 / 9)  # of each thread, relative to the bundle's
MODEL = 3
STOP = 200


class Summit(NamedTuple):
    """Where an ascent ended. Its prices are the bundle's centre."""

    shortfall: int
    evaluated: bool  # whether the first of the team was last evaluated there
    exhausted: bool  # whether little more can be gained


def ascend(team: list[Bounds], bundle: Bundle, work: int, goal: int, budget: Budget) -> Summit:
    """Climb from the centre, where the first of the team is evaluated, to a shortfall of `goal`."""
    leader, tally, until = team[0], bundle.tally, budget.work + work
    bundle.point[:], tally[CENTRE_MARGIN], tally[PROMISED] = bundle.centre, -NEVER // 2, 0
    trials = [(leader, bundle)]
    while True:
        for bounds, trial in trials:
            bundle.point[:] = trial.point
            if bounds.incumbent.proved:
                bundle.centre[:] = trial.point
                return Summit(0, bounds is leader, False)
            frontier, label = bounds.frontier, bounds.frontier.labels[bounds.weakest]
            learn(
                bounds.relaxation,
                bundle,
                bounds.wide_sheet,
                frontier.layout,
                label,
                -bounds.shortfall,
            )
        shortfall = -int(tally[CENTRE_MARGIN])
        if budget.work >= until or shortfall <= goal:
            return Summit(shortfall, shortfall == leader.shortfall, False)

        trials = [(leader, bundle)]
        trials += [
            (other, _fork(bundle, pace)) for other, pace in zip(team[1:], PACES[1:], strict=False)
        ]
        budget.spend(sum(budget.crew.run(_try_prices, trials)))
        if tally[PROMISED] < shortfall // STOP + 2 and not leader.incumbent.proved:
            return Summit(shortfall, False, True)


def _fork(bundle: Bundle, pace: float) -> Bundle:
    """The same paths and centre, with a solution of its own."""
    return bundle._replace(
        weight=bundle.weight.copy(),
        excess=bundle.excess.copy(),
        pace=bundle.pace * pace,
        point=bundle.point.copy(),
        tally=bundle.tally.copy(),
    )


def _try_prices(trial: tuple[Bounds, Bundle]) -> int:
    """Give the model about a third of the work that filling the tables takes."""
    bounds, bundle = trial
    paths = min(int(bundle.tally[ROUNDS]), PATHS)
    sweep_work = len(bundle.cost) * len(bundle.point) * (paths + 12) // 150 + 1
    sweeps = min(max(bounds.round_work // (MODEL * sweep_work), 2), 50)
    propose(bounds.relaxation, bundle, sweeps)
    return (sweeps + 2) * sweep_work + bounds.evaluate()

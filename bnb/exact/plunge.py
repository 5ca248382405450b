"""Look for a better schedule among ties.

When the bound is all but met, millions of labels look alike, and a pass keeps the wrong ones.
Prices tuned for a few of them tell their children apart. So follow only the best few labels,
and retune every few layers. This yields schedules, and never a bound.
"""

import numpy as np

from bnb.exact.bounds import Bounds
from bnb.exact.frontier import Frontier
from bnb.exact.labels import BOUND
from bnb.exact.passes import Pass
from bnb.exact.tuning import Tuner

FOLLOWED = 16  # labels
WIDTH = 256
LAYERS = 4  # between tunings


def plunge(bounds: Bounds, work: int) -> None:
    """Offer the incumbent what it finds, with `work` for each tuning."""
    scout = bounds.likeness(bounds.relaxation)
    scout.refine(scout.relaxation.tables.shift)  # for tables of its own
    tuner, frontier, found = Tuner(scout), scout.frontier, scout.incumbent
    _narrow(frontier)
    scout.evaluate()
    try:
        while not found.proved:
            Pass(scout.relaxation, frontier, found, scout.budget, WIDTH).step(LAYERS)
            _narrow(frontier)
            scout.eliminate()
            if not found.proved:
                tuner.tune(work)
    finally:
        bounds.incumbent.offer(found.plan)


def _narrow(frontier: Frontier) -> None:
    order = np.argsort(frontier.labels[:, BOUND], kind="stable")
    frontier.labels = frontier.labels[order[:FOLLOWED]]

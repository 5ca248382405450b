"""Look for a better solution among ties.

When the bound is all but met, millions of labels look alike, and a pass keeps the wrong ones.
Multipliers tuned for a few of them tell their children apart. So follow only the best few labels,
and tune again every few layers. This yields solutions, and never a bound.
"""

import numpy as np

from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.labelling.frontier import Frontier
from bnb.exact.search.labelling.passes import Pass
from bnb.exact.search.labels import BOUND

FOLLOWED = 16  # labels
WIDTH = 256
LAYERS = 4  # between tunings


def plunge(dual: Dual, work: int) -> None:
    """Offer the incumbent what it finds, with `work` for each tuning."""
    scratch = dual.scratch_copy()
    tuner, frontier, found = Tuner(scratch), scratch.frontier, scratch.incumbent
    _narrow(frontier)
    scratch.evaluate()
    try:
        while not found.proved:
            Pass(scratch.problem, frontier, found, scratch.budget, WIDTH).step(LAYERS)
            _narrow(frontier)
            scratch.eliminate()
            if not found.proved:
                tuner.tune(work)
    finally:
        dual.incumbent.offer(found.solution)


def _narrow(frontier: Frontier) -> None:
    order = np.argsort(frontier.labels[:, BOUND], kind="stable")
    frontier.labels = frontier.labels[order[:FOLLOWED]]

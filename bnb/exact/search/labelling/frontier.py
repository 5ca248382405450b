"""The frontier: labels of which one leads to an optimum, unless the incumbent already is one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.search.interface import SearchProblem, bound_label
from bnb.exact.search.labels import BOUND, LEVEL, NEVER, ORIGIN
from bnb.jit import lean_kernel


@dataclass
class Frontier:
    labels: Ints  # [label, field]
    history: Ints  # how they came about; see `Layers`

    @classmethod
    def at_root(cls, problem: SearchProblem[Any]) -> "Frontier":
        history = np.empty((0, problem.shape.history_end - ORIGIN), np.int64)
        return cls(problem.root()[np.newaxis], history)

    @property
    def level(self) -> int:
        """Every label below it has been expanded, and none from it on."""
        return int(self.labels[:, LEVEL].min())


@lean_kernel
def prune(context: Any, labels: Ints, margins: Ints, best: int) -> tuple[int, int, int]:
    """Bound each label at the present multipliers, and keep in front those that could beat `best`.

    A margin is a bound less the highest useful one. Returns the number kept, the one with the
    least margin, and the least of the best bounds that each has ever had.
    """
    kept = weakest = 0
    least = NEVER
    for index in range(len(labels)):
        label = labels[index]
        bound, limit = bound_label(context, label, best)
        label[BOUND] = max(label[BOUND], bound)
        if label[BOUND] <= limit:
            least, margins[kept] = min(least, label[BOUND]), bound - limit
            if margins[kept] < margins[weakest]:
                weakest = kept
            if kept < index:
                copy_row(labels[kept], label)
            kept += 1
    return kept, weakest, least

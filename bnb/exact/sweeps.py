"""Run the kernels that sweep over all starts.

They run in slices, which leaves time for the clock, and threads share the families, whose tables
are independent.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from bnb.exact.budget import Budget, Halt
from bnb.exact.relaxation import Relaxation

CELLS_PER_CALL = 200_000_000
SHARED_CELLS = 2_000_000  # smaller sweeps are not worth a second thread


class Sweep:
    """The stages of a relaxation, divided into one list of slices for each thread."""

    def __init__(self, r: Relaxation, budget: Budget) -> None:
        self.budget = budget
        families, threads = len(r.problem.first) - 1, budget.threads
        cells = 32 + r.tables.span * len(r.problem.volume) // families  # for one start, roughly
        total = cells * len(r.starts.tick)
        self.shares = [[(0, r.stages.done)]]
        if total <= (SHARED_CELLS if threads > 1 else CELLS_PER_CALL):
            return

        begin, borders = r.starts.begin, r.stages.opening[r.problem.first].tolist()
        weight = np.diff(begin[borders]) * (3 + np.diff(r.problem.first))
        self.shares, loads = [[] for _ in range(min(threads, families))], [0] * threads
        for family in np.argsort(-weight, kind="stable").tolist():
            lightest = loads.index(min(loads[: len(self.shares)]))
            loads[lightest] += int(weight[family])
            first, end = borders[family : family + 2]
            marks = np.arange(begin[first], begin[end], max(1, CELLS_PER_CALL // cells))[1:]
            self.shares[lightest] += pairwise([first, *np.searchsorted(begin, marks).tolist(), end])

    def run(self, task: Callable[[int, int, int], int], *, backwards: bool) -> int:
        """Call `task(thread, first stage, end stage)` on every slice, and add up the results."""

        def run_share(thread: int) -> int:
            total = 0
            for first, end in self.shares[thread][:: -1 if backwards else 1]:
                if stop := self.budget.due():
                    raise Halt(stop)
                total += task(thread, first, end)
            return total

        return sum(self.budget.crew.run(run_share, len(self.shares)))

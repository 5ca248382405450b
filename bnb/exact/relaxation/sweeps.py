"""Run the kernels that sweep over all starts.

A sweep runs in slices, which leaves time for the clock, and threads share the families, whose
tables are independent.
"""

from collections import deque
from collections.abc import Callable
from itertools import pairwise

from bnb.exact.relaxation.tables import Relaxation
from bnb.exact.search.budget import Budget, Halt

CELLS_PER_CALL = 200_000_000
SHARED_CELLS = 2_000_000  # smaller sweeps are not worth a second thread


class Sweep:
    """The stages of a relaxation, in slices. Each family's are run in order, by one thread."""

    def __init__(self, lr: Relaxation, budget: Budget) -> None:
        self.budget = budget
        families = len(lr.problem.first) - 1
        cells = 32 + lr.tables.span * len(lr.problem.volume) // families  # for one start, roughly
        self._slices = [[(0, lr.stages.done)]]
        if cells * len(lr.starts.tick) > (
            SHARED_CELLS if budget.threads.count > 1 else CELLS_PER_CALL
        ):
            borders = pairwise(lr.stages.opening[lr.problem.first].tolist())
            self._slices = [
                _cut(lr, *stages, max(1, CELLS_PER_CALL // cells)) for stages in borders
            ]
        self._totals = [0] * len(self._slices)  # of the last run

    def run(self, task: Callable[[int, int, int], int], *, backwards: bool) -> int:
        """Call `task(thread, first stage, end stage)` on every slice, and add up the results.

        A free thread takes the family whose result was the largest last time.
        """
        totals = self._totals
        families = deque(sorted(range(len(totals)), key=totals.__getitem__))

        def take_families(thread: int) -> None:
            while (family := _pop(families)) is not None:
                totals[family] = 0
                for first, end in self._slices[family][:: -1 if backwards else 1]:
                    if stop := self.budget.due():
                        raise Halt(stop)
                    totals[family] += task(thread, first, end)

        self.budget.threads.run(take_families, min(self.budget.threads.count, len(totals)))
        return sum(totals)


def _cut(lr: Relaxation, first: int, end: int, starts: int) -> list[tuple[int, int]]:
    """The stages from `first` up to `end`, in slices of about so many starts."""
    begin = lr.starts.begin
    marks = range(begin[first] + starts, begin[end], starts)
    return list(pairwise([first, *(int(begin.searchsorted(mark)) for mark in marks), end]))


def _pop(families: deque[int]) -> int | None:
    try:
        return families.pop()
    except IndexError:
        return None

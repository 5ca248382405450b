"""The Lagrangian bound as the search uses it: evaluate it, shrink it, refine it."""

from copy import copy
from dataclasses import replace

import numpy as np

from bnb.exact.budget import Budget
from bnb.exact.core import Core
from bnb.exact.elimination import mark_useful, seed
from bnb.exact.frontier import Frontier, sift
from bnb.exact.incumbent import Incumbent
from bnb.exact.knapsack import new_sheet
from bnb.exact.labels import NEVER
from bnb.exact.problem import Ints, Marks
from bnb.exact.relaxation import Prices, Relaxation, empty_tables
from bnb.exact.rules import ELIMINATION
from bnb.exact.starts import keep_starts
from bnb.exact.sweeps import Sweep
from bnb.exact.tables import fill

CALL_WORK = 600  # what Python adds to a round


class Bounds:
    """After `evaluate`, the tables are filled and the frontier is sifted at the present prices."""

    def __init__(self, r: Relaxation, incumbent: Incumbent, budget: Budget) -> None:
        self.incumbent, self.budget = incumbent, budget
        self.frontier, self.core = Frontier.at_root(r), Core()
        self.round_work = 0  # of the last evaluation
        self.shortfall = NEVER  # what the weakest label's bound must gain to rule it out
        self._use(r)
        self._make_sheets()

    @property
    def gap(self) -> float:
        """The shortfall, over the cost of one full batch."""
        problem, scale = self.relaxation.problem, self.relaxation.scale
        return scale.cost_at_least(self.shortfall) / (problem.capacity * problem.p)

    def evaluate(self) -> None:
        r, before = self.relaxation, self.budget.work
        steps = self._sweep.run(
            lambda thread, first, end: fill(r, *self._sheets[thread], first, end), backwards=True
        )
        self.budget.work += CALL_WORK + steps * (48 + r.tables.span) // 256
        self._sift()
        self.round_work = self.budget.work - before

    def eliminate(self) -> None:
        """Remove the starts that no better schedule uses. This empties the tables."""
        if self.relaxation.problem.rules & ELIMINATION:
            self._sift()
            keep = self._mark(self.margins)
            self._use(self._only(keep))
            self.core.renumber(keep)

    def refine(self, shift: int) -> None:
        """Switch to empty tables whose cells span `2**shift` credits."""
        r = self.relaxation
        self._use(r._replace(tables=empty_tables(r.problem, r.stages, r.starts, shift)))
        self._make_sheets()

    def on_core(self) -> "Bounds":
        """A likeness with only the core's starts, once those that are now the best have joined."""
        slack = self.core.slack_within(self.shortfall - 1)
        keep = self.core.admit(self._mark(self.margins + (self.shortfall - 1 - slack)))
        core = self.likeness(self._only(keep))
        core.round_work = CALL_WORK + self.round_work * int(np.count_nonzero(keep)) // len(keep)
        return core

    def likeness(self, r: Relaxation) -> "Bounds":
        """Bounds to experiment on. Nothing that they find reaches the search."""
        twin = copy(self)
        twin.incumbent, twin.core = copy(self.incumbent), Core()
        twin.frontier = replace(self.frontier, labels=self.frontier.labels.copy())
        twin._use(r._replace(prices=Prices(*(part.copy() for part in r.prices))))
        return twin

    def _use(self, r: Relaxation) -> None:
        self.relaxation, self._sweep = r, Sweep(r, self.budget)

    def _make_sheets(self) -> None:
        r, self._room = self.relaxation, self.frontier.room
        self.sheet = new_sheet(r.problem, r.tables, self.frontier.layout.most_credit)
        self._sheets = [
            (new_sheet(r.problem, r.tables, 0), new_sheet(r.problem, r.tables, 0))
            for _ in range(min(self.budget.threads, len(r.problem.first) - 1))
        ]

    def _sift(self) -> None:
        r, frontier, labels = self.relaxation, self.frontier, self.frontier.labels
        if self._room != frontier.room:
            self._make_sheets()
        self.margins = np.empty(len(labels), np.int64)
        kept, weakest, least = sift(
            r, self.sheet, frontier.layout, labels, self.margins, self.incumbent.cost
        )
        frontier.labels = labels[:kept]
        self.shortfall = 1 - int(self.margins[weakest]) if kept else 0
        self.incumbent.raise_bound(r.scale.cost_at_least(least) if kept else NEVER)
        self.budget.spend(labels.size // 4)

    def _mark(self, margins: Ints) -> Marks:
        """The starts of the paths from the frontier that cost no more than the margins allow."""
        r, frontier = self.relaxation, self.frontier
        reach = empty_tables(r.problem, r.stages, r.starts, r.tables.shift)
        marks = np.ones(len(r.starts.tick), np.bool_)
        seed(r, reach, self._sheets[0][0], frontier.layout, frontier.labels, margins)
        marked = self._sweep.run(
            lambda thread, first, end: mark_useful(
                r, reach, self._sheets[thread][0], first, end, marks
            ),
            backwards=False,
        )
        self.budget.spend(self.round_work * (marked + len(marks) // 16) // len(marks))
        return marks

    def _only(self, keep: Marks) -> Relaxation:
        """With empty tables. Starts that lead nowhere are struck from `keep`."""
        r = self.relaxation
        starts = keep_starts(r.problem, r.grid, r.stages, r.starts.begin, r.starts.tick, keep)
        tables = empty_tables(r.problem, r.stages, starts, r.tables.shift)
        return r._replace(starts=starts, tables=tables)

"""The dual function: the bound of the frontier's weakest label, at the present multipliers."""

from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from bnb.exact.arrays import Marks
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.core import Core
from bnb.exact.search.dual.script import Script
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.frontier import Frontier, prune
from bnb.exact.search.labels import NEVER

CALL_WORK = 600  # what Python adds to an evaluation
CORE_LABELS = 500  # of the frontier, the weakest


class Dual:
    """Every evaluation also prunes the frontier, since any multipliers give valid bounds."""

    def __init__(
        self,
        problem: SearchProblem[Any],
        incumbent: Incumbent[Any],
        budget: Budget,
        script: Script | None = None,
    ) -> None:
        self.problem, self.incumbent, self.budget, self.script = problem, incumbent, budget, script
        self.frontier, self.core = Frontier.at_root(problem), Core()
        self.evaluation_work = 0  # of the last one
        self.shortfall = NEVER  # what the weakest label's bound must gain to prune it

    @property
    def gap(self) -> float:
        """The shortfall, in typical costs."""
        return self.problem.cost_at_least(self.shortfall) / self.problem.typical_cost

    def evaluate(self) -> None:
        before = self.budget.work
        self.problem.solve_subproblems()
        self.budget.work += CALL_WORK
        self._prune()
        self.evaluation_work = self.budget.work - before

    def eliminate(self) -> None:
        """Remove the starts that no better solution uses. It needs an evaluation, and ends it."""
        if not self.problem.has_starts:
            return
        self._prune()
        keep = self._charged(self.problem.useful_starts(self.frontier.labels, self.margins))
        self.problem.keep_starts(keep)
        self.core.renumber(keep)
        if self.script:
            self.script.step(self.problem).eliminate = True

    def on_core(self) -> "Dual":
        """A copy with the weakest labels and the core's starts, which the best ones now join.

        Its values are no bounds, so it has a frontier and an incumbent of its own.
        """
        slack = self.core.slack_within(self.shortfall - 1)
        labels = self.frontier.labels
        margins = self.margins[: len(labels)] + (self.shortfall - 1 - slack)
        keep = self.core.admit(self._charged(self.problem.core_starts(labels, margins)))
        weakest = margins.argpartition(min(CORE_LABELS, len(labels)) - 1)[:CORE_LABELS]
        other = copy(self)
        other.script = None
        other.problem, other.incumbent = self.problem.copy(), copy(self.incumbent)
        other.frontier = replace(self.frontier, labels=labels[weakest])
        other.problem.keep_starts(keep)
        kept = int(np.count_nonzero(keep))
        other.evaluation_work = CALL_WORK + self.evaluation_work * kept // (len(keep) or 1)
        return other

    def _prune(self) -> None:
        problem, labels = self.problem, self.frontier.labels
        self.margins = np.empty(len(labels), np.int64)
        kept, weakest, least = prune(problem.context, labels, self.margins, self.incumbent.cost)
        self.frontier.labels = labels[:kept]
        if self.script and kept < len(labels):
            self.script.step(problem)
        self.shortfall = 1 - int(self.margins[weakest]) if kept else 0
        self.incumbent.raise_bound(problem.cost_at_least(least) if kept else NEVER)
        self.budget.spend(labels.size // 4)

    def _charged(self, marks: Marks) -> Marks:
        """A useful start takes as much work as in an evaluation, and any other a sixteenth."""
        useful = int(np.count_nonzero(marks))
        self.budget.spend(self.evaluation_work * (useful + len(marks) // 16) // (len(marks) or 1))
        return marks

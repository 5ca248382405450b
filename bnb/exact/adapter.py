"""The thesis's problem as the search sees it. `search.interface` says what each member means."""

from copy import copy
from math import inf
from typing import Self

import numpy as np

from bnb.exact.arrays import Floats, Ints, Marks
from bnb.exact.branching.bounds import set_out_from
from bnb.exact.branching.context import Context, new_workspace
from bnb.exact.branching.fields import (
    JOBS,
    Layout,
    layout_for,
    plan_of_moves,
    root_label,
    unfinished_jobs,
)
from bnb.exact.problem.plans import Solution, carry_out
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.elimination import mark_useful
from bnb.exact.relaxation.knapsack import new_knapsack
from bnb.exact.relaxation.multipliers import as_vector, set_multipliers
from bnb.exact.relaxation.recursion import fill_tables
from bnb.exact.relaxation.sizing import finer_shift, relax
from bnb.exact.relaxation.starts import keep_starts
from bnb.exact.relaxation.sweeps import Sweep
from bnb.exact.relaxation.tables import FLUID, Multipliers, Relaxation, empty_tables
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import MultiplierVector, SearchProblem
from bnb.exact.search.labels import Shape
from bnb.exact.search.main_loop import prove


def prove_with_tables(
    problem: Problem, incumbent: Incumbent[Solution], budget: Budget, most_work: float = inf
) -> None:
    if not incumbent.proved and (lr := relax(problem, budget)):
        adapter = Adapter(lr, budget)
        del lr  # its tables must not outlive the first elimination
        prove(adapter, incumbent, budget, most_work)


class Adapter(SearchProblem[Solution]):
    context: Context

    def __init__(self, lr: Relaxation, budget: Budget) -> None:
        problem, grid, self.budget = lr.problem, lr.grid, budget
        self.child_level = grid.after
        # Layers begin at different ticks, at least `p` apart.
        self.most_layers = min(len(grid.after), int(grid.time[-1]) // problem.p + 1)
        self.step_work, self.label_room = len(problem.volume), 1
        self.typical_cost = problem.capacity * problem.p
        self._use(lr, layout_for(problem, self.label_room))

    @property
    def lr(self) -> Relaxation:
        return self.context.lr

    def new_context(self) -> Context:
        return self.context._replace(workspace=new_workspace(self.lr, self.context.layout))

    def root(self) -> Ints:
        return root_label(self.lr, self.context.layout)

    def lengthen_labels(self) -> None:
        self.label_room *= 2
        self._use(self.lr, layout_for(self.lr.problem, self.label_room))

    def solution(self, moves: list[int], keys: Ints) -> Solution:
        return carry_out(self.lr.problem, plan_of_moves(self.lr, moves, keys))

    def facts(self, labels: Ints) -> Marks:
        return unfinished_jobs(self.lr.problem, labels[:, JOBS : self.context.layout.stages])

    def cost_at_least(self, bound: int) -> int:
        return self.lr.scale.cost_at_least(bound)

    def multipliers(self) -> MultiplierVector:
        return as_vector(self.lr)

    def set_multipliers(self, values: Floats) -> None:
        set_multipliers(self.lr, values)

    def solve_subproblems(self) -> None:
        lr, knapsacks = self.lr, self._knapsacks
        steps = self._sweep.run(
            lambda thread, first, end: fill_tables(lr, *knapsacks[thread], first, end),
            backwards=True,
        )
        self.budget.work += steps * (48 + lr.tables.span) // 256

    def useful_starts(self, labels: Ints, margins: Ints) -> Marks:
        return self._mark(labels, margins, np.full(len(self.lr.grid.time), self.lr.scale.dead))

    def core_starts(self, labels: Ints, margins: Ints) -> Marks:
        return self._mark(labels, margins, idling=np.zeros(len(self.lr.grid.time), np.int64))

    def _mark(self, labels: Ints, margins: Ints, idling: Ints) -> Marks:
        lr, knapsacks = self.lr, [pair[0] for pair in self._knapsacks]
        reach = empty_tables(lr.problem, lr.stages, lr.starts, lr.tables.shift)
        marks = np.ones(len(lr.starts.tick), np.bool_)
        set_out_from(lr, self.context.layout, knapsacks[0], labels, margins, reach, idling)
        self._sweep.run(
            lambda thread, first, end: mark_useful(
                lr, reach, idling, knapsacks[thread], first, end, marks
            ),
            backwards=False,
        )
        return marks

    def keep_starts(self, keep: Marks) -> None:
        problem, grid, stages, old = self.lr.problem, self.lr.grid, self.lr.stages, self.lr.starts
        starts = keep_starts(problem, grid, stages, old.begin, old.tick, keep)
        tables = empty_tables(problem, stages, starts, self.lr.tables.shift)
        self.context = self.context._replace(lr=self.lr._replace(starts=starts, tables=tables))
        self._sweep = Sweep(self.lr, self.budget)

    def strengthen(self, work: float) -> None:
        if (shift := finer_shift(self.lr, self.budget, work)) is not None:
            self.use_cells(shift)

    def use_cells(self, shift: int) -> None:
        """Switch to empty tables whose cells span `2**shift` credits."""
        lr = self.lr
        tables = empty_tables(lr.problem, lr.stages, lr.starts, shift)
        self._use(lr._replace(tables=tables), self.context.layout)

    def copy(self) -> Self:
        other, multipliers = copy(self), Multipliers(*(part.copy() for part in self.lr.multipliers))
        other.context = self.context._replace(lr=self.lr._replace(multipliers=multipliers))
        return other

    def _use(self, lr: Relaxation, layout: Layout) -> None:
        """Set all that depends on the size of a cell or of a label."""
        jobs, families = len(lr.problem.volume), len(lr.problem.first) - 1
        self.context = Context(lr, layout, new_workspace(lr, layout))
        self.shape = Shape(history_end=layout.stages, key_end=layout.credits, end=layout.end)
        self.strength = FLUID - lr.tables.shift
        # A path takes a knapsack for each batch.
        self.trace_work = jobs * jobs // (3 * families) if self.strength else 0
        self._sweep = Sweep(lr, self.budget)
        self._knapsacks = [
            (new_knapsack(lr.problem, lr.tables, 0), new_knapsack(lr.problem, lr.tables, 0))
            for _ in range(min(self.budget.threads.count, families))
        ]

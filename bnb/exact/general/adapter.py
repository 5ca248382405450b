"""The general problem as the search sees it. `search.interface` says what each member means.

At first the multipliers are the jobs' prices. Once the families' tables have taken over, they are
those of the ticks. The reactors' paths then stay as they are, and still bound each child.
"""

from copy import copy
from heapq import heapreplace
from typing import Self

import numpy as np

import bnb.exact.general.branching  # noqa: F401  (it registers the search's steps)
from bnb.exact.arrays import Floats, Ints, Marks
from bnb.exact.general.families import NO_FAMILIES, fill_families, list_states, new_families
from bnb.exact.general.labels import BITS, Context, new_context, root_label, shape_of
from bnb.exact.general.local_search.orders import delay_costs, order_of
from bnb.exact.general.local_search.restarts import Restarts
from bnb.exact.general.paths import fill_values, mark_useful
from bnb.exact.general.plans import Solution, carry_out
from bnb.exact.general.problem import Problem, typical_cost
from bnb.exact.general.relaxation import DEAD, Relaxation, relax
from bnb.exact.general.sequences.paths import fill_sequences, reach_starts
from bnb.exact.problem.plans import Plan
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import MultiplierVector, SearchProblem
from bnb.exact.search.labelling.frontier import Frontier

PATHS, FAMILIES = 1, 2  # the strengths
FEW_TICKS, MANY_TICKS = 256, 2048  # with the families' tables in view, and without
PRICE_STEP, TICK_STEP = 0.5, 2  # of the bundle method at first, in typical costs
ENTRY_BYTES = 16  # of the families' tables
ENTRIES_PER_WORK = 8  # of the families' tables, so that the work pays for filling them twice


class Adapter(SearchProblem[Solution]):
    context: Context
    label_room, strength = 1, PATHS

    def __init__(
        self,
        problem: Problem,
        start: Solution,
        budget: Budget,
        ticks: int = 0,
        memory_share: float = 1,
    ) -> None:
        """The first prices are read off `start`. `ticks` is about how many to have, and the
        families' tables may take `memory_share` of the memory that is there for tables."""
        self._memory_share = memory_share
        jobs, self._states = len(problem.volume), list_states(problem)
        lr = relax(problem, ticks or (FEW_TICKS if self._states else MANY_TICKS))
        self.budget, self.shape = budget, shape_of(problem)
        self.context, self._restarts = new_context(lr, NO_FAMILIES), Restarts(problem, budget)
        self.most_layers = jobs + problem.batches * problem.splitting
        self.child_level = np.arange(1, self.most_layers + 1)
        self.step_work, self.trace_work = jobs + problem.reactors, 4 * jobs
        self.typical_cost = int(typical_cost(problem))
        step = PRICE_STEP * lr.scale * self.typical_cost / lr.amount.mean()
        self._scaling, self._dearest = (step / lr.amount).astype(np.float32), lr.dearest
        prices = delay_costs(problem, order_of(start))[1]
        self.set_multipliers(prices * lr.scale / lr.amount)

    @property
    def lr(self) -> Relaxation:
        return self.context.lr

    def new_context(self) -> Context:
        return new_context(self.lr, self.context.families)

    def root(self) -> Ints:
        return root_label(self.lr.problem)

    def lengthen_labels(self) -> None:
        raise AssertionError("every label has room")

    def solution(self, moves: list[int], keys: Ints) -> Solution:
        """A move is the job at whose release a batch starts, unless it starts at once."""
        problem, jobs = self.lr.problem, np.arange(len(self.lr.price))
        finish = (keys[:, jobs // BITS] >> jobs % BITS & 1).sum(axis=0) - 1
        starts, free = [0], [0] * problem.reactors
        for job in moves:  # only with splitting do the starts matter, and then this is the length
            starts.append(max(starts[-1], free[0], int(problem.release[job])))
            heapreplace(free, starts[-1] + int(problem.length[job]))
        return carry_out(problem, Plan(starts[1:], problem.family[moves].tolist(), finish.tolist()))

    def improve(
        self, incumbent: Incumbent[Solution], labels: Ints, history: Ints, work: int
    ) -> None:
        if incumbent.cost == incumbent.solution.cost:  # and not a bound that is to be proved
            self._restarts.run(self, incumbent, Frontier(labels, history), work)

    def cost_at_least(self, bound: int) -> int:
        return -(-bound // self.lr.scale)

    def multipliers(self) -> MultiplierVector:
        values = self.lr.price
        if self.strength == FAMILIES:
            values = -np.diff(self.context.families.paid_from)
        return MultiplierVector(values.astype(float), self._scaling, len(values))

    def set_multipliers(self, values: Floats) -> None:
        """This is where floating point ends. `fmax` turns what is no number into 0."""
        rounded = np.fmin(np.fmax(values, 0), 2**62).round().astype(np.int64)
        values[:] = whole = np.minimum(rounded, self._dearest)
        if self.strength == FAMILIES:
            self.context.families.paid_from[-2::-1] = whole[::-1].cumsum()
        else:
            self.lr.price[:] = whole

    def solve_subproblems(self) -> None:
        if self.strength == FAMILIES:
            self.budget.work += fill_families(self.lr, self.context.families)
        elif self.lr.problem.in_sequence:
            self.budget.work += fill_sequences(self.lr)
        else:
            self.budget.work += fill_values(self.lr, self.context.items)

    def useful_starts(self, labels: Ints, margins: Ints) -> Marks:
        lr, context = self.lr, self.context
        ticks = np.minimum(labels[:, context.free : context.credit] // lr.tick, len(lr.value) - 1)
        reach, useful = np.full(len(lr.value), -DEAD), np.empty(len(lr.starts), np.bool_)
        np.minimum.at(reach, ticks, margins[: len(labels), np.newaxis] - lr.value[ticks])
        if lr.problem.in_sequence:
            paid = np.full(len(lr.gain), -DEAD)
            reach_starts(lr, reach, paid)
            useful[:] = paid[lr.starts] < -DEAD
        else:
            mark_useful(lr, context.items, reach, useful)
        return useful

    def keep_starts(self, keep: Marks) -> None:
        self.lr.gain[self.lr.starts[~keep]] = DEAD
        starts, latest = self.lr.starts[keep], np.full(len(self.lr.price), -1)
        if self.lr.problem.in_sequence:
            np.maximum.at(latest, starts % len(latest), starts // len(latest))
        self.context = self.context._replace(lr=self.lr._replace(starts=starts, latest=latest))

    def strengthen(self, work: float) -> None:
        if self.strength == FAMILIES or not self._states:
            return
        lr, problem, ticks = self.lr, self.lr.problem, len(self.lr.value) - 1
        entries = sum(map(len, self._states)) * (ticks + int(problem.length.max()) // lr.tick)
        size = int(ENTRY_BYTES * entries / self._memory_share)
        if entries <= ENTRIES_PER_WORK * work and self.budget.fits(size):
            self.solve_subproblems()
            self.context = new_context(lr, new_families(lr, self._states))
            self.strength, self.has_starts = FAMILIES, False
            step = TICK_STEP * lr.scale * lr.tick * problem.weight.mean()
            self._scaling = np.full(ticks, step, np.float32)
            # Each batch and each reactor pays each multiplier at most once.
            self._dearest = np.array(2**58 // (ticks * (problem.batches + problem.reactors)))
            self.set_multipliers(self.multipliers().values)

    def copy(self) -> Self:
        other, written = copy(self), ("price", "gain", "value", "floor", "choice")
        lr = self.lr._replace(**{name: getattr(self.lr, name).copy() for name in written})
        other.context = self.context._replace(lr=lr)
        return other

"""A second problem for the search, which shares no code with the thesis's.

Whole jobs with their own times, weights and due dates run on several reactors, one to a batch, for
the least weighted tardiness. A label holds the unfinished jobs and the sorted times at which the
reactors are free. Its level is the number of jobs finished, and a move is a job. With a multiplier
in place of "each job runs once", a reactor is a shortest path through time.
"""

import copy
import random
from itertools import permutations
from typing import NamedTuple

import numpy as np

from bnb.exact.search import interface
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.labelling.beam import admit, complete
from bnb.exact.search.labels import BEST, BOUND, KEY, LEVEL, ORIGIN, OWN, WORK, Shape
from bnb.exact.search.main_loop import prove
from instances import Control

COST, FREE, UNIT = OWN, KEY + 1, 16


class Context(NamedTuple):
    release: np.ndarray  # [job]
    length: np.ndarray  # [job]
    cost: np.ndarray  # [time, job] of starting it then
    allowed: np.ndarray  # [time, job] the starts
    multiplier: np.ndarray  # [job]
    value: np.ndarray  # [time] of the cheapest path from then on
    choice: np.ndarray  # [time] the job with which that path begins, or -1
    child: np.ndarray  # [field]


@interface.bound_label.register
def _(context: Context, label, best):
    bound = label[COST] * UNIT
    for job in range(len(context.length)):
        bound += context.multiplier[job] * (label[KEY] >> job & 1)
    for field in range(FREE, len(label)):
        bound += context.value[label[field]]
    return bound, (best - 1) * UNIT


@interface.as_bound.register
def _(context: Context, cost):
    return cost * UNIT


@interface.dominates.register
def _(context: Context, label, other):
    later = False
    for field in range(FREE, len(label)):
        later |= label[field] > other[field]
    return label[COST] <= other[COST] and not later


@interface.expand.register
def _(context: Context, pool, label, parent):
    child = context.child
    pool.scalars[WORK] += 100
    for job in range(len(context.length)):
        start = max(label[FREE], context.release[job])
        if label[KEY] >> job & 1 and context.allowed[start, job]:
            child[LEVEL], child[KEY] = label[LEVEL] + 1, label[KEY] ^ 1 << job
            child[COST], child[ORIGIN] = label[COST] + context.cost[start, job], parent << 32 | job
            end = start + context.length[job]
            for field in range(FREE + 1, len(label)):
                child[field - 1], end = min(end, label[field]), max(end, label[field])
            child[len(label) - 1] = end
            child[BOUND], limit = interface.bound_label(context, child, pool.scalars[BEST])
            if child[KEY] == 0:
                complete(pool, child[COST], child[ORIGIN])
            elif child[BOUND] <= limit:
                admit(context, pool, child)


@interface.trace_label.register
def _(context: Context, label, subgradient):
    for job in range(len(context.length)):
        subgradient[job] = label[KEY] >> job & 1
    for field in range(FREE, len(label)):
        time = label[field]
        while time < len(context.choice):
            job = context.choice[time]
            if job >= 0:
                subgradient[job] -= 1
            time += context.length[job] if job >= 0 else 1


class Sequence(NamedTuple):
    cost: int
    jobs: list


class Tardiness(interface.SearchProblem):
    label_room = strength = step_work = trace_work = 1
    typical_cost = 20

    def __init__(self, seed, jobs, budget):
        rng = random.Random(seed)
        release, length, weight, slack = (
            np.array([rng.randint(low, high) for _ in range(jobs)])
            for low, high in ((0, 8), (1, 9), (0, 5), (0, 8))
        )
        self.budget, self.reactors, horizon = budget, rng.randint(1, 3), 9 + length.sum()
        time = np.arange(horizon)[:, np.newaxis]
        cost = weight * np.maximum(0, time - release - slack)
        rows = (
            np.zeros(size, np.int64) for size in (jobs, horizon + 9, horizon, FREE + self.reactors)
        )
        self.context = Context(release, length, cost, time >= release, *rows)
        self.shape = Shape(history_end=KEY, key_end=FREE, end=FREE + self.reactors)
        self.child_level, self.most_layers = np.arange(1, jobs + 1), jobs

    def new_context(self):
        return self.context._replace(child=self.context.child.copy())

    def root(self):
        root = np.zeros(self.shape.end, np.int64)
        root[BOUND], root[ORIGIN], root[KEY] = 0, -1, (1 << self.most_layers) - 1
        return root

    def solution(self, moves, keys=None):
        free, cost = [0] * self.reactors, 0
        for job in moves:
            start = max(free[0], self.context.release[job])
            free = sorted([start + self.context.length[job], *free[1:]])
            cost += int(self.context.cost[start, job])
        return Sequence(cost, moves)

    def cost_at_least(self, bound):
        return -(-bound // UNIT)

    def multipliers(self):
        values = self.context.multiplier.astype(float)
        return interface.MultiplierVector(values, np.full(len(values), 5 * UNIT, np.float32), 0)

    def set_multipliers(self, values):
        self.context.multiplier[:] = values[:] = np.nan_to_num(values).clip(-1e9, 1e9).round()

    def _arcs(self):
        context = self.context
        return np.where(context.allowed, context.cost * UNIT - context.multiplier, 10**15)

    def solve_subproblems(self):
        context, arcs = self.context, self._arcs()
        for time in reversed(range(len(arcs))):
            options = [context.value[time + 1], *arcs[time] + context.value[time + context.length]]
            context.value[time], context.choice[time] = min(options), np.argmin(options) - 1

    def useful_starts(self, labels, margins):
        context, arcs = self.context, self._arcs()
        reach, useful = np.full(len(context.value), 10**15), np.zeros_like(context.allowed)
        free = labels[:, FREE:]
        np.minimum.at(reach, free, margins[: len(labels), np.newaxis] - context.value[free])
        for time in range(len(arcs)):
            ends = time + context.length
            useful[time] = reach[time] + arcs[time] + context.value[ends] <= 0
            np.minimum.at(reach, [time + 1, *ends], [reach[time], *reach[time] + arcs[time]])
        return useful[context.allowed]

    def keep_starts(self, keep):
        self.context.allowed[self.context.allowed.copy()] = keep

    def strengthen(self, work):
        pass

    def copy(self):
        other = copy.copy(self)
        other.context = Context(*(part.copy() for part in self.context))
        return other


def solved(seed, jobs, rigged_to=None, threads=1):
    budget = Budget(Control(threads=threads))
    problem = Tardiness(seed, jobs, budget)
    incumbent = Incumbent(problem.solution(list(range(jobs))), 0)
    if rigged_to is not None:
        incumbent.cost = rigged_to + 1
    prove(problem, incumbent, budget)
    budget.close()
    assert incumbent.bound == incumbent.cost == incumbent.solution.cost
    return incumbent.cost


def main():
    from bnb.exact.search import main_loop
    from bnb.exact.search.dual import tuner

    main_loop.FIRST_WIDTH = 2
    for seed in range(40):
        if seed == 20:  # from here on with the core, and with more tuning
            tuner.CORE_WORK = 0
        problem = Tardiness(seed, 6, None)
        best = min(problem.solution(order).cost for order in permutations(range(6)))
        assert solved(seed, 6) == solved(seed, 6, rigged_to=best) == best, seed
    print("agreed")


if __name__ == "__main__":
    main()

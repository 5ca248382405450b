"""What a label holds, and when it makes another needless.

After the search's own fields come the unfinished jobs as bits, the times at which the reactors are
free in order, and with splitting the credit that is open to each job.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.general.families import Families
from bnb.exact.general.knapsack import Items, new_items
from bnb.exact.general.problem import DOMINANCE, Problem
from bnb.exact.general.relaxation import Relaxation
from bnb.exact.search import interface
from bnb.exact.search.labels import BEST, BOUND, CEILING, KEY, ORIGIN, OWN, Pool, Shape, agree
from bnb.jit import inlined

COST = OWN  # of the finished jobs
BITS = 63  # jobs in one field


class Context(NamedTuple):
    lr: Relaxation
    families: Families  # empty until that bound is in use
    free: int  # the first field of those times
    credit: int  # and of the credits
    items: Items
    candidates: Items  # to finish in the next batch
    stack: Ints  # [candidate + 1, column] for the search among them
    child: Ints  # [2, field] before and after those jobs have been chosen


def shape_of(problem: Problem) -> Shape:
    jobs = len(problem.volume)
    free = KEY + (jobs - 1) // BITS + 1
    end = free + problem.reactors + jobs * problem.splitting
    # If no reactor ever idles and no jobs share a batch, the times of labels with the same jobs
    # have the same sum. Many such labels then dominate none of the others, so they are kept apart.
    return Shape(free, end if problem.alone else free, end)


def new_context(lr: Relaxation, families: Families) -> Context:
    shape, most = shape_of(lr.problem), len(lr.problem.volume)
    return Context(
        lr,
        families,
        shape.history_end,
        shape.history_end + lr.problem.reactors,
        new_items(most),
        new_items(most),
        np.zeros((most + 1, 5), np.int64),
        np.zeros((2, shape.end), np.int64),
    )


def root_label(problem: Problem) -> Ints:
    root, jobs = np.zeros(shape_of(problem).end, np.int64), len(problem.volume)
    root[ORIGIN] = -1
    for first in range(0, jobs, BITS):
        root[KEY + first // BITS] = (1 << min(jobs - first, BITS)) - 1
    return root


@inlined
def is_unfinished(label: Ints, job: int) -> int:
    return int(label[KEY + job // BITS] >> job % BITS & 1)


@inlined
def finish(label: Ints, job: int) -> None:
    label[KEY + job // BITS] ^= 1 << job % BITS


@inlined
def credit_of(context: Context, label: Ints, job: int) -> int:
    return int(label[context.credit + job]) if context.lr.problem.splitting else 0


@inlined
def highest_useful(context: Context, pool: Pool) -> int:
    """The highest bound that a child may have."""
    return int(min(context.lr.scale * (pool.scalars[BEST] - 1), pool.scalars[CEILING] - 1))


@interface.dominates.register
def dominates(context: Context, label: Ints, other: Ints) -> bool:
    """With as much credit, `label` can copy any completion of `other`, if need be with a delay."""
    problem, cost, delay = context.lr.problem, label[COST], 0
    if cost > other[COST]:
        return False
    if problem.in_sequence:  # a bound then holds only after the label's last job
        return bool(cost < other[COST] or label[BOUND] <= other[BOUND])
    if problem.rules & DOMINANCE == 0:
        return agree(label, other, context.free, len(label))
    for field in range(context.credit, len(label)):
        if label[field] < other[field]:
            return False
    for field in range(context.free, context.credit):
        delay = max(delay, label[field] - other[field])
    for job in range(len(problem.weight) if delay else 0):
        cost += delay * problem.weight[job] * is_unfinished(label, job)
    return bool(cost <= other[COST])

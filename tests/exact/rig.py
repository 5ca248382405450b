"""Drive the parts of the exact search directly.

A search that already holds the optimum cannot lose it, so a false rule would go unseen. These
rigs pretend that the incumbent is one above the optimum: every rule then prunes as hard as it
ever may, and the search must still find the optimum.
"""

import random

import numpy as np

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.incumbent import Incumbent
from bnb.exact.passes import Pass
from bnb.exact.problem import reduce
from bnb.exact.proposal import set_prices
from bnb.exact.relaxation import FLUID
from bnb.exact.rules import ALL
from bnb.exact.sizing import relax
from bnb.exact.tuning import Tuner
from instances import Control
from tests.cases import make


def reduced(instance, rules=ALL):
    """The kernels' problem, and the size of its unit of cost."""
    jobs, families = instance.jobs, instance.families
    problem, units = reduce(
        [job.release for job in jobs],
        [job.volume for job in jobs],
        [families.index(job.family) for job in jobs],
        instance.capacity,
        instance.processing_time,
        rules,
    )
    return problem, units.time * units.volume


def rigged(instance, best, rules=ALL, shift=0, threads=1, slack=1):
    """Bounds whose incumbent seems to cost `slack` more than `best`, and the unit of cost."""
    problem, unit = reduced(instance, rules)
    incumbent, budget = Incumbent.quick(problem), Budget(Control(threads=threads))
    incumbent.cost, incumbent.bound = best // unit + slack, 0
    bounds = Bounds(relax(problem, budget), incumbent, budget)
    if shift != FLUID:
        bounds.refine(shift)
    return bounds, unit


def scramble_prices(bounds, seed):
    """Any prices must give valid bounds, not only the ones that tuning would choose."""
    r, rng = bounds.relaxation, np.random.default_rng(seed)
    size = (r.problem.capacity * r.problem.p << r.scale.up >> r.scale.down) // rng.choice(
        [1, 10]
    ) + 1
    rents = rng.integers(0, size // r.problem.p + 2, len(r.grid.after))
    prizes = rng.integers(-size, size, len(r.problem.volume))
    set_prices(
        r, np.concatenate([rents if len(r.problem.first) > 2 else rents[:0], prizes], dtype=float)
    )


def search(bounds, first_width=1):
    """The cost that tuning, eliminating and ever wider passes end with."""
    incumbent, tuner, width = bounds.incumbent, Tuner(bounds), first_width
    while not incumbent.proved:
        tuner.tune(5000)
        if not incumbent.proved:
            bounds.eliminate()
            bounds.evaluate()
        if not incumbent.proved:
            Pass(bounds.relaxation, bounds.frontier, incumbent, bounds.budget, width).run()
        width *= 2
    bounds.budget.close()
    return incumbent.cost


def crowded(seed, jobs, oversize=False):
    """More work than the reactor can keep up with, so that credit and its tags matter."""
    rng = random.Random(seed)
    capacity, p = rng.choice([6, 10, 20, 100]), rng.choice([1, 2, 5, 10])
    families, span = rng.choice([1, 1, 2, 3]), jobs * p * rng.randint(1, 4) // 6
    smallest = rng.choice([1, capacity // 4, capacity // 2])
    largest = capacity * 2 if oversize else capacity
    rows = [
        (rng.randint(0, span), rng.randint(smallest, largest), rng.randint(1, families))
        for _ in range(jobs)
    ]
    return make(*rows, capacity=capacity, processing_time=p)

"""Drive the parts of the exact search directly.

A search that already holds the optimum cannot lose it, so a false rule would go unseen. These
rigs pretend that the incumbent is one above the optimum: every rule then prunes as hard as it
ever may, and the search must still find the optimum.
"""

import random

import numpy as np

from bnb.exact.adapter import Adapter
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.problem.reduced import reduce_jobs
from bnb.exact.problem.rules import ALL
from bnb.exact.relaxation.sizing import relax
from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.labelling.passes import Pass
from instances import Control
from tests.cases import make


def reduced(instance, rules=ALL):
    """The kernels' problem, and the size of its unit of cost."""
    problem, units = reduce_jobs(instance, rules=rules)
    return problem, units.time * units.volume


def rigged(instance, best, rules=ALL, shift=0, threads=1, slack=1):
    """A dual whose incumbent seems to cost `slack` more than `best`, and the unit of cost."""
    problem, unit = reduced(instance, rules)
    incumbent, budget = greedy_incumbent(problem), Budget(Control(threads=threads))
    incumbent.cost, incumbent.bound = best // unit + slack, 0
    adapter = Adapter(relax(problem, budget), budget)
    if shift != FLUID:
        adapter.use_cells(shift)
    return Dual(adapter, incumbent, budget), unit


def scramble_multipliers(dual, seed):
    """Any multipliers must give valid bounds, not only the ones that tuning would choose."""
    lr, rng = dual.problem.lr, np.random.default_rng(seed)
    batch_cost = dual.problem.typical_cost << lr.scale.up >> lr.scale.down
    size = batch_cost // rng.choice([1, 10]) + 1
    ticks = rng.integers(0, size // lr.problem.p + 2, dual.problem.multipliers().nonnegative)
    jobs = rng.integers(-size, size, len(lr.problem.volume))
    dual.problem.set_multipliers(np.concatenate([ticks, jobs], dtype=float))


def new_pass(dual, width, patience=1):
    dual.evaluate()
    return Pass(dual.problem, dual.frontier, dual.incumbent, dual.budget, width, patience)


def search(dual, first_width=1, tuning=True):
    """The cost that ever wider passes end with, and tuning and eliminating between them."""
    incumbent, tuner, width = dual.incumbent, Tuner(dual), first_width
    while not incumbent.proved:
        if tuning:
            tuner.tune(5000)
            if not incumbent.proved:
                dual.eliminate()
        if not incumbent.proved:
            new_pass(dual, width).run()
        width *= 2
    dual.budget.close()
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

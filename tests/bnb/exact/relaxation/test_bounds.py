"""Every kind of table, with any multipliers, against exhaustive search."""

import numpy as np
import pytest

from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.labelling.layers import SAVED, SAVED_HISTORY, advance
from bnb.exact.search.labels import BEST_ORIGIN, NEVER
from tests.bnb.exact.rig import new_pass, rigged, scramble_multipliers, search
from tests.bnb.exact.samples import SHIFTS, medium, small
from tests.cases import make
from tests.exhaustive import optimum

# The job of 2 waits to the end, so that those of 16 and 14 fill two batches exactly. After the
# second batch the credit is 16, which is past the last cell of the tables.
HOARD = [(0, 14, 1), (0, 2, 1), (1, 16, 1), (2, 14, 1)]
HOARDS = {"alone": HOARD, "and another family": [*HOARD, (2, 1, 2)]}


@pytest.mark.parametrize("tables", SHIFTS)
def test_any_multipliers_keep_the_optimum(tables):
    for seed, (instance, best) in enumerate(small() + medium()):
        dual, unit = rigged(instance, best, shift=SHIFTS[tables])
        scramble_multipliers(dual, seed)
        dual.evaluate()
        assert dual.incumbent.bound * unit <= best, instance
        dual.eliminate()
        assert search(dual, first_width=8) * unit == best, instance


@pytest.mark.parametrize("tables", SHIFTS)
def test_tuned_bound_and_narrow_pass_never_exceed_the_optimum(tables):
    for instance, best in small() + medium():
        dual, unit = rigged(instance, best, shift=SHIFTS[tables], slack=best)
        Tuner(dual).tune(30_000)
        new_pass(dual, 1).run()
        assert dual.incumbent.bound * unit <= best <= dual.incumbent.cost * unit, instance


@pytest.mark.parametrize("wild", [np.nan, np.inf, -np.inf, 1e300, 1e6])
@pytest.mark.parametrize("tables", ["fluid", "exact cells"])
def test_no_floating_point_accident_gives_a_false_bound(tables, wild):
    for instance, best in small()[::5]:
        dual, unit = rigged(instance, best, shift=SHIFTS[tables], slack=best)
        dual.problem.set_multipliers(np.full_like(dual.problem.multipliers().values, wild))
        dual.evaluate()
        assert dual.incumbent.bound * unit <= best, instance


def move_frontier(dual, depth):
    """Put the frontier after `depth` layers of a complete pass."""
    walk, frontier = new_pass(dual, 1024), dual.frontier
    for _ in range(depth + 1):
        advance(walk.context, walk.pool, walk.layers, 10**9, NEVER, 0)
    assert walk.pool.scalars[BEST_ORIGIN] == -1
    frontier.labels = walk.layers.checkpoint[: walk.layers.scalars[SAVED]]
    frontier.history = walk.layers.history[: walk.layers.scalars[SAVED_HISTORY]]


@pytest.mark.parametrize("depth", range(4))
@pytest.mark.parametrize("rows", HOARDS)
def test_credit_beyond_the_tables(rows, depth):
    instance = make(*HOARDS[rows], capacity=15, processing_time=1)
    best = optimum(instance)
    assert best == {"alone": 68, "and another family": 71}[rows]
    for seed in range(10):
        dual, _ = rigged(instance, best)
        assert dual.problem.lr.tables.width == 16
        if seed:
            scramble_multipliers(dual, seed)
        move_frontier(dual, depth)
        assert search(dual, first_width=64) == best

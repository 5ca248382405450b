"""The figures that docs/exact-search.md works out by hand are those of the program."""

from pathlib import Path

import numpy as np
import pytest

from bnb.exact.branching.fields import COST
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search.labelling.layers import advance
from bnb.exact.search.labels import BOUND, NEVER, SIZE
from tests.bnb.exact.rig import new_pass, reduced, rigged
from tests.cases import make
from tests.exhaustive import optimum

PAGE = (Path(__file__).parents[3] / "docs" / "exact-search.md").read_text(encoding="utf-8")
INSTANCE = make((0, 6, 1), (0, 7, 1), (1, 7, 1), (0, 5, 2), capacity=10, processing_time=1)


def evaluated(ticks, shift=FLUID):
    """With an incumbent too poor to prune anything."""
    dual, _ = rigged(INSTANCE, 100, shift=shift)
    values = np.zeros_like(dual.problem.multipliers().values)
    values[: len(ticks)] = np.array(ticks) << dual.problem.lr.scale.up
    dual.problem.set_multipliers(values)
    dual.evaluate()
    return dual


def test_the_first_schedule_and_the_optimum():
    assert greedy_incumbent(reduced(INSTANCE)[0]).cost == 42
    assert optimum(INSTANCE) == 41


@pytest.mark.parametrize(
    ("ticks", "shift", "bound"), [([10, 5], FLUID, 38), ([0], FLUID, 28), ([10, 5], 0, 41)]
)
def test_the_bound_at_the_root(ticks, shift, bound):
    dual = evaluated(ticks, shift)
    assert (dual.frontier.labels[0, COST], dual.incumbent.bound) == (-7, bound)


def test_each_layer_below_the_best_label():
    dual = evaluated([10, 5])
    for cost, expected in ((18, [41, 42, 48]), (36, [41, 49])):
        walk = new_pass(dual, 16)
        for solo in (0, -1):  # open a layer, and then expand it
            advance(walk.context, walk.pool, walk.layers, 10**9, NEVER, solo)
        labels = walk.pool.labels[: walk.pool.scalars[SIZE]]
        assert set(labels[:, COST]) == {cost}
        assert sorted(map(dual.problem.cost_at_least, labels[:, BOUND])) == expected
        assert all(f"= **{bound}**" in PAGE for bound in expected)
        dual.frontier.labels = labels[[labels[:, BOUND].argmin()]]

"""Paths of the search that random instances seldom take, each reached on purpose."""

import pytest

from bnb.exact import passes
from bnb.exact.labels import BEST_ORIGIN, CEILING, DROPPED, NEVER
from bnb.exact.layers import NEXT, SAVED, SAVED_HISTORY, advance
from bnb.exact.passes import Pass
from bnb.exact.relaxation import FLUID
from tests.cases import known, make
from tests.exact.rig import rigged, scramble_prices, search
from tests.exhaustive import optimum

SMALL = [(case.instance, case.best) for case in known("small").values()]

# The job of 2 waits to the end, so that those of 16 and 14 fill two batches exactly. After the
# second batch the credit is 16, which is past the last cell of the tables.
HOARD = [(0, 14, 1), (0, 2, 1), (1, 16, 1), (2, 14, 1)]
HOARDS = {"alone": HOARD, "and another family": [*HOARD, (2, 1, 2)]}


def new_pass(bounds, width):
    bounds.evaluate()
    return Pass(bounds.relaxation, bounds.frontier, bounds.incumbent, bounds.budget, width)


def move_frontier(bounds, depth):
    """Put the frontier after `depth` layers of a complete pass."""
    walk, frontier = new_pass(bounds, 1024), bounds.frontier
    for _ in range(depth + 1):
        advance(walk.r, frontier.layout, walk.pool, walk.desk, walk.layers, 10**9, NEVER, 0)
    assert walk.pool.tally[BEST_ORIGIN] == -1
    frontier.labels = walk.layers.checkpoint[: walk.layers.tally[SAVED]]
    frontier.history = walk.layers.history[: walk.layers.tally[SAVED_HISTORY]]


@pytest.mark.parametrize("depth", range(4))
@pytest.mark.parametrize("rows", HOARDS)
def test_credit_beyond_the_tables(rows, depth):
    instance = make(*HOARDS[rows], capacity=15, processing_time=1)
    best = optimum(instance)
    assert best == {"alone": 68, "and another family": 71}[rows]
    for seed in range(10):
        bounds, _ = rigged(instance, best)
        assert bounds.relaxation.tables.width == 16
        if seed:
            scramble_prices(bounds, seed)
        move_frontier(bounds, depth)
        assert search(bounds, first_width=64) == best


def test_labels_lost_for_lack_of_steps_limit_the_bound():
    starved = 0
    for instance, best in SMALL:
        bounds, unit = rigged(instance, best, shift=FLUID)
        walk = new_pass(bounds, 64)
        walk.desk = walk.desk._replace(most_steps=1)
        walk.run()
        starved += walk.starved
        assert bounds.incumbent.bound * unit <= best, instance
    assert starved


def test_labels_that_another_thread_loses_limit_the_bound(monkeypatch):
    monkeypatch.setattr(passes, "SHARED_LAYER", 0)
    starved = 0
    for instance, best in SMALL:
        bounds, unit = rigged(instance, best, shift=FLUID, threads=2)
        walk = new_pass(bounds, 64)
        pool, desk = walk.workers[1]
        walk.workers[1] = pool, desk._replace(most_steps=1)
        walk.run()
        bounds.budget.close()
        starved += walk.starved
        assert bounds.incumbent.bound * unit <= best, instance
    assert starved


@pytest.mark.parametrize("threads", [1, 2])
def test_labels_turned_away_from_the_start_limit_no_bound(threads, monkeypatch):
    """A layer's first ceiling must never be below the least bound that the pass has lost."""
    monkeypatch.setattr(passes, "SHARED_LAYER", 0)
    ceilings = []

    def watching(r, layout, pool, desk, layers, work, nodes, solo):
        advance(r, layout, pool, desk, layers, work, nodes, min(solo, 0))
        if solo >= 0 and layers.tally[NEXT] == 0 and pool.tally[CEILING] < NEVER:
            ceilings.append(pool.tally[CEILING] - pool.tally[DROPPED])

    monkeypatch.setattr(passes, "advance", watching)
    for instance, best in SMALL:
        bounds, unit = rigged(instance, best, shift=FLUID, threads=threads, slack=best)
        new_pass(bounds, 2).run()
        bounds.budget.close()
        assert bounds.incumbent.bound * unit <= best, instance
    assert min(ceilings) > 0


def test_labels_lost_for_lack_of_room_limit_the_bound():
    cramped = 0
    for instance, best in SMALL:
        bounds, unit = rigged(instance, best, shift=FLUID)
        bounds.frontier.layout = bounds.frontier.layout._replace(most_credit=0)
        new_pass(bounds, 64).run()
        cramped += bounds.frontier.room > 1
        assert bounds.incumbent.bound * unit <= best, instance
    assert cramped

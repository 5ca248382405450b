"""Each way in which a pass can lose a label, reached on purpose."""

import pytest

from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search.labelling import passes
from bnb.exact.search.labelling.layers import NEXT, advance
from bnb.exact.search.labels import CEILING, DROPPED, KEY, NEVER
from tests.bnb.exact.rig import new_pass, rigged
from tests.bnb.exact.samples import medium
from tests.cases import known

SMALL = [(case.instance, case.best) for case in known("small").values()]


def test_labels_lost_for_lack_of_steps_limit_the_bound():
    too_slow = 0
    for instance, best in SMALL:
        dual, unit = rigged(instance, best, shift=FLUID)
        walk = new_pass(dual, 64)
        walk.pool = walk.pool._replace(most_steps=1)
        walk.run()
        too_slow += walk.too_slow
        assert dual.incumbent.bound * unit <= best, instance
    assert too_slow


def test_labels_that_another_thread_loses_limit_the_bound(monkeypatch):
    monkeypatch.setattr(passes, "SHARED_LAYER", 0)
    too_slow = 0
    for instance, best in SMALL:
        dual, unit = rigged(instance, best, shift=FLUID, threads=2)
        walk = new_pass(dual, 64)
        context, pool = walk.workers[1]
        walk.workers[1] = context, pool._replace(most_steps=1)
        walk.run()
        dual.budget.close()
        too_slow += walk.too_slow
        assert dual.incumbent.bound * unit <= best, instance
    assert too_slow


@pytest.mark.parametrize("threads", [1, 2])
def test_labels_turned_away_from_the_start_limit_no_bound(threads, monkeypatch):
    """A layer's first ceiling must never be below the least bound that the pass has lost."""
    monkeypatch.setattr(passes, "SHARED_LAYER", 0)
    ceilings = []

    def watching(context, pool, layers, work, nodes, solo):
        advance(context, pool, layers, work, nodes, min(solo, 0))
        if solo >= 0 and layers.scalars[NEXT] == 0 and pool.scalars[CEILING] < NEVER:
            ceilings.append(pool.scalars[CEILING] - pool.scalars[DROPPED])

    monkeypatch.setattr(passes, "advance", watching)
    for instance, best in SMALL:
        dual, unit = rigged(instance, best, shift=FLUID, threads=threads, slack=best)
        new_pass(dual, 2).run()
        dual.budget.close()
        assert dual.incumbent.bound * unit <= best, instance
    assert min(ceilings) > 0


def test_labels_lost_for_lack_of_room_limit_the_bound():
    too_long = 0
    for instance, best in SMALL:
        dual, unit = rigged(instance, best, shift=FLUID)
        context = dual.problem.context
        dual.problem.context = context._replace(layout=context.layout._replace(most_credit=0))
        new_pass(dual, 64).run()
        too_long += dual.problem.label_room > 1
        assert dual.incumbent.bound * unit <= best, instance
    assert too_long


def test_a_pass_that_narrows_to_its_beam_has_the_same_frontier_and_a_valid_bound():
    saved = 0
    for instance, best in medium():
        duals = []
        for beam in (16, 1):
            dual, unit = rigged(instance, best, slack=10**4)
            dual.evaluate()
            passes.Pass(
                dual.problem, dual.frontier, dual.incumbent, dual.budget, 16, beam=beam
            ).run()
            assert dual.incumbent.bound * unit <= best, instance
            duals.append(dual)
        wide, narrow = duals
        assert wide.frontier.labels[:, :KEY].tolist() == narrow.frontier.labels[:, :KEY].tolist()
        saved += wide.budget.nodes - narrow.budget.nodes
    assert saved > 0

"""The core and the plunge work on copies, and must leave the proof alone."""

import pytest

from bnb.exact.search import plunge
from bnb.exact.search.dual import core, tuner
from bnb.exact.search.dual.tuner import Tuner
from tests.bnb.exact.rig import rigged, search
from tests.bnb.exact.samples import SHIFTS, medium


@pytest.mark.parametrize("tables", ["exact cells", "cells of 8"])
def test_tuning_on_a_core_keeps_the_optimum(tables, monkeypatch):
    """These cores often hold no optimum, so a bound taken from one would be false."""
    monkeypatch.setattr(tuner, "CORE_WORK", 0)
    monkeypatch.setattr(core, "FEWEST", 1)
    ascend, tuned = tuner.ascend, []
    monkeypatch.setattr(tuner, "ascend", lambda *given: tuned.append(given[0]) or ascend(*given))
    for instance, best in medium():
        dual, unit = rigged(instance, best, shift=SHIFTS[tables])
        Tuner(dual).tune(30_000)
        assert dual.incumbent.bound * unit <= best, instance
        assert search(dual, first_width=8) * unit == best, instance
    assert any(scratch.incumbent.bound == scratch.incumbent.cost for scratch in tuned)


def test_a_plunge_finds_schedules_and_leaves_the_bounds_as_they_were(monkeypatch):
    monkeypatch.setattr(plunge, "FOLLOWED", 1)
    monkeypatch.setattr(plunge, "LAYERS", 1)
    found = 0
    for instance, best in medium():
        dual, unit = rigged(instance, best)
        dual.evaluate()
        bound, base = dual.incumbent.bound, dual.problem.lr.tables.base.copy()
        plunge.plunge(dual, 5000)
        found += dual.incumbent.cost * unit == best
        assert dual.incumbent.bound == bound, instance
        assert (dual.problem.lr.tables.base == base).all(), instance
        assert search(dual, first_width=8) * unit == best, instance
    assert 0 < found < len(medium())

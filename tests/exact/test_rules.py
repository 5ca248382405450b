"""Every rule and bound of the exact search, against exhaustive search."""

import numpy as np
import pytest

from bnb.exact import core, passes, plunge, rules, sweeps, tuning
from bnb.exact.budget import Budget
from bnb.exact.incumbent import Incumbent
from bnb.exact.proposal import set_prices
from bnb.exact.prover import prove
from bnb.exact.quick import fluid_bound, lone_bound
from bnb.exact.relaxation import FLUID
from bnb.exact.tuning import Tuner
from instances import Control, generate
from tests.exact.rig import reduced, rigged, scramble_prices, search
from tests.exact.samples import medium, small, switched

RULES = ["TWINS", "COVERED", "RESIDUE", "DOMINANCE", "ELIMINATION", "FRONTIER"]
SETTINGS = switched(RULES)
SHIFTS = {"fluid": FLUID, "exact cells": 0, "cells of 2": 1, "cells of 8": 3}


@pytest.mark.parametrize("setting", SETTINGS)
def test_no_rule_loses_the_optimum(setting):
    for instance, best in small() + medium():
        bounds, unit = rigged(instance, best, SETTINGS[setting])
        assert search(bounds) * unit == best, instance


def test_dominance_keeps_the_optimum_among_poor_labels():
    """A tight incumbent would prune the labels that a false dominance prefers."""
    for instance, best in small() + medium():
        bounds, unit = rigged(instance, best, shift=FLUID, slack=best)
        assert search(bounds, first_width=4096) * unit == best, instance


@pytest.mark.parametrize("tables", SHIFTS)
def test_any_prices_keep_the_optimum(tables):
    for seed, (instance, best) in enumerate(small() + medium()):
        bounds, unit = rigged(instance, best, shift=SHIFTS[tables])
        scramble_prices(bounds, seed)
        bounds.evaluate()
        assert bounds.incumbent.bound * unit <= best, instance
        bounds.eliminate()
        assert search(bounds, first_width=8) * unit == best, instance


@pytest.mark.parametrize("tables", SHIFTS)
def test_tuned_bound_and_narrow_pass_never_exceed_the_optimum(tables):
    for instance, best in small() + medium():
        bounds, unit = rigged(instance, best, shift=SHIFTS[tables], slack=best)
        Tuner(bounds).tune(30_000)
        passes.Pass(bounds.relaxation, bounds.frontier, bounds.incumbent, bounds.budget, 1).run()
        assert bounds.incumbent.bound * unit <= best <= bounds.incumbent.cost * unit, instance


@pytest.mark.parametrize("wild", [np.nan, np.inf, -np.inf, 1e300, 1e6])
@pytest.mark.parametrize("tables", ["fluid", "exact cells"])
def test_no_floating_point_accident_gives_a_false_bound(tables, wild):
    for instance, best in small()[::5]:
        bounds, unit = rigged(instance, best, shift=SHIFTS[tables], slack=best)
        r = bounds.relaxation
        set_prices(r, np.full(len(r.grid.after) + len(r.problem.volume), wild))
        bounds.evaluate()
        assert bounds.incumbent.bound * unit <= best, instance


@pytest.mark.parametrize("bound", [fluid_bound, lone_bound])
def test_first_bounds_never_exceed_the_optimum(bound):
    for instance, best in small() + medium():
        problem, unit = reduced(instance)
        assert bound(problem) * unit <= best, instance


@pytest.mark.parametrize("tables", ["exact cells", "cells of 8"])
def test_tuning_on_a_core_keeps_the_optimum(tables, monkeypatch):
    """These cores often hold no optimum, so a bound taken from one would be false."""
    monkeypatch.setattr(tuning, "DEAR_ROUND", 0)
    monkeypatch.setattr(core, "FEWEST", 1)
    ascend, tuned = tuning.ascend, []
    monkeypatch.setattr(tuning, "ascend", lambda *given: tuned.append(given[0]) or ascend(*given))
    for instance, best in medium():
        bounds, unit = rigged(instance, best, shift=SHIFTS[tables])
        Tuner(bounds).tune(30_000)
        assert bounds.incumbent.bound * unit <= best, instance
        assert search(bounds, first_width=8) * unit == best, instance
    assert any(likeness.incumbent.bound == likeness.incumbent.cost for likeness in tuned)


def test_a_plunge_finds_schedules_and_leaves_the_bounds_as_they_were(monkeypatch):
    monkeypatch.setattr(plunge, "FOLLOWED", 1)
    monkeypatch.setattr(plunge, "LAYERS", 1)
    found = 0
    for instance, best in medium():
        bounds, unit = rigged(instance, best)
        bounds.evaluate()
        bound, base = bounds.incumbent.bound, bounds.relaxation.tables.base.copy()
        plunge.plunge(bounds, 5000)
        found += bounds.incumbent.cost * unit == best
        assert bounds.incumbent.bound == bound, instance
        assert (bounds.relaxation.tables.base == base).all(), instance
        assert search(bounds, first_width=8) * unit == best, instance
    assert 0 < found < len(medium())


def test_threads_keep_the_optimum(monkeypatch):
    monkeypatch.setattr(passes, "SHARED_LAYER", 1)
    monkeypatch.setattr(sweeps, "SHARED_CELLS", 0)
    monkeypatch.setattr(sweeps, "CELLS_PER_CALL", 50_000)
    for instance, best in medium():
        bounds, unit = rigged(instance, best, threads=3, slack=best // 20 + 1)
        assert search(bounds, first_width=4) * unit == best, instance


@pytest.mark.parametrize("name", [*RULES, "CORE"])
def test_each_switch_changes_the_search(name):
    """A switch that did nothing would make the tests above prove less than they seem to."""

    def work(switched_on):
        budget = Budget(Control())
        for instance in generate("J25/F1/B/F", count=3) + generate("J25/F2/M/F", count=3):
            prove(Incumbent.quick(reduced(instance, switched_on)[0]), budget)
        return budget.work

    assert work(rules.ALL) != work(rules.ALL & ~getattr(rules, name))

"""The core works on a copy, and must leave the proof alone."""

import numpy as np
import pytest

from bnb.exact.general.adapter import Adapter
from bnb.exact.general.parts import Part
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual import core, tuner
from bnb.exact.search.dual.bundle import move_centre, new_bundle
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.interface import MultiplierVector
from instances import Control, Instance, Job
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


def test_multipliers_that_keep_moving_one_way_get_longer_steps():
    bundle = new_bundle(MultiplierVector(np.zeros(3), np.ones(3, np.float32), 0))
    for turn in range(10):
        bundle.trial[:] = bundle.centre + np.array([5, 5 * (-1) ** turn, 0])
        move_centre(bundle, 100 - turn)
    steady, wavering, still = bundle.stretch
    assert steady > 10 * wavering > 10 * still > 0
    assert (bundle.centre.tolist(), bundle.shortfall) == ([50, 0, 0], 91)


def test_a_relaxation_without_any_start_can_be_tuned(monkeypatch):
    """Every batch is shorter than a tick here, so the core is empty too."""
    monkeypatch.setattr(tuner, "CORE_WORK", 0)
    jobs = [Job(str(j), 0, 421 + 13 * j, str(j % 3), 1, 20 + j) for j in range(3)]
    part, budget = Part(Instance(jobs, 10), range(3)), Budget(Control())
    adapter = Adapter(part.problem, part.incumbent.solution, budget, ticks=4)
    assert len(adapter.lr.starts) == 0
    bound = part.incumbent.bound
    Tuner(Dual(adapter, part.incumbent, budget)).tune(10_000)
    assert part.incumbent.bound == bound < part.incumbent.cost

"""What elimination learns from the reactor's idle time, and what the residue learns from that."""

import pytest

from bnb.exact.search.dual.tuner import Tuner
from tests.bnb.exact.rig import rigged, scramble_multipliers, search
from tests.bnb.exact.samples import SHIFTS, medium


@pytest.mark.parametrize("tuned", [False, True])
@pytest.mark.parametrize("tables", SHIFTS)
def test_idle_time_and_the_beat_keep_the_optimum(tables, tuned):
    idle_time_counted = beat_counted = 0
    for seed, (instance, best) in enumerate(medium()):
        dual, unit = rigged(instance, best, shift=SHIFTS[tables])
        if not tuned:
            scramble_multipliers(dual, seed)
        Tuner(dual).tune(20_000 * tuned)
        with_it, without = (
            mark(dual.frontier.labels, dual.margins)
            for mark in (dual.problem.useful_starts, dual.problem.core_starts)
        )
        assert not (with_it & ~without).any()
        idle_time_counted += (without & ~with_it).any()
        dual.eliminate()
        lr = dual.problem.lr
        beat_counted += (
            lr.problem.p > 1 and lr.starts.off_beat + lr.problem.p < lr.grid.last_release
        )
        assert search(dual, first_width=64, tuning=False) * unit == best, instance
    assert idle_time_counted
    assert beat_counted

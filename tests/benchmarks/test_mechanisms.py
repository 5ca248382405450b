"""The benchmark of mechanisms switches what it says it does."""

from functools import cache

import pytest

from benchmarks.mechanisms import ALL_ON, CHANGES, solve_with
from instances import generate

SETS = ("J16/F6/B/F", "J33/F2/B/F", "J50/F2/M/F", "J50/F2/B/A", "J50/F2/B/F", "J60/F3/B/A")
SETS += ("J50/F1/B/F",)  # its ties make the tuning stall, and the frontier split


@cache
def solved(change, name):
    return solve_with(change, generate(name, 1)[0], 200_000_000)


@pytest.mark.parametrize("change", [change for change in CHANGES if change != ALL_ON])
def test_each_change_alters_the_search_and_not_the_optimum(change):
    for name in SETS:
        run, usual = solved(change, name), solved(ALL_ON, name)
        assert run.bound <= usual.bound == usual.objective <= run.objective
        if run.work != usual.work:
            return
    pytest.fail("the work is the same")

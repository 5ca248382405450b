"""Whatever a certificate of a general instance holds, the verifier keeps to its time and memory."""

from dataclasses import replace
from itertools import count
from math import inf

import pytest

from instances import Instance, Job, generate
from instances.verifier import limits
from instances.verifier.general.group import Group
from instances.verifier.general.paths import table_rows
from tests.instances.verifier.test_limits import attempt, whole

# With the longer job first they would cost 2 * 10**9 + 1 more.
LONG = Instance([Job("a", 0, 6, "a", 10**9, 3), Job("b", 0, 5, "b", 10**9 + 1, 1)], 10)
BEST = 5 * 10**9 + 1


@pytest.mark.parametrize("splitting", [True, False])
@pytest.mark.parametrize("tick", [0, -1, 1, 10**9, 10**50, 0.5, "1"])
def test_any_tick_is_made_affordable(tick, splitting):
    instance = replace(LONG, splitting=splitting)
    hints = whole(instance, [{"jobs": [2**62, -(2**62)], "ticks": [2**62]}], tick=tick)
    assert [attempt(instance, b, hints).answer for b in (BEST, BEST + 1)] == ["verified", "refuted"]


def test_ticks_grow_with_the_kinds():
    ticks = [limits.affordable_tick(3, 29_999, kinds) for kinds in (1, 200, 201, 10**5)]
    assert ticks == [3, 3, 4, 1500]


@pytest.mark.parametrize(("jobs", "fits"), [(12, True), (20, False), (500, False)])
def test_a_giant_family_gets_no_paths(jobs, fits):
    """Each job is heavier than the older ones, so any set of them can finish."""
    group = Group(Instance([Job(j, j, 30, "a", weight=j + 1) for j in range(jobs)]), range(jobs))
    most, unlimited = limits.affordable_rows(100, is_int64=True), limits.Limits(inf)
    assert bool(table_rows(group, most, unlimited)) == fits
    assert not table_rows(group, limits.affordable_rows(10**6, is_int64=False), unlimited)


@pytest.mark.parametrize("name", ["J60/F1/S/F/R2/P/W", "J60/F1/S/F/R2/P/W/N"])
@pytest.mark.parametrize("looks", [10, 3000])
def test_the_time_limit_holds_at_any_point(monkeypatch, name, looks):
    """The clock gains a microsecond each time that it is read."""
    instance, clock = generate(name, 1)[0], count()
    monkeypatch.setattr(limits, "perf_counter", lambda: next(clock) / 1e6)
    hints = whole(instance, [{"ticks": [1] * 99}], tick=1)
    found = attempt(
        instance, 3 * Group(instance, range(60)).simple_bound(), hints, time_limit=looks / 1e6
    )
    assert (found.answer, "time limit" in found.reason) == ("undecided", True)
    assert next(clock) <= looks + 2


def test_no_more_reactors_are_used_than_there_can_be_batches():
    instance, best = replace(LONG, reactors=10**6), 4 * 10**9 + 1
    assert [attempt(instance, b).answer for b in (best, best + 1)] == ["verified", "refuted"]

"""Whatever a certificate holds, the verifier keeps to its time and its memory."""

from itertools import count
from math import inf

import pytest

from instances import Certificate, InputError, generate, sample, verify
from instances.verifier import hints, limits
from instances.verifier.group import Group
from instances.verifier.starts import Grid
from tests.cases import make
from tests.instances.verifier.cases import poor_schedule

HARD = generate("J50/F2/B/F", 1)[0]  # its optimum is 416356, which needs good hints


def attempt(instance, bound, hints=None, **options):
    return verify(instance, Certificate(bound, poor_schedule(instance), hints), **options)


def whole(instance, steps, **more):
    return [{"jobs": [*range(len(instance.jobs))], "bound": 0, "steps": steps, **more}]


@pytest.mark.parametrize("looks", [1, 300, 3000, 6000])
def test_the_time_limit_holds_at_any_point(monkeypatch, looks):
    """The clock gains a microsecond each time that it is read."""
    clock = count()
    monkeypatch.setattr(limits, "perf_counter", lambda: next(clock) / 1e6)
    found = attempt(HARD, 416356, time_limit=looks / 1e6)
    assert (found.answer, "time limit" in found.reason) == ("undecided", True)
    assert next(clock) <= looks + 2


def test_progress_is_told_and_may_interrupt():
    told = []

    def progress(doing):
        told.append(doing)
        if "step" in doing:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        attempt(HARD, 416356, progress=progress)
    assert told[0] == "the start, after 0 labels"
    assert told[-1].startswith("step 1 of 1, after ")


def test_memory_is_watched(monkeypatch):
    monkeypatch.setattr(limits, "MEMORY", 1_000_000)
    monkeypatch.setattr(limits, "_LEAST_GROWTH", -50_000_000)
    assert "would pass the memory limit of 0.001 GB" in attempt(HARD, 416356).reason


def test_too_many_starts_are_not_even_listed():
    instance = make((0, 20_000, "a"), (1, 3, "b"), capacity=1, processing_time=2)
    assert "memory limit" in attempt(instance, 800_100_000).reason


def test_cells_grow_until_the_tables_fit():
    rows = [(0, 6 * 10**11 + 1, "a"), (0, 7 * 10**11, "a"), (0, 5 * 10**11, "b")]
    group = Group(make(*rows, capacity=10**12), range(3))
    starts = Grid(group, limits.Limits(60)).starts
    assert limits.affordable_cell(1, group, starts) == 2**22
    assert limits.affordable_cell(10**9, group, starts) == 10**9


@pytest.mark.parametrize(
    "given",
    [
        whole(sample(), [{}] * (hints.MAX_STEPS + 1)),
        whole(sample(), [{"ticks": [2**62] * 9}], times=[*range(2, 92, 10)]),
        whole(sample(), [{"jobs": [2**62, -(2**62)] * 6, "cell": 1, "eliminate": True}]),
        whole(sample(), [{"ticks": [10**5000]}], times=[2]),
        whole(sample(), [{"cell": 1}], scale=2**63),
        [whole(sample(), [])[0]] * 100_000,
    ],
    ids=["steps", "times", "jobs", "digits", "scale", "groups"],
)
def test_enormous_hints_change_no_answer_on_the_sample(given):
    assert attempt(sample(), 7942, given).answer == "verified"
    assert attempt(sample(), 7943, given).answer == "refuted"


def test_thousands_of_jobs_have_their_simple_bound_and_no_room_for_tables():
    instance = make(*[(j, 50, j % 3) for j in range(5000)])
    group = Group(instance, range(5000))
    bound = group.simple_bound() * group.cost_unit
    assert bound > 100 * sum(job.volume * 10 for job in instance.jobs)
    assert attempt(instance, bound).verified
    assert "memory limit" in attempt(instance, bound + 1000, time_limit=inf).reason


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"time_limit": float("nan")}, {"progress": "yes"}]
)
def test_bad_arguments_are_refused(options):
    with pytest.raises(InputError, match="must be a"):
        attempt(sample(), 0, **options)

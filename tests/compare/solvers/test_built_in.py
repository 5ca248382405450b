"""Behaviour that every built-in solver shows through the runner."""

from dataclasses import replace

import pytest

from compare import Verdict, cross_check, solve
from compare.solvers.registry import BUILT_IN, COLD_ONLY
from instances import InputError, Instance, Job, Status, Stop, check, generate
from tests.cases import make

# Each answer is argued, and so plain that the thesis's procedures find it too.
PLAIN = {
    # It starts at its release: 30 * 10.
    "one job": (make((7, 30, 1)), 300),
    # Both fit in one batch: (40 + 60) * 10.
    "a shared batch": (make((0, 40, 1), (0, 60, 1)), 1000),
    # Families cannot mix, and the larger goes first: 60 * 10 + 40 * 20.
    "two families": (make((0, 40, 1), (0, 60, 2)), 1400),
    # Waiting costs 1 * 11 + 99 * 10; starting at once costs 1 * 10 + 99 * 19.
    "worth waiting": (make((0, 1, 1), (1, 99, 1)), 1001),
    # The second is released long after the first is done: 2 * 50 * 10.
    "idle between": (make((0, 50, 1), (1000, 50, 1)), 1000),
    # A unit a batch, one after the other: 1 + 2 + 3.
    "smallest reactor": (make((0, 1, 1), (0, 1, 1), (0, 1, 2), capacity=1, processing_time=1), 6),
}


@pytest.mark.parametrize("case", PLAIN)
def test_plain_cases(solver, case):
    instance, optimum = PLAIN[case]
    result = solve(instance, solver)
    assert (result.objective, check(instance, result.schedule)) == (optimum, optimum)
    assert (result.stop, result.claimed, result.trace[-1].objective) == (Stop.DONE, None, optimum)
    inexact = {"heuristic": "feasible", "bnb-filb": "restricted", "bnb-fdlb": "restricted"}
    assert result.status == inexact.get(solver, "optimal")
    assert result.bound == (None if solver in inexact else optimum)


def test_units_labels_and_order_do_not_matter(solver):
    base = make((0, 60, 1), (3, 70, 1), (4, 25, 2), (12, 45, 1))
    labels = ["R-1", "R_1", "反应 [/b]", "=1+1"]
    jobs = [
        Job(label, 1_700_000_000 + 60 * job.release, 1000 * job.volume, f"família {job.family}")
        for label, job in zip(labels, base.jobs, strict=True)
    ]
    scaled = Instance(jobs[::-1], 1000 * base.capacity, 60 * base.processing_time)
    assert solve(scaled, solver).objective == 60_000 * solve(base, solver).objective


def test_a_job_larger_than_the_reactor_is_split_or_refused(solver):
    try:
        # It takes three batches: 250 * 30.
        assert solve(make((0, 250, 1)), solver).objective == 7500
    except InputError:
        assert solver in ("heuristic", "bnb-filb", "bnb-fdlb")


def test_a_time_limit_is_no_error_and_yields_no_false_claim(solver):
    (instance,) = generate("J50/F2/B/F", 1)
    comparison = cross_check(instance, [solver, "heuristic"], time_limit=0.3)
    assert not comparison.failed
    assert comparison.runs[0].stop in (Stop.DONE, Stop.TIME_LIMIT, Stop.NODE_LIMIT)


def test_splitting_pays(exact_solver):
    # Three jobs of 60 fill two batches if one is split: 60 * 10 + 120 * 20. Whole, they take three.
    instance = make((0, 60, 1), (0, 60, 1), (0, 60, 1))
    comparison = cross_check(replace(instance, name="split"), exact_solver, seeds=2)
    assert (comparison.verdict, comparison.best) == (Verdict.PROVED, 3000)


@pytest.mark.parametrize("name", [name for name in BUILT_IN if name not in COLD_ONLY])
def test_a_warm_start_changes_no_optimum(name):
    instance = make((0, 60, 1), (3, 70, 1), (4, 25, 2), (12, 45, 1))
    cold, warm = cross_check(instance, [name, f"{name}[warm_start=true]"]).runs
    assert (warm.status, warm.objective) == (Status.OPTIMAL, cold.objective)

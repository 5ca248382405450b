"""What the runner makes of a claim. On PAIR, TOGETHER costs 200 and APART costs 300."""

import math

import pytest

from compare.runs.run import CLAIMED_OPTIMUM
from compare.workers.evidence import Evidence
from instances import Status, Stop
from tests.compare.support import PAIR

TOGETHER = [[0, "1", [["1", 10], ["2", 10]]]]
APART = [[0, "1", [["1", 10]]], [10, "1", [["2", 10]]]]
OVERLAPPING = [[0, "1", [["1", 10]]], [5, "1", [["2", 10]]]]
NOTHING = dict.fromkeys(("schedule", "objective", "bound", "nodes", "message"))


def judge(streamed=(), bounds=(), **claim):
    evidence = Evidence(PAIR)
    for schedule in streamed:
        evidence.add_schedule(0.1, schedule)
    for bound in bounds:
        evidence.add_bound(0.2, bound)
    usual = {"status": "feasible", "stop": "done", "infeasible": False, "measures": {}}
    evidence.add_claim(1.0, NOTHING | usual | claim)
    return evidence.result("solver", 1.0)


def test_a_whole_proof_is_optimal():
    result = judge([APART], [150], status="optimal", schedule=TOGETHER, objective=200, bound=200)
    assert (result.status, result.objective, result.bound) == (Status.OPTIMAL, 200, 200)
    assert result.trace == ((0.1, 300, None), (0.2, 300, 150), (1.0, 200, 200))


@pytest.mark.parametrize("bound", [None, 199])
def test_an_optimum_without_a_bound_to_match_is_kept_but_not_granted(bound):
    result = judge(status="optimal", schedule=TOGETHER, bound=bound)
    assert result.status is Status.FEASIBLE
    assert result.measures[CLAIMED_OPTIMUM] == 200


def test_an_optimum_without_a_schedule_is_kept_but_not_granted():
    result = judge(status="optimal", objective=200, bound=200)
    assert (result.status, result.objective, result.claimed) == (Status.NO_SOLUTION, None, 200)
    assert result.measures[CLAIMED_OPTIMUM] == 200


def test_a_closed_gap_is_not_optimal_unless_the_solver_says_so():
    assert judge(schedule=TOGETHER, bound=200).status is Status.FEASIBLE


def test_the_objective_is_the_checkers_and_another_figure_is_kept():
    result = judge(schedule=APART, objective=250)
    assert (result.status, result.objective, result.claimed) == (Status.FEASIBLE, 300, 250)


def test_the_best_schedule_is_kept_whenever_it_came():
    assert judge([TOGETHER, APART], schedule=APART).objective == 200


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"schedule": OVERLAPPING}, "before batch 1 ends"),
        ({"schedule": []}, "add up to 0"),
        ({"schedule": "'a plan'"}, "is not a schedule"),
        ({"streamed": [OVERLAPPING], "schedule": TOGETHER}, "before batch 1 ends"),
        ({"schedule": TOGETHER, "bound": 201}, "bound of 201 is above its own"),
        ({"bounds": [201], "schedule": TOGETHER, "bound": 200}, "bound of 201 is above its own"),
        ({"streamed": [TOGETHER], "schedule": APART, "status": "optimal"}, "its own earlier"),
        ({"schedule": APART, "status": "optimal", "objective": 200, "bound": 200}, "costs 300"),
        ({"schedule": APART, "status": "optimal", "objective": 200, "bound": 300}, "costs 300"),
        ({"infeasible": True, "status": "no-solution"}, "infeasible"),
        ({"bound": math.inf}, "infeasible"),
        ({"bounds": [10**400]}, "above the cost of any schedule"),
    ],
)
def test_a_claim_that_refutes_itself_is_an_error_with_no_bound(claim, words):
    result = judge(**claim)
    assert (result.status, result.bound) == (Status.ERROR, None)
    assert words in " ".join(result.violations)


@pytest.mark.parametrize(
    "claim",
    [
        *({"bound": bound} for bound in (math.nan, "high", True)),
        *({"objective": objective} for objective in (math.nan, 10**400)),
        {"status": "great"},
        {"nodes": []},
    ],
)
def test_nonsense_is_a_crash_that_keeps_the_schedule(claim):
    result = judge(schedule=APART, **claim)
    assert (result.status, result.stop, result.objective) == (Status.ERROR, Stop.CRASH, 300)


@pytest.mark.parametrize(
    ("given", "taken"),
    [(199.2, 200), (200.0000001, 200), (199.9999999, 200), (-math.inf, None), (-(10**400), None)],
)
def test_a_fractional_bound_rounds_up_within_a_tolerance(given, taken):
    assert judge(schedule=TOGETHER, bound=given).bound == taken


def test_a_failed_solver_keeps_no_bound():
    assert judge(bounds=[150], status="error").bound is None


def test_measures_are_finite_numbers():
    measures = {"cuts": 3, "ratio": 0.5, "gap": math.inf, "name": "x", CLAIMED_OPTIMUM: 1}
    assert judge(measures=measures | {"vast": 10**400}).measures == {"cuts": 3, "ratio": 0.5}


def test_a_long_trace_is_thinned_and_keeps_its_end():
    evidence = Evidence(PAIR)
    for step in range(1, 50_001):
        evidence.add_bound(step / 1000, step)
    trace = evidence.result("solver", 50).trace
    assert len(trace) < 1500
    assert (trace[0], trace[-1]) == ((0.001, None, 1), (50, None, 50_000))

"""Parts of a claim that the checker cannot judge."""

import numpy as np
import pytest

from compare import Limits, solve
from compare.solvers.claimed_numbers import lower_bound
from compare.solvers.failures import Malformed
from compare.workers.doubts import Seen, doubt
from instances import Claim, Status, Stop
from tests.compare.support import PAIR
from tests.compare.toy_solvers import one_at_a_time

USUAL = vars(Claim(status=Status.FEASIBLE))


def weigh(claim, limits):
    return doubt(
        USUAL | claim, Seen(Limits(**limits), seconds=1.0, memory=10**8, interrupted=False)
    )


@pytest.mark.parametrize(
    ("claim", "limits", "corrected"),
    [
        *(({"nodes": nodes}, {}, {"nodes": None}) for nodes in (-1, 2.5, 10**15)),
        *(({"stop": stop}, {}, {"stop": "done"}) for stop in Stop if stop not in ("done", "crash")),
        ({"stop": "node-limit", "nodes": 3}, {"node_limit": 10}, {"stop": "done"}),
        (
            {"stop": "iteration-limit", "measures": {"iterations": 3}},
            {"iteration_limit": 99},
            {"stop": "done"},
        ),
        ({"stop": "memory-limit"}, {"memory_limit": 10**10}, {"stop": "done"}),
        ({"stop": "time-limit", "status": "restricted"}, {"time_limit": 1}, {"status": "feasible"}),
        ({"nodes": 10**6}, {"node_limit": 10}, {}),
        ({"status": "no-solution", "schedule": []}, {}, {}),
        ({"objective": -5}, {}, {}),
        ({"measures": {"gap": float("nan")}}, {}, {}),
    ],
)
def test_what_is_implausible_gets_a_note(claim, limits, corrected):
    kept, notes = weigh(claim, limits)
    assert (kept, len(notes)) == (USUAL | claim | corrected, 1)


@pytest.mark.parametrize(
    ("claim", "limits"),
    [
        ({"stop": "time-limit", "nodes": 10**9}, {"time_limit": 1.5}),
        ({"stop": "node-limit", "nodes": 12}, {"node_limit": 10}),
        ({"stop": "node-limit"}, {"node_limit": 10}),
        ({"stop": "iteration-limit"}, {"iteration_limit": 10}),
        ({"stop": "memory-limit"}, {"memory_limit": 2 * 10**8}),
    ],
)
def test_an_honest_claim_is_left_alone(claim, limits):
    assert weigh(claim, limits) == (USUAL | claim, [])


def test_a_doubt_reaches_the_run_and_costs_it_no_schedule():
    def boastful(instance, control):
        schedule = one_at_a_time(instance)
        return Claim(status="feasible", schedule=schedule, nodes=-1, stop="time-limit")

    run = solve(PAIR, boastful)
    assert (run.status, run.stop, run.objective, run.nodes) == ("feasible", "done", 300, None)
    assert "-1 nodes is implausible" in run.message
    assert "gave time-limit as its reason to stop, but it ran for" in run.message


def test_a_numpy_number_is_a_bound_and_a_duration_is_not():
    assert [lower_bound(kind(7)) for kind in (np.int8, np.float32, np.array)] == [7, 7, 7]
    with pytest.raises(Malformed):
        lower_bound(np.timedelta64(7, "ns"))

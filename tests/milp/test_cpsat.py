"""Where CP-SAT would mislead a trusting caller."""

import subprocess
import sys

import pytest
from ortools.sat.python import cp_model

from instances import Control, InputError, Status, Stop
from milp import cpsat
from milp.claims.progress import Progress
from milp.constraint.time_indexed import ConstraintModel
from milp.data import Data
from tests.cases import make
from tests.exhaustive import optimum
from tests.milp.support import LARGE_VOLUMES, SMALL, SPLIT, assert_proves, assert_unproved, rescaled


def search(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    return cpsat.search(solver, model, Progress(model.data, Control()))


def test_an_invalid_model_is_an_error_and_not_infeasible():
    model = ConstraintModel(Data.of(SPLIT))
    model.cp.new_int_var(1, 0, "empty")
    claim = search(model)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, False)
    assert "MODEL_INVALID" in claim.message


def test_infeasible_is_passed_on_as_the_fault_it_is():
    model = ConstraintModel(Data.of(SPLIT))
    model.cp.add(sum(model.run.values()) <= 1)
    claim = search(model)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, True)


def test_an_optimum_beyond_the_precision_of_floats_is_exact():
    rows = [(0, 10**8 + 1, "a"), (1, 10**8 + 2, "b")]
    instance = make(*rows, capacity=2 * 10**8, processing_time=10**8 + 1)
    assert optimum(instance) > 2**53
    assert_proves(cpsat.solve, instance, optimum(instance))


def test_no_claim_where_presolve_would_overflow():
    """Taken at its word, CP-SAT 9.15 proves 162,597,360,136."""
    bounds = []
    claim = cpsat.solve(LARGE_VOLUMES, Control(on_bound=bounds.append, iteration_limit=5))
    assert_unproved(claim, LARGE_VOLUMES, 159_619_147_612)
    assert (claim.status, claim.bound, bounds) == (Status.FEASIBLE, None, [])
    assert "numerically unsafe in CP-SAT" in claim.message
    assert "no iteration limit" in claim.message


def test_infeasible_is_not_believed_outside_the_range():
    model = ConstraintModel(Data.of(LARGE_VOLUMES))
    model.cp.add(sum(model.run.values()) <= 1)
    claim = search(model)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.NO_SOLUTION, None, False)
    assert "numerically unsafe" in claim.message


def test_the_range_ends_at_a_row_sum_of_two_to_the_thirty():
    """There are two start times, so the row sums to twice the capacity and the volumes."""

    def pair(volume):
        return make((0, 2**28 - 1, "a"), (0, volume, "a"), capacity=2**28 - 1, processing_time=1)

    assert_proves(cpsat.solve, pair(2), optimum(pair(2)))
    assert "1,073,741,828" in cpsat.solve(pair(4), Control()).message


def test_the_range_is_on_the_reduced_numbers():
    assert_proves(cpsat.solve, rescaled(SPLIT, volume=10**10), 5281 * 10**10)


def test_a_node_limit_holds_with_several_threads():
    instance, best, _ = SMALL["two-open-splits"]
    control = Control(node_limit=5, threads=2, time_limit=60)
    claim = cpsat.solve(instance, control, linearization_level=0)
    assert claim.stop == Stop.NODE_LIMIT
    assert_unproved(claim, instance, best)
    assert "one thread, not 2" in claim.message


def test_costs_that_could_wrap_are_refused():
    rows = [(release, 10**7 + release, "a") for release in range(12)]
    with pytest.raises(InputError, match="too large for CP-SAT"):
        cpsat.solve(make(*rows, capacity=2 * 10**7, processing_time=5 * 10**7), Control())


def test_one_worker_unless_asked_and_one_of_several_keeps_the_full_relaxation(monkeypatch):
    workers, log, solve = [], [], cp_model.CpSolver.solve

    def logged(solver, *arguments):
        workers.append(solver.parameters.num_workers)
        solver.parameters.log_search_progress = True
        solver.parameters.log_to_stdout = False
        solver.log_callback = log.append
        return solve(solver, *arguments)

    monkeypatch.setattr(cp_model.CpSolver, "solve", logged)
    cpsat.solve(SPLIT, Control())
    cpsat.solve(SPLIT, Control(threads=2))
    assert workers == [1, 2]
    assert any("full problem subsolver" in line and "max_lp" in line for line in log)


def test_a_bad_level_is_refused():
    with pytest.raises(InputError, match="linearization_level must be from 0 to 2, not 3"):
        cpsat.solve(SPLIT, Control(), linearization_level=3)


def test_an_iteration_limit_is_not_ignored_in_silence():
    assert "no iteration limit" in cpsat.solve(SPLIT, Control(iteration_limit=5)).message


def test_ctrl_c_still_works_afterwards_and_highs_shares_the_process():
    script = """
import signal
from instances import Control, Instance, Job
from milp import cpsat, strong
signal.signal(signal.SIGINT, signal.default_int_handler)
for solver in (cpsat, strong, cpsat):
    print(solver.solve(Instance([Job(1, 0, 5, 1)]), Control()).objective)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interrupted")
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["50", "50", "50", "interrupted"]

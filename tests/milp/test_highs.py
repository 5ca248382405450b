"""Where PuLP and HiGHS would mislead a trusting caller."""

import highspy
import pulp
import pytest

from instances import Control, InputError, Status, Stop, sample
from milp import highs, strong, thesis
from milp.claims.progress import Progress
from milp.data import Data
from milp.engines.highs import iterations_in
from milp.strong import StrongModel
from milp.thesis import ThesisModel
from tests.cases import make
from tests.exhaustive import optimum
from tests.milp.support import SAMPLE_OPTIMUM, SPLIT, assert_unproved


def run(model, **options):
    return highs.run(model, Progress(model.data, Control()), **options).claim


def test_the_gap_is_closed_completely():
    """Beside this constant, every schedule lies within HiGHS's default gap of 1e-4."""
    model = ThesisModel(Data.of(SPLIT))
    model.problem.setObjective(model.problem.objective + 10**9)
    assert run(model).bound == 10**9 + 5281


def test_an_iteration_limit_is_kept_and_the_real_count_recorded():
    claim = thesis.solve(sample(), Control(iteration_limit=300))
    assert claim.stop == Stop.ITERATION_LIMIT
    assert 300 <= claim.measures["iterations"] < 20_000  # the proof takes hundreds of thousands
    assert_unproved(claim, sample(), SAMPLE_OPTIMUM)


@pytest.mark.parametrize(
    ("line", "count"),
    [
        (
            " L    0    0    0   0.00%   7226.42   8301   12.95%   617   24   10    214     0.3s\n",
            214,
        ),
        (
            "  90210  311  4e4  91.00%   7226.42   inf       inf   617   24   10  1042k    88.0s\n",
            1042000,
        ),
        ("408 rows, 344 cols, 1640 nonzeros 0s\n", None),
        ("35.3% inactive integer columns, restarting\n", None),
    ],
)
def test_iterations_are_read_from_the_log(line, count):
    assert iterations_in(line) == count


def test_the_objective_is_the_schedules_and_not_the_models():
    """(8) bounds F only from below, so HiGHS may hold more than the schedule costs."""
    claim = thesis.solve(sample(), Control(iteration_limit=1))
    assert_unproved(claim, sample(), SAMPLE_OPTIMUM)
    assert claim.objective <= claim.measures["model_objective"] + 1e-6


@pytest.mark.parametrize("parameters", [{"mip_rel_gpa": 0.0}, {"mip_heuristic_effort": 7.0}])
def test_a_misspelt_option_or_a_bad_value_is_refused(parameters):
    with pytest.raises(InputError, match=next(iter(parameters))):
        run(StrongModel(Data.of(SPLIT)), parameters=parameters)


def test_parameters_reach_highs():
    with pytest.raises(InputError, match="'newton' for mip_lp_solver"):
        strong.solve(SPLIT, Control(), mip_lp_solver="newton")


@pytest.mark.parametrize("build", [ThesisModel, StrongModel])
def test_a_constant_in_the_objective_reaches_highs(build):
    model = build(Data.of(SPLIT))
    assert model.problem.objective.constant == 0  # so files, which would drop one, lose nothing
    plain = highs.relaxation(model)
    model.problem.setObjective(model.problem.objective + 1000)
    assert highs.relaxation(model) == pytest.approx(plain + 1000)


def test_no_bound_is_taken_after_an_error(solve_with_highs, monkeypatch):
    error = highspy.HighsModelStatus.kSolveError
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: error)
    claim = solve_with_highs(SPLIT, Control())
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, False)
    assert "Solve error" in claim.message


def test_a_memory_limit_is_a_stop(solve_with_highs, monkeypatch):
    full = highspy.HighsModelStatus.kMemoryLimit
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: full)
    claim = solve_with_highs(SPLIT, Control())
    assert claim.stop == Stop.MEMORY_LIMIT
    assert_unproved(claim, SPLIT, 5281)


def test_infeasible_is_passed_on_as_the_fault_it_is():
    model = ThesisModel(Data.of(SPLIT))
    model.problem.add(pulp.lpSum(model.F.values()) <= 1)
    claim = run(model)
    assert (claim.status, claim.bound, claim.infeasible) == (Status.ERROR, None, True)


def test_no_claim_where_the_coefficients_are_unsafe(solve_with_highs):
    rows = [(0, 8_400_001, "a"), (1, 8_800_003, "a"), (2, 9_900_007, "a")]
    instance, bounds = make(*rows, capacity=10**7, processing_time=3), []
    claim = solve_with_highs(instance, Control(on_bound=bounds.append))
    assert_unproved(claim, instance, optimum(instance))
    assert (claim.bound, bounds) == (None, [])
    assert "numerically unsafe" in claim.message


def test_no_claim_where_the_costs_are_unsafe():
    instance = make((0, 60, "a"), (1, 71, "b"), processing_time=10**9)
    claim = strong.solve(instance, Control())
    assert_unproved(claim, instance, optimum(instance))
    assert claim.bound is None
    assert "a cost of" in claim.message


def test_numbers_that_highs_rejects_are_refused(solve_with_highs):
    large = 10**15
    instance = make((0, large - 1, "a"), (0, large - 2, "a"), capacity=large, processing_time=1)
    with pytest.raises(InputError, match="too large for HiGHS"):
        solve_with_highs(instance, Control())

"""The interval model: what each constraint forbids or saves, and that no optimum is lost."""

import random

import pytest
from ortools.sat.python import cp_model

from instances import Control, InputError, Status, generate, sample
from milp import cpsat
from milp.claims.plan import longest_queue_first, pour
from milp.constraint import intervals
from milp.constraint.intervals import IntervalModel
from milp.data import Data
from tests.cases import make, random_instance
from tests.exhaustive import optimum
from tests.milp.support import (
    AWKWARD,
    LARGE_VOLUMES,
    SAMPLE_OPTIMUM,
    SMALL,
    SPLIT,
    assert_proves,
    assert_unproved,
    in_finer_units,
    rescaled,
)

solve = cpsat.solve_intervals


def solved(model, **parameters):
    solver = cp_model.CpSolver()
    for name, value in {"num_workers": 1, "catch_sigint_signal": False, **parameters}.items():
        setattr(solver.parameters, name, value)
    assert solver.solve(model.cp) == cp_model.OPTIMAL
    return solver


def without(constraint, constraints=intervals.CONSTRAINTS):
    return [c for c in constraints if c is not constraint]


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_cases(name):
    assert_proves(solve, AWKWARD[name], optimum(AWKWARD[name]))


def test_stored_optima():
    """The first seven each break a tempting shortcut; the rest are sampled."""
    cases = list(SMALL.values())
    for instance, best, _ in [*cases[:7], *cases[7::16], (sample(), SAMPLE_OPTIMUM, True)]:
        assert_proves(solve, instance, best)


@pytest.mark.parametrize("solver", [cpsat.solve, solve])
def test_a_run_says_how_it_began(solver):
    control = Control()
    cold = solver(SPLIT, control)
    assert cold.measures["greedy_start"] == 1
    assert 0 < cold.measures["build_seconds"] < control.elapsed()
    assert "greedy_start" not in solver(SPLIT, Control(warm_start=cold.schedule)).measures


def test_any_plan_is_hinted_as_a_whole_solution_that_is_no_worse():
    rng, hinted = random.Random(0), 0
    for seed in range(80):
        data = Data.of(random_instance(seed, max_jobs=7, oversize=seed % 2))
        batches = [
            (t * data.p + rng.randrange(data.p), rng.choice(data.families)) for t in range(60)
        ]
        plan = pour(data, batches, [rng.random() for _ in data.jobs]) or longest_queue_first(data)
        model = IntervalModel(data)
        model.hint(plan)
        if count := len(model.cp.proto.solution_hint.vars):
            hinted += 1
            assert count == len(model.cp.proto.variables)
            solver = solved(model, fix_variables_to_their_hinted_value=True)
            assert solver.objective_value <= plan.cost
    assert hinted > 60


def test_the_definition_alone_is_exact(monkeypatch):
    monkeypatch.setattr(intervals, "CONSTRAINTS", intervals.DEFINITION)
    for seed in range(300, 320):
        instance = random_instance(seed, max_jobs=3 if seed % 2 else 4, oversize=seed % 2)
        assert_proves(solve, instance, optimum(instance))


@pytest.mark.parametrize("constraint", intervals.DEFINITION, ids=lambda c: c.__name__)
def test_each_constraint_forbids_something(constraint, monkeypatch):
    instance = make((0, 70, "a"), (3, 60, "a"), (4, 20, "b"), (14, 30, "a"), (9, 95, "a"))
    monkeypatch.setattr(intervals, "CONSTRAINTS", without(constraint, intervals.DEFINITION))
    assert solved(IntervalModel(Data.of(instance))).objective_value < optimum(instance)


@pytest.mark.parametrize(
    ("constraint", "instance"),
    [
        (intervals.enough_batches, generate("J7/F1/B/F", 1)[0]),
        (intervals.twins_in_order, make(*((release, 60, "a") for release in range(7)))),
    ],
    ids=["enough_batches", "twins_in_order"],
)
def test_each_strengthening_shortens_the_search(constraint, instance, monkeypatch):
    with_it = solve(instance, Control())
    monkeypatch.setattr(intervals, "CONSTRAINTS", without(constraint))
    assert assert_proves(solve, instance, with_it.objective).nodes > with_it.nodes


def test_the_fluid_bound_is_valid_and_lifts_the_first_bound(monkeypatch):
    def fluid(instance):
        return IntervalModel(Data.of(instance, rescale=False)).cp.proto.objective.domain[0]

    # Three full batches are as good as a fluid: 100 * (10 + 20 + 30).
    assert fluid(make((5, 100, "a"), (5, 100, "b"), (5, 100, "a"))) == 6000
    for seed in range(100):
        instance = random_instance(seed, max_jobs=3 if seed % 2 else 4, oversize=seed % 2)
        assert fluid(instance) <= optimum(instance)

    queue = generate("J14/F3/B/F", 1)[0]
    with_it = solve(queue, Control(node_limit=1)).bound
    monkeypatch.setattr(intervals, "CONSTRAINTS", without(intervals.fluid_bound))
    assert with_it > 2 * solve(queue, Control(node_limit=1)).bound


def test_the_size_does_not_grow_with_a_finer_unit_of_time():
    def size(factor):
        instance = in_finer_units(generate("J20/F4/M/A", 1)[0], factor)
        proto = IntervalModel(Data.of(instance)).cp.proto
        return len(proto.constraints), [len(variable.domain) for variable in proto.variables]

    assert size(360) == size(360_000)


@pytest.mark.parametrize(
    "instance",
    [LARGE_VOLUMES, make((0, 60, "a"), (1, 70, "a"), processing_time=2**28)],
    ids=["volumes", "times"],
)
def test_no_claim_beyond_the_range(instance):
    claim = solve(instance, Control(node_limit=1000))
    assert_unproved(claim, instance, optimum(instance))
    assert (claim.status, claim.bound) == (Status.FEASIBLE, None)
    assert "numerically unsafe in CP-SAT" in claim.message


def test_one_job_of_countless_batches_is_refused_at_once():
    with pytest.raises(InputError, match="too large to build"):
        solve(make((0, 10**7 + 1, "a")), Control())


def test_costs_that_could_wrap_are_refused():
    """Only an export in the instance's own units can have them."""
    data = Data.of(rescaled(SPLIT, time=10**8, volume=10**8), rescale=False)
    with pytest.raises(InputError, match="too large for CP-SAT"):
        IntervalModel(data)

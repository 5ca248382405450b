"""The general problem: three solvers take every feature, and the other models refuse by name."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pulp
import pytest
from ortools.sat.python import cp_model

from compare.lesson.formulation_latex import document
from compare.solvers.models import as_solver
from instances import (
    Batch,
    Control,
    InputError,
    Instance,
    Job,
    Portion,
    Schedule,
    Status,
    check,
    generate,
)
from instances.features import in_words
from milp import Formulation, cpsat, slots, strong, thesis
from milp.claims.plan import longest_queue_first, pack, plan_of
from milp.constraint import intervals, time_indexed, whole_intervals
from milp.data import Data
from milp.export import write
from milp.linear import whole
from milp.times.grid import Grid, waves
from tests.cases import known_general, random_general
from tests.compare.general_solvers import in_turn
from tests.exhaustive import optimum
from tests.milp.support import assert_describes, assert_proves, assert_unproved
from tests.milp.test_export import optimum_by_highs
from tests.milp.test_intervals import solved, without

SOLVERS = {"milp": strong.solve, "cpsat": cpsat.solve, "cpsat-intervals": cpsat.solve_intervals}
KNOWN = known_general()


def plant(*rows, **settings):
    """An instance from (release, volume, family, time, weight, due) rows."""
    return Instance([Job(i, *row) for i, row in enumerate(rows, 1)], **settings)


def coarse(seeds):
    """Random instances, without those whose fine units make the time-indexed models slow."""
    drawn = (random_general(seed, max_jobs=4) for seed in seeds)
    return [instance for instance in drawn if Data.of(instance).p < 100]


WHOLE = plant(
    (0, 30, "a", 9, 4, 9),
    (0, 30, "a", 4, 9, 3),
    (1, 30, "a", 5, 5, 6),
    (0, 30, "a", 4, 6, 4),
    (2, 80, "b", 3, 7, 4),
    splitting=False,
)
CROWDED = plant(*[(0, 30, "a", 2, 9)] * 4, (0, 20, "b", 3, 1), (0, 20, "b", 1, 50), splitting=False)
SPLIT = plant((0, 150, "a", 7, 2, 5), (1, 70, "a", 7, 5, 9), (2, 30, "b", 3, 4, 4), reactors=2)
ONE_FEATURE = [
    plant((0, 60, "a", None, 3), (1, 70, "a")),
    plant((0, 60, "a", None, None, 5), (1, 70, "a")),
    plant((0, 60, "a", 4), (1, 70, "b")),
    plant((0, 60, "a"), (1, 70, "a"), reactors=2),
    plant((0, 60, "a"), (1, 70, "a"), splitting=False),
]


@pytest.fixture(params=SOLVERS)
def solve(request):
    return SOLVERS[request.param]


def test_stored_optima(solve):
    for instance, best in KNOWN[::6]:
        assert_proves(solve, instance, best)


def test_agreement_with_exhaustive_search(solve):
    for instance in [*ONE_FEATURE, *coarse(range(60))]:
        assert_proves(solve, instance, optimum(instance))


def test_named_reactors_lose_no_optimum(monkeypatch):
    monkeypatch.setattr("milp.constraint.reactors.FINE_UNITS", 0)
    for instance, best in KNOWN[1::3]:
        if instance.reactors > 1:
            assert_proves(cpsat.solve_intervals, instance, best)


def test_every_engine(engine):
    free = [plant((0, 60, "a", 3, 0), (1, 70, "a", 3, 0), splitting=s) for s in (True, False)]
    for instance in (SPLIT, WHOLE, *free):
        assert_proves(strong.solve, instance, optimum(instance), engine=engine)


@pytest.mark.parametrize("splitting", [True, False])
@pytest.mark.parametrize(
    ("rows", "reactors", "best"),
    [
        ([(0, 60, "a", 3, 0), (1, 70, "a", 3, 0)], 1, 0),
        # Only by waiting for the second job are both on time, so the greedy start is not.
        ([(0, 60, "a", 9, 1, 20), (1, 70, "b", 2, 1, 3)], 1, 0),
        ([(0, 60, "a", 9, 5, 10**12), (1, 70, "b", 2, 3, 2), (0, 9, "b", 2, 7)], 1, 3),
        ([(500, 60, "a", 4, 2, 1), (500, 70, "a", 4, 3, 0)], 1, 3 * 504 + 2 * 507),
        ([(0, 60, "a", 4, 1)] * 3, 10**9, 12),
        ([(0, 60, "a", 4, 1), (0, 70, "a", 4, 2), (10**12 + 1, 5, "b", 3, 1)], 2, 15),
    ],
    ids=["no weight", "on time", "never late", "due before release", "many reactors", "a pause"],
)
def test_edges(solve, rows, reactors, best, splitting):
    bounds, instance = [], plant(*rows, reactors=reactors, splitting=splitting)
    assert_proves(solve, instance, best, Control(on_bound=bounds.append))
    assert bounds[-1] == best


def test_a_warm_start_is_kept_or_bettered_and_is_a_solution_of_every_model():
    hinted = 0
    for instance in coarse(range(100, 140)):
        data, schedule = Data.of(instance), in_turn(instance, None)
        warm = plan_of(data, schedule)
        assert check(instance, warm.schedule()) <= check(instance, schedule)
        model = strong.build(data)
        for plan in (warm, longest_queue_first(data)):
            assert check(instance, plan.schedule()) == plan.cost * data.cost_unit
            if (values := model.values(plan)) is None:
                continue
            hinted += 1
            assert_describes(model, values, plan)
            for name in ("cpsat", "cpsat-intervals"):
                cp = cpsat.MODELS[name, data.splitting](data)
                cp.hint(plan)
                assert len(cp.cp.proto.solution_hint.vars) == len(cp.cp.proto.variables)
                fixed = solved(cp, fix_variables_to_their_hinted_value=True)
                assert fixed.objective_value <= plan.cost
    assert hinted > 40


@pytest.mark.parametrize(
    "batches",
    [[[0, 1, 2, 3], [4]], [[0, 1], [2, 3]], [[0, 1], [1, 2, 3], [4]]],
    ids=["too full", "a job left out", "a job twice"],
)
def test_batches_of_whole_jobs_that_break_a_rule_give_no_plan(batches):
    assert pack(Data.of(WHOLE), enumerate(batches)) is None


@pytest.mark.parametrize("constraint", whole.CONSTRAINTS, ids=lambda c: c.__name__)
def test_each_time_indexed_constraint_forbids_something(constraint, monkeypatch):
    monkeypatch.setattr(whole, "CONSTRAINTS", without(constraint, whole.CONSTRAINTS))
    model = time_indexed.WholeConstraintModel(Data.of(CROWDED))
    assert solved(model).objective_value < optimum(CROWDED)


@pytest.mark.parametrize(
    ("module", "constraint"),
    [(intervals, intervals.tardiness), (intervals, intervals.one_at_a_time)]
    + [(whole_intervals, constraint) for constraint in whole_intervals.DEFINITION],
    ids=lambda each: each.__name__,
)
def test_each_interval_constraint_forbids_something(module, constraint, monkeypatch):
    instance = SPLIT if module is intervals else CROWDED
    monkeypatch.setattr(module, "CONSTRAINTS", without(constraint, module.DEFINITION))
    model = cpsat.MODELS["cpsat-intervals", instance.splitting](Data.of(instance))
    assert solved(model).objective_value < optimum(instance)


def test_the_joint_capacity_shortens_the_search(monkeypatch):
    instance = generate("J11/F4/M/F/R3/P/W/N", 1)[0]
    with_it = cpsat.solve_intervals(instance, Control())
    monkeypatch.setattr(whole_intervals, "CONSTRAINTS", whole_intervals.DEFINITION)
    assert assert_proves(cpsat.solve_intervals, instance, with_it.objective).nodes > with_it.nodes


def test_the_grid_holds_only_times_that_can_be_reached():
    # The last of the three starts by 7 + (1000 + 300 + 300 - 300).
    instance = plant((0, 60, "a", 1000), (0, 60, "a", 300), (7, 60, "a", 300), splitting=False)
    data = Data.of(instance)
    assert Grid(data).times == [0, 7, 300, 307, 600, 607, 1000, 1007, 1300, 1307]
    assert next(waves(Data.of(replace(instance, reactors=2)))).last_start == 657


@pytest.mark.parametrize("name", ["J12/F3/M/A/P/W/T", "J12/F3/M/A/R2/P/W/T/N"])
def test_a_week_in_minutes(name):
    instance = generate(name, 1, processing_time=1260)[0]
    claim = cpsat.solve_intervals(instance, Control())
    assert (claim.status, claim.bound) == (Status.OPTIMAL, check(instance, claim.schedule))


@pytest.mark.parametrize("name", ["J12/F3/M/A/R2/P/W", "J12/F2/M/A/R2/P/W/N"])
def test_the_size_that_a_refusal_gives_is_near_the_real_one(name, monkeypatch):
    monkeypatch.setattr("milp.times.demands.COVER_BUDGET", 0)
    data = Data.of(generate(name, 1)[0])
    real = strong.build(data).size.nonzeros
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real * 2)
    strong.build(data)
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real // 2)
    with pytest.raises(InputError, match="too large to build"):
        strong.build(data)


def test_what_is_too_large_is_refused_at_once(solve):
    with pytest.raises(InputError, match="too large to build"):
        solve(generate("J3000/F2/S/F/R3/P/N", 1, processing_time=10**6)[0], Control())


@pytest.mark.parametrize("splitting", [True, False])
def test_no_claim_beyond_the_range(solve, splitting):
    rows = [(j, 10**9 + j, "a", 2, 3) for j in range(4)]
    instance = plant(*rows, capacity=3 * 10**9 + 4, splitting=splitting)
    claim = solve(instance, Control(node_limit=1000))
    assert_unproved(claim, instance, optimum(instance))
    assert claim.bound is None
    assert "numerically unsafe" in claim.message


@pytest.mark.parametrize("late", [(10**10 + 1, 20), (1, 0)], ids=["weight", "due date"])
def test_costs_beyond_floats_are_left_to_cp_sat(late):
    start = 20 if late[1] else 10**10 + 1
    instance = plant((start, 60, "a", 3, *late), (start + 1, 70, "b", 2, 2, start), splitting=False)
    assert "a cost of" in strong.solve(instance, Control()).message
    for solver in (cpsat.solve, cpsat.solve_intervals):
        assert_proves(solver, instance, optimum(instance))


@pytest.mark.parametrize("instance", ONE_FEATURE, ids=lambda each: each.features[0])
def test_what_cannot_express_a_feature_refuses_it_by_name(instance, tmp_path):
    data = Data.of(instance)
    attempts = [
        partial(thesis.solve, instance, Control()),
        partial(slots.solve, instance, Control()),
        partial(thesis.ThesisModel, data, big_m=1000),
        partial(slots.SlotModel, data),
        partial(write, instance, "milp-thesis", tmp_path / "a.ltx"),
        partial(write, instance, "milp-slots", tmp_path / "a.lp"),
        partial(write, instance, lambda _: None, tmp_path / "a.lp"),
        partial(document, instance, "milp"),
    ]
    if not instance.splitting:
        splitters = (strong.StrongModel, time_indexed.ConstraintModel, intervals.IntervalModel)
        attempts += [partial(build, data) for build in splitters]
    for attempt in attempts:
        with pytest.raises(InputError, match=in_words(instance.features)):
            attempt()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("build", [whole.WholeJobModel, whole_intervals.WholeIntervalModel])
def test_the_models_for_whole_jobs_refuse_splitting(build):
    with pytest.raises(InputError, match="cannot express splitting"):
        build(Data.of(SPLIT))


@pytest.mark.parametrize("rescale", [True, False])
def test_a_files_optimum_is_the_instances(tmp_path, rescale):
    def scaled(job):
        times = {"release": 60 * job.release + 999, "due": 60 * job.due + 999}
        return replace(
            job, processing_time=60 * job.processing_time, weight=7 * job.weight, **times
        )

    free = plant((0, 60, "a", 3, 0), (1, 70, "a", 3, 0))
    for instance in [free, *(replace(i, jobs=[*map(scaled, i.jobs)]) for i in (SPLIT, WHOLE))]:
        best = optimum(instance)
        for path in (tmp_path / "a.lp", tmp_path / "a.mps"):
            write(instance, "milp", path, rescale=rescale)
            assert optimum_by_highs(path) == pytest.approx(best)
        for name in ("cpsat", "cpsat-intervals"):
            write(instance, name, tmp_path / "a.pbtxt", rescale=rescale)
            read = SimpleNamespace(cp=cp_model.CpModel())
            assert read.cp.proto.parse_text_format((tmp_path / "a.pbtxt").read_text())
            assert solved(read).objective_value == best
    assert "The objective is the weighted tardiness" in (tmp_path / "a.lp").read_text()


def one_job(instance, extra=0):
    """A user's formulation for an instance of one job."""
    (job,) = instance.jobs
    problem = pulp.LpProblem("one")
    start = problem.add_variable("start", job.release, 99, "Integer")
    late = problem.add_variable("late", 0)
    problem += job.weight * late + extra
    problem += late >= start + job.processing_time - job.due
    portions = [Portion(job.id, job.volume)]
    return Formulation(problem, lambda value: Schedule([Batch(value(start), "a", portions, 2)]))


one_job.features = "all"


@pytest.mark.parametrize(("weight", "due", "best"), [(3, 5, 12), (3, 9, 0), (0, 5, 0)])
def test_a_users_formulation(weight, due, best, tmp_path):
    instance, solve = plant((2, 60, "a", 7, weight, due), reactors=2), as_solver(one_job)
    assert_proves(solve, instance, best)
    assert solve(instance, Control(), engine="<relaxation>").measures["lp_bound"] == best
    for extra in (5, -5):
        claim = solve(instance, Control(), extra=extra)
        assert claim.status == Status.ERROR
        assert "misstates the objective" in claim.message
    write(instance, partial(one_job, extra=0), tmp_path / "a.lp")
    assert optimum_by_highs(tmp_path / "a.lp") == best

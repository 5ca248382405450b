"""The slot formulation: what each row forbids or adds, and that together they lose nothing."""

import random

import pytest

from instances import Control, InputError, Status, generate, sample
from milp import slots
from milp.claims.plan import longest_queue_first, pour
from milp.claims.progress import Progress
from milp.data import Data
from milp.engines import solving
from milp.slots import SlotModel
from milp.strong import StrongModel
from milp.times import demands, windows
from tests.cases import make, random_instance
from tests.exhaustive import optimum
from tests.milp.support import (
    AWKWARD,
    SAMPLE_OPTIMUM,
    SMALL,
    assert_describes,
    assert_proves,
    assert_unproved,
    in_finer_units,
)

BUSY = [
    make((0, 70, "a"), (3, 60, "a"), (4, 20, "b"), (14, 30, "a")),
    make((0, 5, "a"), (2, 20, "b"), (4, 90, "b"), (12, 90, "a"), (26, 9, "b")),
    make((0, 90, "a"), (0, 80, "a"), (0, 70, "a"), (0, 99, "a")),
]


def by_name(constraint):
    return constraint.__name__


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_cases(name):
    assert_proves(slots.solve, AWKWARD[name], optimum(AWKWARD[name]))


def test_stored_optima():
    """The first seven each break a tempting shortcut."""
    for instance, best, _ in list(SMALL.values())[:7]:
        assert_proves(slots.solve, instance, best)


@pytest.mark.parametrize("engine", ["highs", "scip", "cbc"])
def test_each_free_engine_proves_the_optimum_from_the_greedy_schedule(engine):
    instance = AWKWARD["seconds"]
    claim = assert_proves(slots.solve, instance, optimum(instance), engine=engine)
    assert claim.measures["greedy_start"] == 1


@pytest.mark.parametrize("parts", [1, 2, 5])
def test_the_rows_together_forbid_no_plan_and_charge_its_cost(parts, monkeypatch):
    monkeypatch.setattr(windows, "PARTS", parts)
    rng, admitted = random.Random(parts), 0
    for seed in range(25):
        data = Data.of(random_instance(seed + 100 * parts, max_jobs=7, oversize=seed % 2))
        model, p = SlotModel(data), data.p
        for _ in range(3):
            batches = [(t * p + rng.randrange(p), rng.choice(data.families)) for t in range(60)]
            plan = pour(data, batches, [rng.random() for _ in data.jobs])
            plan = plan or longest_queue_first(data)
            if (values := model.values(plan)) is not None:
                admitted += 1
                assert_describes(model, values, plan)
    assert admitted > 60


def least_objective(instance):
    model = SlotModel(Data.of(instance))
    claim = solving.run(model, Progress(model.data, Control()), presolve=False).claim
    return claim.measures["model_objective"]


def test_the_definition_alone_is_exact(monkeypatch):
    monkeypatch.setattr(slots, "CONSTRAINTS", slots.DEFINITION)
    for instance in (*BUSY, *(random_instance(seed, max_jobs=4) for seed in range(300, 315))):
        assert least_objective(instance) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("constraint", slots.DEFINITION, ids=by_name)
def test_each_constraint_forbids_something(constraint, monkeypatch):
    monkeypatch.setattr(slots, "CONSTRAINTS", [c for c in slots.DEFINITION if c is not constraint])
    assert any(least_objective(instance) < optimum(instance) - 0.5 for instance in BUSY)


@pytest.mark.parametrize("constraint", slots.STRENGTHENINGS, ids=by_name)
def test_each_strengthening_lifts_the_bound(constraint, monkeypatch):
    data = Data.of(generate("J20/F4/M/L", 1, processing_time=3600)[0])
    with_it = solving.relaxation(SlotModel(data))
    monkeypatch.setattr(slots, "CONSTRAINTS", [c for c in slots.CONSTRAINTS if c is not constraint])
    assert solving.relaxation(SlotModel(data)) < 0.999 * with_it


def test_a_window_in_two_parts_has_the_higher_bound(monkeypatch):
    data = Data.of(sample())
    in_two = solving.relaxation(SlotModel(data))
    monkeypatch.setattr(windows, "PARTS", 1)
    assert 0.9 * SAMPLE_OPTIMUM < solving.relaxation(SlotModel(data)) < in_two <= SAMPLE_OPTIMUM


def test_the_size_does_not_grow_with_a_finer_unit_of_time():
    coarse = generate("J20/F4/M/A", 1)[0]
    fine, finer = (Data.of(in_finer_units(coarse, factor)) for factor in (360, 360_000))
    assert SlotModel(fine).size == SlotModel(finer).size
    assert SlotModel(fine).size.variables < StrongModel(fine).size.variables / 5


def test_a_processing_time_is_a_big_m_and_so_has_a_range():
    """The second job's phase is the one coefficient that grows."""

    def pair(release):
        return make((0, 6, "a"), (release, 7, "b"), capacity=10, processing_time=999_983)

    assert_proves(slots.solve, pair(500_000), optimum(pair(500_000)))
    claim = slots.solve(pair(500_001), Control())
    assert_unproved(claim, pair(500_001), optimum(pair(500_001)))
    assert (claim.status, claim.bound) == (Status.FEASIBLE, None)
    assert "a coefficient of 500,001 is numerically unsafe" in claim.message


def test_the_size_that_a_refusal_gives_is_near_the_real_one(monkeypatch):
    monkeypatch.setattr(demands, "COVER_BUDGET", 0)
    data = Data.of(generate("J12/F2/M/A", 1, processing_time=3600)[0])
    real = SlotModel(data).size.nonzeros
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real * 3 // 2)
    SlotModel(data)
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real * 2 // 3)
    with pytest.raises(InputError, match="too large to build"):
        SlotModel(data)


def test_one_job_of_countless_batches_is_refused_at_once():
    with pytest.raises(InputError, match="too large to build"):
        slots.solve(make((0, 9 * 10**7 + 1, "a")), Control())

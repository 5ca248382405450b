"""The time-indexed formulation: what it may assume, and what each part adds."""

import random
from itertools import combinations

import pytest

from instances import Control, generate, sample
from milp import highs, strong
from milp.claims.plan import longest_queue_first, pour
from milp.claims.progress import Progress
from milp.data import Data
from milp.strong import StrongModel
from milp.thesis import ThesisModel
from milp.times import demands
from milp.times.demands import cover_demands
from milp.times.grid import Grid, waves
from tests.cases import make, random_instance
from tests.exhaustive import optimum
from tests.milp.support import SAMPLE_OPTIMUM, assert_describes, assert_proves


def random_plan(data, rng):
    """A plan with needless waits and an arbitrary order, or None if it runs out of batches."""
    batches = [(t * data.p + rng.randrange(data.p), rng.choice(data.families)) for t in range(60)]
    return pour(data, batches, [rng.random() for _ in data.jobs])


@pytest.mark.parametrize("build", [StrongModel, ThesisModel])
def test_the_rows_together_forbid_no_plan(build):
    rng, admitted = random.Random(0), 0
    for seed in range(40):
        data = Data.of(random_instance(seed, max_jobs=7, oversize=seed % 2))
        model = build(data)
        for plan in [longest_queue_first(data), *(random_plan(data, rng) for _ in range(3))]:
            if plan is not None and (values := model.values(plan)) is not None:
                admitted += 1
                assert_describes(model, values, plan)
    assert admitted > 140


def test_no_part_of_a_cover_needs_fewer_batches_than_the_cover_asks():
    seen = 0
    for seed in range(150):
        data = Data.of(random_instance(seed, max_jobs=9, oversize=seed % 2))
        for cover in cover_demands(Grid(data)):
            seen += 1
            for size in range(1, len(cover.weights) + 1):
                for part in combinations(cover.weights, size):
                    asked = sum(cover.weights[j] for j in part) - cover.slack
                    assert (asked - 1) * data.capacity < sum(data.volume[j] for j in part)
    assert seen > 300


def test_the_optimum_is_the_same_without_covers(solve_on_grid, monkeypatch):
    monkeypatch.setattr(demands, "COVER_BUDGET", 0)
    for seed in range(200, 220):
        instance = random_instance(seed, max_jobs=3 if seed % 2 else 5, oversize=seed % 2)
        assert_proves(solve_on_grid, instance, optimum(instance))


@pytest.mark.parametrize(
    "constraint", [c for c in strong.CONSTRAINTS if c is not strong.cover], ids=lambda c: c.__name__
)
def test_each_constraint_forbids_something(constraint, monkeypatch):
    instance = make((0, 70, "a"), (0, 60, "a"), (0, 20, "b"), (14, 30, "a"))
    kept = [c for c in strong.CONSTRAINTS if c not in (constraint, strong.cover)]
    monkeypatch.setattr(strong, "CONSTRAINTS", kept)
    model = StrongModel(Data.of(instance))
    solution = highs.run(model, Progress(model.data, Control()), presolve=False).values
    assert sum(c * solution[v] for v, c in model.problem.objective.items()) < optimum(instance) - 1


def test_the_relaxations_on_the_sample(monkeypatch):
    data = Data.of(sample())
    with_covers = highs.relaxation(StrongModel(data))
    monkeypatch.setattr(demands, "COVER_BUDGET", 0)
    without = highs.relaxation(StrongModel(data))
    assert highs.relaxation(ThesisModel(data)) == pytest.approx(0, abs=1e-6)
    assert 0.9 < without / SAMPLE_OPTIMUM < 0.95 < with_covers / SAMPLE_OPTIMUM <= 1


def test_a_relaxation_out_of_time_gives_no_bound():
    assert highs.relaxation(StrongModel(Data.of(sample())), time_limit=0) is None


def test_the_grid_holds_only_times_that_can_be_reached():
    # Two batches hold the volume, so the last starts by 1000 + 2 * 3600 - 1.
    instance = make((0, 60, "a"), (1000, 60, "a"), processing_time=3600)
    assert Grid(Data.of(instance, rescale=False)).times == [0, 1000, 3600, 4600, 7200]


@pytest.mark.parametrize(("release", "jobs"), [(18, [[0, 1]]), (19, [[0], [1]])])
def test_a_wave_ends_with_its_last_possible_batch(release, jobs):
    data = Data.of(make((0, 60, "a"), (release, 60, "a")), rescale=False)
    assert [wave.jobs for wave in waves(data)] == jobs


@pytest.mark.parametrize("build", [StrongModel, ThesisModel])
def test_the_size_that_a_refusal_gives_is_near_the_real_one(build, monkeypatch):
    monkeypatch.setattr(demands, "COVER_BUDGET", 0)
    data = Data.of(generate("J12/F2/M/A", 1)[0])
    real = build(data).size.nonzeros
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real * 3 // 2)
    build(data)
    monkeypatch.setattr("milp.claims.limits.MAX_NONZEROS", real * 2 // 3)
    with pytest.raises(ValueError, match="too large to build"):
        build(data)

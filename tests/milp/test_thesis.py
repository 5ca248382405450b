"""Constraints (1)-(8): each is needed, and no setting of m or M can yield a false claim."""

import pytest

from instances import Control, InputError, InvalidSchedule, Status, check, sample
from milp import highs, thesis
from milp.claims.progress import Progress
from milp.data import Data
from milp.thesis import CONSTRAINTS, ThesisModel, enough_slots, smallest_m
from tests.cases import make
from tests.exhaustive import optimum
from tests.milp.support import SPLIT, TWO_FAMILIES, assert_proves, assert_unproved

# Family a overflows the reactor, b would fit beside it, and the last job comes late.
CROWDED = make((0, 70, "a"), (0, 60, "a"), (0, 20, "b"), (14, 30, "a"))


def solved(model):
    return highs.run(model, Progress(model.data, Control()))


@pytest.mark.parametrize("number", CONSTRAINTS)
def test_each_constraint_forbids_something(number):
    model = ThesisModel(Data.of(CROWDED), without=[number])
    outcome = solved(model)
    assert outcome.claim.measures["model_objective"] < optimum(CROWDED) - 1
    assert_unproved(outcome.claim, CROWDED, optimum(CROWDED))
    assert outcome.claim.bound is None
    assert f"constraint ({number}) is left out" in outcome.claim.message


@pytest.mark.parametrize(
    ("number", "violation"),
    [
        (2, "portions add up to 0"),
        (3, "over the capacity"),
        (4, "but holds job"),
        (5, "before batch"),
        (6, "is released at"),
    ],
)
def test_the_raw_solution_shows_what_a_missing_constraint_allows(number, violation):
    model = ThesisModel(Data.of(CROWDED), without=[number])
    with pytest.raises(InvalidSchedule, match=violation):
        check(CROWDED, model.raw_plan(solved(model).values).schedule())


def test_rows_read_as_in_the_thesis():
    model = ThesisModel(Data.of(sample(), rescale=False), slots=8, big_m=100_000)
    assert {name: len(rows) for name, rows in model.rows.items()} == {
        **dict.fromkeys(["portion", "family", "release", "flow"], 12 * 8),
        **{"volume": 12, "capacity": 8, "sequence": 7, "duration": 8},
    }
    assert model.size[:3] == (2 * 96 + 2 * 8 + 12, 96, 4 * 96 + 35)
    # F >= 50 * (BC - 2) - M * (1 - J), for the first job and batch.
    row = model.rows["flow"][0]
    assert {v.name: c for v, c in row.items()} == {"F_1": 1, "BC_1": -50, "J_1_1": -100_000}
    assert (row.name, row.getLb()) == ("flow_1_1", -100_100)


def test_one_family_needs_no_constraint_4():
    assert ThesisModel(Data.of(SPLIT)).rows["family"] == []


def test_the_fewest_batches_that_hold_the_volume_are_too_few():
    instance = make((0, 50, "a"), (30, 50, "a"))
    claim = thesis.solve(instance, Control(), slots=1)
    assert (claim.status, claim.objective, claim.bound) == (Status.FEASIBLE, 2500, None)
    assert "1 slots may be too few" in claim.message
    assert_proves(thesis.solve, instance, 1000)


def test_slots_that_cannot_hold_the_jobs_do_not_make_the_instance_infeasible():
    claim = thesis.solve(SPLIT, Control(), slots=2)
    assert (claim.status, claim.infeasible, claim.bound) == (Status.NO_SOLUTION, False, None)


@pytest.mark.parametrize("big_m", [0, 40, 200, 10**7, 10**10])
def test_a_bad_m_yields_no_proof_and_no_bound(big_m):
    bounds = []
    claim = thesis.solve(TWO_FAMILIES, Control(on_bound=bounds.append), big_m=big_m)
    assert_unproved(claim, TWO_FAMILIES, 2590)
    assert (claim.bound, bounds) == (None, [])


def test_more_slots_and_a_larger_safe_m_still_prove():
    assert_proves(thesis.solve, TWO_FAMILIES, 2590, slots=4, big_m=100_000)


def test_the_defaults_on_the_sample():
    # Counted from the first release, the last batch ends by 44 + 120. Job 1: 50 * (164 - 0).
    data = Data.of(sample())
    assert (enough_slots(data), smallest_m(data, 12)) == (12, 8200)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"slots": 0}, "slots must be at least 1"),
        ({"slots": 2.5}, "slots must be a whole number"),
        ({"slots": 10**9}, "too large to build"),
        ({"big_m": -1}, "big_m must be at least 0"),
        ({"without": [9]}, r"no constraint \(9\)"),
    ],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        ThesisModel(Data.of(SPLIT), **options)

"""From an engine's floats to an exact claim."""

from math import inf, nan

import pytest

from instances import Control, Status, Stop, check
from milp.claims.plan import pour
from milp.claims.progress import Progress
from milp.data import Data
from milp.thesis import ThesisModel
from tests.cases import make

PAIR = make((0, 61, "a"), (0, 70, "a"))
DATA = Data.of(PAIR, rescale=False)
BEST = pour(DATA, [(0, 0), (10, 0)], due=[10, 0])  # 70 * 10 + 61 * 20 = 1920


@pytest.mark.parametrize(
    ("reported", "bound"),
    [
        (663.9999977, 664),
        (363.00000000000006, 363),
        (362.5, 363),
        (0.0, None),
        (-inf, None),
        (inf, None),
        (nan, None),
        (2**60 + 1, 2**60 + 1),
    ],
)
def test_bounds_are_whole_numbers_that_hold(reported, bound):
    progress = Progress(DATA, Control())
    progress.raise_bound(reported)
    assert progress.claim(Stop.TIME_LIMIT).bound == bound


@pytest.mark.parametrize(
    ("stop", "bound", "status"),
    [
        (Stop.DONE, 1920, Status.OPTIMAL),
        (Stop.DONE, 1919, Status.FEASIBLE),
        (Stop.DONE, 1921, Status.FEASIBLE),
        (Stop.TIME_LIMIT, 1920, Status.FEASIBLE),
    ],
)
def test_optimal_needs_the_engines_proof_and_a_bound_equal_to_the_cost(stop, bound, status):
    progress = Progress(DATA, Control())
    progress.offer(BEST)
    progress.raise_bound(bound)
    claim = progress.claim(stop)
    assert (claim.status, claim.objective, claim.bound) == (status, 1920, bound)


def test_fractional_portions_and_times_become_whole():
    model = ThesisModel(DATA)
    X, J, BS = model.X, model.J, model.BS
    values = {X[1, 1]: 12.5, X[1, 2]: 48.5, X[2, 1]: 69.9999999, X[2, 2]: 1e-7, BS[2]: 9.9999977}
    values |= {J[1, 1]: 1, J[1, 2]: 0.9999999, J[2, 1]: 1.0000001, J[2, 2]: 1e-9}
    assert check(PAIR, model.plan(values).schedule()) == 1920


def test_batches_that_overlap_are_moved_apart():
    assert check(PAIR, pour(DATA, [(0, 0), (3, 0)], due=[3, 0]).schedule()) == 1920


def test_batches_that_cannot_hold_the_jobs_give_no_plan():
    assert pour(DATA, [(0, 0)], due=[0, 0]) is None

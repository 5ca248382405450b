import pytest

from milp import cpsat, slots, strong, thesis

SOLVERS = {
    "milp-thesis": thesis.solve,
    "milp": strong.solve,
    "cpsat": cpsat.solve,
    "milp-slots": slots.solve,
    "cpsat-intervals": cpsat.solve_intervals,
}


@pytest.fixture(params=SOLVERS)
def solve(request):
    """Each built-in model."""
    return SOLVERS[request.param]


@pytest.fixture(params=["milp", "cpsat"])
def solve_on_grid(request):
    """Each of the two time-indexed solvers."""
    return SOLVERS[request.param]


@pytest.fixture(params=["milp-thesis", "milp"])
def solve_with_highs(request):
    return SOLVERS[request.param]

"""Fixtures that any test may use."""

import pytest

from compare.solvers.registry import BUILT_IN, EXACT
from milp.engines import ENGINES
from tests.engines import needs_engine


@pytest.fixture(params=list(BUILT_IN))
def solver(request):
    """The name of each built-in solver."""
    return request.param


@pytest.fixture(params=EXACT)
def exact_solver(request):
    """The name of each solver that can prove the optimum."""
    return request.param


@pytest.fixture(params=list(ENGINES))
def engine(request):
    """The name of each engine of the PuLP models."""
    return needs_engine(request.param)

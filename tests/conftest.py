"""Fixtures that any test may use."""

import pytest

from compare.solvers.registry import BUILT_IN, EXACT


@pytest.fixture(params=list(BUILT_IN))
def solver(request):
    """The name of each built-in solver."""
    return request.param


@pytest.fixture(params=EXACT)
def exact_solver(request):
    """The name of each solver that can prove the optimum."""
    return request.param

"""The bounds that exist from the start, against exhaustive search."""

import pytest

from bnb.exact.problem.simple_bounds import fluid_bound, lone_bound
from tests.bnb.exact.rig import reduced
from tests.bnb.exact.samples import medium, small


@pytest.mark.parametrize("bound", [fluid_bound, lone_bound])
def test_first_bounds_never_exceed_the_optimum(bound):
    for instance, best in small() + medium():
        problem, unit = reduced(instance)
        assert bound(problem) * unit <= best, instance

"""The units of bounds: fine enough for whole multipliers, and coarse enough not to overflow."""

from typing import NamedTuple

from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.jit import inlined


class Scale(NamedTuple):
    """Bounds count in units of `2**(down - up)`."""

    up: int
    down: int
    dead: int  # the value of a family with no start left; one for each family still fits in int64

    def cost_at_least(self, bound: int) -> int:
        """The least cost that a schedule with this bound can have."""
        return -(-bound << self.down >> self.up)


def choose_scale(problem: Problem, grid: Grid) -> Scale:
    """As fine as 2**16 units to a batch's cost, and coarse enough that no sum overflows."""
    families = len(problem.first) - 1
    batch = max(problem.capacity, problem.largest) * problem.p
    worst = int(problem.before[-1]) * (int(grid.time[-1]) + problem.p) * (families + 2)
    bits = min(16 - batch.bit_length(), 56 - worst.bit_length())
    return Scale(max(bits, 0), max(-bits, 0), 2**61 // (families + 2))


@inlined
def scaled(scale: Scale, cost: int) -> int:
    """A cost in the units of bounds, rounded down."""
    return (cost << scale.up) >> scale.down

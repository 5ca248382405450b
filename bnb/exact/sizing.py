"""Choose tables that fit the memory and are worth their cost."""

from bnb.exact.budget import SMALL, Budget
from bnb.exact.bundle import PATHS
from bnb.exact.grid import build_grid
from bnb.exact.problem import Problem
from bnb.exact.relaxation import FLUID, Relaxation, choose_scale, empty_tables, first_prices
from bnb.exact.stages import build_stages
from bnb.exact.starts import all_starts

BYTES_PER_START = 48  # in the starts, the fluid tables, and their copies during elimination
MOST_CELLS = 320  # for the largest job plus a batch; finer tables cost more than they gain


def relax(problem: Problem, budget: Budget) -> Relaxation | None:
    """The relaxation with fluid tables, or None if even those would not fit."""
    return _relax(problem, SMALL) or _relax(problem, budget.memory // 2)


def _relax(problem: Problem, memory: int) -> Relaxation | None:
    most = min(memory // BYTES_PER_START, 2**30)
    stages = build_stages(problem, most // 8)
    grid = stages and build_grid(problem, most // 8)
    starts = stages and grid and all_starts(problem, grid, stages, most)
    if not (stages and grid and starts):
        return None
    scale = choose_scale(problem, grid)
    prices, tables = (
        first_prices(problem, grid, scale),
        empty_tables(problem, stages, starts, FLUID),
    )
    return Relaxation(problem, grid, stages, starts, scale, prices, tables)


def bundle_parts(r: Relaxation, budget: Budget) -> int:
    """One for each family if their paths fit in an eighth of the memory, or else one for all."""
    families = len(r.problem.first) - 1
    size = 4 * PATHS // 3 * families * (len(r.grid.after) + len(r.problem.volume))
    return families if budget.fits(4 * size) else 1


def finer_shift(r: Relaxation, budget: Budget, effort: float) -> int | None:
    """The cell size of finer tables, if they fit and `effort` can pay for a round."""
    problem, starts = r.problem, len(r.starts.tick)
    credits = problem.largest + problem.capacity
    shift = ((credits - 1) // MOST_CELLS).bit_length()
    jobs = len(problem.volume) / (len(problem.first) - 1)

    def size(shift: int) -> int:
        """Two rows for each start while eliminating, and the working sheets."""
        rows = starts * (BYTES_PER_START + 8 * ((problem.largest >> shift) + 16))
        return rows + 64 * (len(problem.volume) + 3) * (credits >> shift) * budget.threads

    round_work = starts * (3 + 0.6 * jobs) * (48 + (credits >> shift)) / 256
    if r.tables.shift == shift or effort < round_work:
        return None
    while not budget.fits(size(shift)):
        shift += 1
        if shift >= r.tables.shift or problem.largest >> shift < 8:
            return None
    return shift

"""Choose tables that fit the memory and are worth their cost."""

from bnb.exact.problem.grid import build_grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import choose_scale
from bnb.exact.relaxation.multipliers import first_multipliers
from bnb.exact.relaxation.stages import build_stages
from bnb.exact.relaxation.starts import all_starts
from bnb.exact.relaxation.tables import FLUID, Relaxation, empty_tables
from bnb.exact.search.budget import SMALL, Budget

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
    tables = empty_tables(problem, stages, starts, FLUID)
    multipliers = first_multipliers(problem, grid, scale)
    return Relaxation(problem, grid, stages, starts, scale, multipliers, tables)


def finer_shift(lr: Relaxation, budget: Budget, work: float) -> int | None:
    """The cell size of finer tables, if they fit and `work` can pay for filling them."""
    problem, starts = lr.problem, len(lr.starts.tick)
    credits = problem.largest + problem.capacity
    shift = ((credits - 1) // MOST_CELLS).bit_length()
    jobs = len(problem.volume) / (len(problem.first) - 1)

    def size(shift: int) -> int:
        """Two rows for each start while eliminating, and the working rows."""
        rows = starts * (BYTES_PER_START + 8 * ((problem.largest >> shift) + 16))
        return rows + 64 * (len(problem.volume) + 3) * (credits >> shift) * budget.threads.count

    fill_work = starts * (3 + 0.6 * jobs) * (48 + (credits >> shift)) / 256
    if lr.tables.shift == shift or work < fill_work:
        return None
    while not budget.fits(size(shift)):
        shift += 1
        if shift >= lr.tables.shift or problem.largest >> shift < 8:
            return None
    return shift

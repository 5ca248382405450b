"""Follow a family's best path through the tables. This only steers the multipliers."""

from bnb.exact.arrays import Floats32, wide
from bnb.exact.relaxation.knapsack import Knapsack, offer_jobs, set_successor_row, working_row
from bnb.exact.relaxation.rows import set_unit
from bnb.exact.relaxation.stages import is_opening, run_batch
from bnb.exact.relaxation.starts import NO_START, next_start
from bnb.exact.relaxation.tables import Relaxation, has_rows, value_at
from bnb.jit import inlined


@inlined
def trace_family(
    lr: Relaxation, knapsack: Knapsack, stage: int, tick: int, credit: int, subgradient: Floats32
) -> None:
    """Add 1 for each tick that the path occupies, and -1 for each job that it finishes."""
    ticks = len(subgradient) - len(lr.problem.volume)
    start = next_start(lr.starts, stage, tick)
    cell = max(0, min(credit >> lr.tables.shift, lr.tables.width - 1))
    while stage != lr.stages.done and start != NO_START:
        start = _skip_waits(lr, stage, start, cell)
        tick, successor = wide(lr.starts.tick[start]), wide(lr.starts.successor[start])
        for busy in range(tick, min(lr.grid.after[tick], ticks)):
            subgradient[busy] += 1
        late, volume, following = run_batch(lr.problem, lr.grid, lr.stages, stage, tick)
        a, full = lr.stages.opener[stage], not is_opening(lr.stages, following)
        if lr.tables.width and (full or has_rows(lr, stage)):
            outlook = working_row(knapsack, 0, lr.tables.span, 0)
            if full:
                wait = lr.grid.time[lr.starts.tick[successor]] - lr.grid.time[tick]
                set_successor_row(lr, outlook, following, successor, wait)
            else:
                set_unit(outlook, 0)
            offer_jobs(lr, knapsack, 0, a, late, -1)
            x = cell + (volume >> lr.tables.shift)
            if has_rows(lr, stage):
                x = _cheaper(lr, knapsack, late - a, x, 1, volume)
            cell = _unpack(lr, knapsack, a, late, x, subgradient[ticks:])
        else:
            for job in range(a, late):
                subgradient[ticks + job] -= 1
        stage, start, cell = following, successor, cell if full else 0


@inlined
def _skip_waits(lr: Relaxation, stage: int, start: int, cell: int) -> int:
    """The first start at which running beats waiting, by more than rounding can explain."""
    credit, rounding = cell << lr.tables.shift, cell + 2 if lr.scale.down else 0
    while start + 1 < lr.starts.begin[stage + 1]:
        now = lr.grid.time[lr.starts.tick[start]] + lr.problem.p
        waiting = value_at(lr, stage, start + 1, credit, now)
        if value_at(lr, stage, start, credit, now) + rounding < waiting:
            break
        start += 1
    return start


@inlined
def _cheaper(lr: Relaxation, knapsack: Knapsack, row: int, x: int, side: int, volume: int) -> int:
    """Cell `x`, or its neighbour if `volume` can spill there and that is cheaper."""
    spills = volume & ((1 << lr.tables.shift) - 1) != 0
    at = knapsack.margin + x
    return x + side if spills and knapsack.cells[row, at + side] < knapsack.cells[row, at] else x


@inlined
def _unpack(
    lr: Relaxation, knapsack: Knapsack, first: int, end: int, x: int, finishes: Floats32
) -> int:
    """Count the jobs that the knapsack took to dispose of `x`. Returns the cell left over."""
    for job in range(end - 1, first - 1, -1):
        row, at, volume = job - first, knapsack.margin + x, lr.problem.volume[job]
        if knapsack.cells[row + 1, at] < knapsack.cells[row, at]:
            finishes[job] -= 1
            x = max(0, _cheaper(lr, knapsack, row, x - (volume >> lr.tables.shift), -1, volume))
    return min(x, lr.tables.width - 1)

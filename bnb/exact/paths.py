"""Follow a family's best path through the tables. This only steers the prices."""

from bnb.exact.knapsack import Sheet, line, offer_jobs, set_successor_row
from bnb.exact.problem import Floats32, wide
from bnb.exact.relaxation import Relaxation, has_rows, value_at
from bnb.exact.rows import set_unit
from bnb.exact.stages import is_opening, run_batch
from bnb.exact.starts import NO_START, next_start
from bnb.jit import inlined


@inlined
def trace(r: Relaxation, sheet: Sheet, stage: int, tick: int, credit: int, usage: Floats32) -> None:
    """Add 1 to `usage` for each tick that the path occupies, and -1 for each job it finishes."""
    rents = len(usage) - len(r.problem.volume)
    start = next_start(r.starts, stage, tick)
    cell = max(0, min(credit >> r.tables.shift, r.tables.width - 1))
    while stage != r.stages.done and start != NO_START:
        start = _skip_waits(r, stage, start, cell)
        tick, successor = wide(r.starts.tick[start]), wide(r.starts.successor[start])
        for busy in range(tick, min(r.grid.after[tick], rents)):
            usage[busy] += 1
        late, volume, following = run_batch(r.problem, r.grid, r.stages, stage, tick)
        a, full = r.stages.opener[stage], not is_opening(r.stages, following)
        if r.tables.width and (full or has_rows(r, stage)):
            outlook = line(sheet, 0, r.tables.span, 0)
            if full:
                wait = r.grid.time[r.starts.tick[successor]] - r.grid.time[tick]
                set_successor_row(r, outlook, following, successor, wait)
            else:
                set_unit(outlook, 0)
            offer_jobs(r, sheet, 0, a, late, -1)
            x = cell + (volume >> r.tables.shift)
            if has_rows(r, stage):
                x = _cheaper(r, sheet, late - a, x, 1, volume)
            cell = _unpack(r, sheet, a, late, x, usage[rents:])
        else:
            for job in range(a, late):
                usage[rents + job] -= 1
        stage, start, cell = following, successor, cell if full else 0


@inlined
def _skip_waits(r: Relaxation, stage: int, start: int, cell: int) -> int:
    """The first start at which running beats waiting, by more than rounding can explain."""
    credit, rounding = cell << r.tables.shift, cell + 2 if r.scale.down else 0
    while start + 1 < r.starts.begin[stage + 1]:
        now = r.grid.time[r.starts.tick[start]] + r.problem.p
        waiting = value_at(r, stage, start + 1, credit, now)
        if value_at(r, stage, start, credit, now) + rounding < waiting:
            break
        start += 1
    return start


@inlined
def _cheaper(r: Relaxation, sheet: Sheet, row: int, x: int, side: int, volume: int) -> int:
    """Cell `x`, or its neighbour if `volume` can spill there and that is cheaper."""
    spills = volume & ((1 << r.tables.shift) - 1) != 0
    at = sheet.margin + x
    return x + side if spills and sheet.cells[row, at + side] < sheet.cells[row, at] else x


@inlined
def _unpack(r: Relaxation, sheet: Sheet, first: int, end: int, x: int, finishes: Floats32) -> int:
    """Count the jobs that the knapsack took to dispose of `x`. Returns the cell left over."""
    for job in range(end - 1, first - 1, -1):
        row, at, volume = job - first, sheet.margin + x, r.problem.volume[job]
        if sheet.cells[row + 1, at] < sheet.cells[row, at]:
            finishes[job] -= 1
            x = max(0, _cheaper(r, sheet, row, x - (volume >> r.tables.shift), -1, volume))
    return min(x, r.tables.width - 1)

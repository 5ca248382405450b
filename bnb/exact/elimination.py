"""Remove the starts that no schedule better than the incumbent can use.

A pass forward from the frontier gives the least cost of reaching each start, and the tables give
the least cost from there on. Costs are counted as *margins* over the highest useful bound, so a
start goes for good if their sum is positive.
"""

from bnb.exact.credit import family_credit
from bnb.exact.knapsack import Sheet, line, offer_jobs, slope
from bnb.exact.labels import TICK, Layout
from bnb.exact.problem import Ints, Marks, wide
from bnb.exact.relaxation import Relaxation, Tables, has_rows, rent, row_of, scaled
from bnb.exact.rows import HIGH, least_sum, set_better, set_least, set_tilted, set_unit
from bnb.exact.stages import is_opening, run_batch
from bnb.exact.starts import NO_START, next_start
from bnb.jit import inlined, lean_kernel


@lean_kernel
def seed(
    r: Relaxation, reach: Tables, sheet: Sheet, layout: Layout, labels: Ints, margins: Ints
) -> None:
    """Start `reach`, which mirrors the tables with the cost of getting to each start."""
    for start in range(len(reach.base)):
        reach.base[start] = r.scale.dead
    for index in range(len(labels)):
        label = labels[index]
        for family in range(layout.credits - layout.stages):
            stage = label[layout.stages + family]
            start = next_start(r.starts, stage, label[TICK])
            if stage == r.stages.done or start == NO_START:
                continue
            # The best path on from the label's own credit has the label's margin.
            cost = margins[index] - r.tables.base[start]
            if has_rows(r, stage):
                own, new = row_of(r.tables, stage, start), line(sheet, 0, reach.width, 0)
                cell = family_credit(r.problem, layout, label, family) >> reach.shift
                if cell < reach.width:
                    set_unit(new, cell)
                    cost -= own[cell]
                else:  # beyond the table, it may come down to any credit, for no less
                    for c in range(reach.width):
                        new[c] = HIGH - own[c]
                    cost -= HIGH
            _arrive(r, reach, sheet, stage, start, cost)


@lean_kernel
def mark_useful(
    r: Relaxation, reach: Tables, sheet: Sheet, first: int, end: int, keep: Marks
) -> int:
    """Mark and count the useful starts of the stages from `first` up to `end`.

    The family's earlier stages must have been marked.
    """
    useful = 0
    begin, time, dead = r.starts.begin, r.grid.time, r.scale.dead
    for stage in range(first, end):
        for start in range(begin[stage], begin[stage + 1]):
            if start > begin[stage] and reach.base[start - 1] < dead:
                wait = time[r.starts.tick[start]] - time[r.starts.tick[start - 1]]
                if has_rows(r, stage):
                    earlier = row_of(reach, stage, start - 1)
                    set_tilted(line(sheet, 0, reach.width, 0), earlier, slope(r, wait))
                cost = reach.base[start - 1] + scaled(r.scale, r.stages.load[stage] * wait)
                _arrive(r, reach, sheet, stage, start, cost)
            keep[start] = False
            if reach.base[start] < dead:
                if _through(r, reach, stage, start) > 0:
                    reach.base[start] = dead
                else:
                    keep[start] = _run(r, reach, sheet, stage, start)
            useful += keep[start]
    return useful


@inlined
def _through(r: Relaxation, reach: Tables, stage: int, start: int) -> int:
    cost = reach.base[start] + r.tables.base[start]
    if has_rows(r, stage):
        cost += least_sum(row_of(reach, stage, start), row_of(r.tables, stage, start))
    return int(cost)


@inlined
def _run(r: Relaxation, reach: Tables, sheet: Sheet, stage: int, start: int) -> bool:
    """Run a batch at `start`. If a useful path does so, pass its cost on."""
    tick, successor = wide(r.starts.tick[start]), wide(r.starts.successor[start])
    late, volume, following = run_batch(r.problem, r.grid, r.stages, stage, tick)
    wait = r.grid.time[r.starts.tick[successor]] - r.grid.time[tick]
    cost = reach.base[start] + rent(r, tick) + scaled(r.scale, r.stages.load[following] * wait)
    a, full = r.stages.opener[stage], not is_opening(r.stages, following)

    extra = 0
    if reach.width and (full or has_rows(r, stage)):
        _set_poured(r, reach, sheet, stage, start, volume)
        offer_jobs(r, sheet, 0, a, late, 1)
        left = line(sheet, late - a, reach.width, 0)
        if full:
            arriving = line(sheet, 0, reach.width, 0)
            set_tilted(arriving, left, slope(r, wait))
            extra = least_sum(arriving, row_of(r.tables, following, successor))
        else:
            cost += left[0]
    else:
        cost -= r.prices.prizes_before[late] - r.prices.prizes_before[a]

    useful = cost + extra + r.tables.base[successor] <= 0
    if useful and following != r.stages.done:
        _arrive(r, reach, sheet, following, successor, cost)
    return bool(useful)


@inlined
def _set_poured(
    r: Relaxation, reach: Tables, sheet: Sheet, stage: int, start: int, volume: int
) -> None:
    """Row 0: the cost of each credit once the batch's volume is added and no job has finished."""
    cells, width = volume >> reach.shift, reach.width
    poured = line(sheet, 0, reach.span, 0)
    set_unit(poured, cells)
    if has_rows(r, stage):
        row = row_of(reach, stage, start)
        set_tilted(poured[cells:], row, 0)
        if cells << reach.shift != volume:
            spilled = line(sheet, 0, width, cells + 1)
            set_least(spilled, spilled, row, 0)


@inlined
def _arrive(r: Relaxation, reach: Tables, sheet: Sheet, stage: int, start: int, cost: int) -> None:
    """One more way to reach `start`: at `cost`, plus row 0 of the sheet if the stage has rows."""
    if not has_rows(r, stage):
        reach.base[start] = min(reach.base[start], cost)
        return
    out, new = row_of(reach, stage, start), line(sheet, 0, reach.width, 0)
    old = line(sheet, 1, reach.width, 0)
    if reach.base[start] < r.scale.dead:
        set_tilted(old, out, 0)
    else:
        for c in range(len(old)):
            old[c] = HIGH
    reach.base[start] = set_better(out, cost, new, reach.base[start], old, 0)

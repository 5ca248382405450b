"""Remove the starts that no schedule better than the incumbent can use.

A pass forward from the frontier gives the least cost of reaching each start, and the tables give
the least cost from there on. Costs are counted as *margins* over the highest useful bound, so a
start goes for good if their sum is positive.
"""

from bnb.exact.arrays import Ints, Marks, wide
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.knapsack import Knapsack, offer_jobs, slope, working_row
from bnb.exact.relaxation.rows import HIGH, least_sum, set_better, set_least, set_tilted, set_unit
from bnb.exact.relaxation.stages import is_opening, run_batch
from bnb.exact.relaxation.starts import NO_START, next_start
from bnb.exact.relaxation.tables import Relaxation, Tables, batch_multiplier, has_rows, row_of
from bnb.jit import inlined, lean_kernel


@inlined
def set_out(
    lr: Relaxation,
    reach: Tables,
    knapsack: Knapsack,
    stage: int,
    tick: int,
    credit: int,
    margin: int,
) -> None:
    """Enter one family of a label in `reach`, which holds the cost of getting to each start."""
    start = next_start(lr.starts, stage, tick)
    if stage == lr.stages.done or start == NO_START:
        return
    # The best path on from the label's own credit has the label's margin.
    cost = margin - lr.tables.base[start]
    if has_rows(lr, stage):
        own, new = row_of(lr.tables, stage, start), working_row(knapsack, 0, reach.width, 0)
        cell = credit >> reach.shift
        if cell < reach.width:
            set_unit(new, cell)
            cost -= own[cell]
        else:  # beyond the table, it may come down to any credit, for no less
            for c in range(reach.width):
                new[c] = HIGH - own[c]
            cost -= HIGH
    _arrive(lr, reach, knapsack, stage, start, cost)


@inlined
def fill_idling(lr: Relaxation, idling: Ints) -> None:
    """For each tick, the least that the reactor leaves unpaid before it starts a batch then.

    On entry that is 0 at the frontier's ticks. A bound hands back the multipliers of all ticks,
    also those at which the reactor idles. It does that only until a release.
    """
    ticks_from, by_release = lr.multipliers.ticks_from, lr.problem.by_release
    arrived, waiting = 0, lr.scale.dead  # the least unpaid, were it to idle for ever
    for tick in range(len(lr.grid.after)):
        while arrived < len(by_release) and lr.grid.arrival[by_release[arrived]] == tick:
            idling[tick], arrived = min(idling[tick], waiting - ticks_from[tick]), arrived + 1
        waiting = min(waiting, idling[tick] + ticks_from[tick])
        free = lr.grid.after[tick]
        idling[free] = min(idling[free], idling[tick])


@lean_kernel
def mark_useful(
    lr: Relaxation,
    reach: Tables,
    idling: Ints,
    knapsack: Knapsack,
    first: int,
    end: int,
    keep: Marks,
) -> int:
    """Mark and count the useful starts of the stages from `first` up to `end`.

    The family's earlier stages must have been marked.
    """
    useful = 0
    begin, time, dead = lr.starts.begin, lr.grid.time, lr.scale.dead
    for stage in range(first, end):
        for start in range(begin[stage], begin[stage + 1]):
            if start > begin[stage] and reach.base[start - 1] < dead:
                wait = time[lr.starts.tick[start]] - time[lr.starts.tick[start - 1]]
                if has_rows(lr, stage):
                    earlier = row_of(reach, stage, start - 1)
                    set_tilted(working_row(knapsack, 0, reach.width, 0), earlier, slope(lr, wait))
                cost = reach.base[start - 1] + scaled(lr.scale, lr.stages.load[stage] * wait)
                _arrive(lr, reach, knapsack, stage, start, cost)
            keep[start] = False
            if reach.base[start] < dead:
                margin, unpaid = _through(lr, reach, stage, start), idling[lr.starts.tick[start]]
                if margin > 0:
                    reach.base[start] = dead
                elif margin + unpaid <= 0:
                    keep[start] = _run(lr, reach, knapsack, stage, start, unpaid)
            useful += keep[start]
    return useful


@inlined
def _through(lr: Relaxation, reach: Tables, stage: int, start: int) -> int:
    cost = reach.base[start] + lr.tables.base[start]
    if has_rows(lr, stage):
        cost += least_sum(row_of(reach, stage, start), row_of(lr.tables, stage, start))
    return int(cost)


@inlined
def _run(
    lr: Relaxation, reach: Tables, knapsack: Knapsack, stage: int, start: int, unpaid: int
) -> bool:
    """Run a batch at `start`. If a useful path does so, pass its cost on."""
    tick, successor = wide(lr.starts.tick[start]), wide(lr.starts.successor[start])
    late, volume, following = run_batch(lr.problem, lr.grid, lr.stages, stage, tick)
    wait = lr.grid.time[lr.starts.tick[successor]] - lr.grid.time[tick]
    cost = (
        reach.base[start]
        + batch_multiplier(lr, tick)
        + scaled(lr.scale, lr.stages.load[following] * wait)
    )
    a, full = lr.stages.opener[stage], not is_opening(lr.stages, following)

    extra = 0
    if reach.width and (full or has_rows(lr, stage)):
        _set_filled(lr, reach, knapsack, stage, start, volume)
        offer_jobs(lr, knapsack, 0, a, late, 1)
        left = working_row(knapsack, late - a, reach.width, 0)
        if full:
            arriving = working_row(knapsack, 0, reach.width, 0)
            set_tilted(arriving, left, slope(lr, wait))
            extra = least_sum(arriving, row_of(lr.tables, following, successor))
        else:
            cost += left[0]
    else:
        cost -= lr.multipliers.jobs_before[late] - lr.multipliers.jobs_before[a]

    useful = cost + extra + lr.tables.base[successor] + unpaid <= 0
    if useful and following != lr.stages.done:
        _arrive(lr, reach, knapsack, following, successor, cost)
    return bool(useful)


@inlined
def _set_filled(
    lr: Relaxation, reach: Tables, knapsack: Knapsack, stage: int, start: int, volume: int
) -> None:
    """Row 0: the cost of each credit once the batch's volume is added and no job has finished."""
    cells, width = volume >> reach.shift, reach.width
    filled = working_row(knapsack, 0, reach.span, 0)
    set_unit(filled, cells)
    if has_rows(lr, stage):
        row = row_of(reach, stage, start)
        set_tilted(filled[cells:], row, 0)
        if cells << reach.shift != volume:
            spilled = working_row(knapsack, 0, width, cells + 1)
            set_least(spilled, spilled, row, 0)


@inlined
def _arrive(
    lr: Relaxation, reach: Tables, knapsack: Knapsack, stage: int, start: int, cost: int
) -> None:
    """One more way to reach `start`: at `cost`, plus working row 0 if the stage has rows."""
    if not has_rows(lr, stage):
        reach.base[start] = min(reach.base[start], cost)
        return
    out, new = row_of(reach, stage, start), working_row(knapsack, 0, reach.width, 0)
    old = working_row(knapsack, 1, reach.width, 0)
    if reach.base[start] < lr.scale.dead:
        set_tilted(old, out, 0)
    else:
        for c in range(len(old)):
            old[c] = HIGH
    reach.base[start] = set_better(out, cost, new, reach.base[start], old, 0)

"""Branch on the next batch: its family, its start, and then the jobs that finish in it."""

from bnb.exact.arrays import Ints, copy_row, wide
from bnb.exact.branching.bounds import family_value, highest_useful
from bnb.exact.branching.context import Context, Workspace
from bnb.exact.branching.credit import credit_places, splice
from bnb.exact.branching.fields import (
    COST,
    JOB_MULTIPLIERS,
    TICK,
    Layout,
    amount_of,
    flip,
    is_unfinished,
    tag_of,
)
from bnb.exact.branching.subsets import FullBatch, branch_on_subsets
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.stages import is_opening, run_batch
from bnb.exact.relaxation.starts import NO_START, next_start
from bnb.exact.relaxation.tables import Relaxation, batch_multiplier, value_at
from bnb.exact.search import interface
from bnb.exact.search.labelling.beam import admit, complete
from bnb.exact.search.labels import BEST, BOUND, CEILING, ORIGIN, WORK, Pool
from bnb.jit import inlined


@interface.expand.register
def expand(context: Context, pool: Pool, label: Ints, parent: int) -> None:
    lr, layout, workspace = context
    unfinished, earliest = _survey(lr, layout, workspace, label)
    valued_for = all_values = -1
    pool.scalars[WORK] += 4 + 2 * len(workspace.credit)
    for family in range(len(workspace.credit)):
        stage, end = label[layout.stages + family], lr.problem.first[family + 1]
        if stage == lr.stages.done:
            continue
        # Start at once or at one of the family's releases, and never idle for `p` or longer.
        tick = max(earliest, lr.grid.arrival[lr.stages.opener[stage]])
        while tick < lr.grid.after[earliest]:
            start = next_start(lr.starts, stage, tick)
            if start != NO_START and lr.starts.tick[start] == tick:
                if valued_for != tick:
                    valued_for, all_values = (
                        tick,
                        _value_families(lr, layout, workspace, label, tick),
                    )
                others = all_values - workspace.value[family]
                _branch(context, pool, label, parent, family, start, others, unfinished)
            late = lr.grid.released[family, tick]
            if late == end:
                break
            tick = lr.grid.arrival[late]


@inlined
def _survey(lr: Relaxation, layout: Layout, workspace: Workspace, label: Ints) -> tuple[int, int]:
    """Total each family's credit. Returns the unfinished volume and the first tick with work."""
    unfinished, ready = 0, len(lr.grid.after)
    for family in range(len(workspace.credit)):
        stage = label[layout.stages + family]
        workspace.credit[family] = 0
        if stage != lr.stages.done:
            unfinished += lr.stages.load[stage]
            ready = min(ready, lr.grid.arrival[lr.stages.opener[stage]])
    for place in range(layout.credits, layout.end):
        amount = amount_of(layout, label[place])
        workspace.credit[lr.problem.family[tag_of(layout, label[place])]] += amount
        unfinished += amount
    return unfinished, max(label[TICK], ready)


@inlined
def _value_families(
    lr: Relaxation, layout: Layout, workspace: Workspace, label: Ints, tick: int
) -> int:
    """Each family's value if it sits out a batch at `tick`, and their sum."""
    free, now, total = lr.grid.after[tick], lr.grid.time[tick] + lr.problem.p, 0
    for family in range(len(workspace.credit)):
        stage, credit = label[layout.stages + family], workspace.credit[family]
        workspace.value[family] = family_value(
            lr, workspace.knapsack, label, stage, credit, free, now
        )
        total += workspace.value[family]
    return total


@inlined
def _branch(
    context: Context,
    pool: Pool,
    label: Ints,
    parent: int,
    family: int,
    start: int,
    others: int,
    unfinished: int,
) -> None:
    lr, layout, workspace = context
    stage, credit = label[layout.stages + family], workspace.credit[family]
    tick = wide(lr.starts.tick[start])
    origin = parent << 32 | tick * len(workspace.credit) + family
    free, end = lr.grid.after[tick], lr.grid.time[tick] + lr.problem.p
    cost = label[COST] + (end - lr.grid.time[label[TICK]]) * unfinished
    limit = highest_useful(lr, pool.scalars[BEST], cost, end)
    bound = (
        scaled(lr.scale, cost) + label[JOB_MULTIPLIERS] + others - lr.multipliers.ticks_from[free]
    )
    if lr.tables.width == 0 or credit >> lr.tables.shift < lr.tables.width:
        at_best = bound + value_at(lr, stage, start, credit, end) - batch_multiplier(lr, tick)
        if at_best > min(limit, pool.scalars[CEILING] - 1):
            return

    late, volume, following = run_batch(lr.problem, lr.grid, lr.stages, stage, tick)
    successor = wide(lr.starts.successor[start])
    wait = lr.grid.time[lr.starts.tick[successor]] - lr.grid.time[tick]
    bound += lr.tables.base[successor] + scaled(lr.scale, lr.stages.load[following] * wait)
    places = credit_places(layout, label, lr.problem.first[family], late)
    child = workspace.child
    copy_row(child, label)
    child[TICK], child[COST], child[ORIGIN] = free, cost, origin
    child[layout.stages + family] = following

    if not is_opening(lr.stages, following):
        batch = FullBatch(stage, successor, late, wait, places, credit, bound, limit)
        branch_on_subsets(context, pool, label, batch)
        return

    # The batch clears the family's queue, so every job in it finishes.
    for job in range(lr.stages.opener[stage], late):
        if is_unfinished(label, job):
            flip(child, job)
            child[JOB_MULTIPLIERS] -= lr.multipliers.job[job]
    splice(layout, label, child, places[1], places[0])
    unfinished -= volume + credit
    child[COST] += (lr.grid.time[free] - end) * unfinished
    child[BOUND] = bound + child[JOB_MULTIPLIERS] - label[JOB_MULTIPLIERS]
    if unfinished == 0:
        complete(pool, cost, origin)
    elif child[BOUND] <= limit:
        pool.scalars[WORK] += 2
        admit(context, pool, child)

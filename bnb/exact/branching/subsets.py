"""Branch on the set of jobs that finish in a full batch."""

from typing import NamedTuple

from bnb.exact.arrays import Ints, wide
from bnb.exact.branching.bounds import extend_row
from bnb.exact.branching.context import Context, Workspace
from bnb.exact.branching.credit import could_finish_all, settle, splice
from bnb.exact.branching.fields import (
    JOB_MULTIPLIERS,
    Layout,
    amount_of,
    flip,
    is_unfinished,
    tag_of,
)
from bnb.exact.problem.rules import COVERED, TWINS
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.knapsack import offer_job, set_successor_row, slope, working_row
from bnb.exact.relaxation.rows import pad, set_tilted
from bnb.exact.relaxation.tables import Relaxation
from bnb.exact.search.labelling.beam import admit, drop
from bnb.exact.search.labels import BOUND, CEILING, TOO_LONG, TOO_SLOW, WORK, Pool
from bnb.jit import inlined


class FullBatch(NamedTuple):
    """A batch whose start and family are decided."""

    stage: int
    successor: int  # the family's next start
    late: int  # the first job not yet released
    wait: int  # from the end of this batch to the end of the successor's
    places: tuple[int, int]  # of the family's credits in the label
    credit: int
    bound: int  # of a child, leaving aside its credit and the multipliers of the jobs that finish
    limit: int  # the highest bound that can still beat the incumbent


@inlined
def branch_on_subsets(context: Context, pool: Pool, label: Ints, batch: FullBatch) -> None:
    """Depth first over the candidates, newest first, following only choices within the limit.

    The `undecided` oldest candidates are still to come. The `depth` jobs taken so far have
    `collected` their multipliers, and leave `left` of the family's credit and this batch.
    """
    lr, layout, workspace = context
    count = _list_candidates(lr, layout, workspace, label, batch)
    total = batch.credit + lr.problem.capacity
    if lr.tables.width:
        _fill_guide(lr, layout, workspace, label, batch, count)
        pool.scalars[WORK] += count

    undecided, depth, left, collected = count, 0, total, 0
    allowance = min(batch.limit, pool.scalars[CEILING] - 1) - batch.bound
    for step in range(pool.most_steps):
        if pool.alarm[0]:
            drop(pool, label[BOUND])
            return
        least = _least_to_come(lr, workspace, batch, undecided, left)
        if least - collected <= allowance:
            if undecided == 0:
                least += _within_cell(lr, batch, left)
                if least - collected <= allowance:
                    bound = batch.bound + least - collected
                    _add_child(context, pool, label, batch, depth, left, collected, bound)
                    allowance = min(batch.limit, pool.scalars[CEILING] - 1) - batch.bound
            else:
                undecided -= 1
                job = workspace.job[undecided]
                volume, multiplier = lr.problem.volume[job], lr.multipliers.job[job]
                if (
                    total - left + volume <= workspace.room[undecided]
                    and _least_to_come(lr, workspace, batch, undecided, left - volume)
                    - collected
                    - multiplier
                    <= allowance
                ):
                    flip(workspace.child, job)
                    workspace.chosen[depth] = job
                    depth, left, collected = depth + 1, left - volume, collected + multiplier
                    continue
                if _may_leave(workspace, undecided):
                    continue

        # Back up to the last job taken that may be left instead.
        while True:
            if depth == 0:
                pool.scalars[WORK] += step >> 3
                return
            depth -= 1
            job = workspace.chosen[depth]
            flip(workspace.child, job)
            left, collected = left + lr.problem.volume[job], collected - lr.multipliers.job[job]
            undecided = workspace.place[job]
            if _may_leave(workspace, undecided):
                break
    pool.scalars[WORK] += pool.most_steps >> 3
    pool.scalars[TOO_SLOW] = 1
    drop(pool, label[BOUND])


@inlined
def _list_candidates(
    lr: Relaxation, layout: Layout, workspace: Workspace, label: Ints, batch: FullBatch
) -> int:
    """List the jobs that may finish in this batch in the workspace, and count them."""
    place, high = batch.places
    open_credit, count = batch.credit, 0
    for job in range(lr.stages.opener[batch.stage], batch.late):
        if not is_unfinished(label, job):
            continue
        volume, twin = lr.problem.volume[job], lr.problem.twin[job]
        twin_waits = lr.problem.rules & TWINS != 0 and twin >= 0 and is_unfinished(label, twin)
        workspace.place[job] = -1
        # A job that its credit covers would have finished in the family's last batch.
        # Of two equal jobs, the older finishes no later.
        room = open_credit + lr.problem.capacity
        covered = lr.problem.rules & COVERED != 0 and volume <= open_credit
        if volume <= room and not covered and not (twin_waits and workspace.place[twin] < 0):
            if twin_waits:
                workspace.younger[workspace.place[twin]] = count
            workspace.place[job], workspace.job[count] = count, job
            workspace.room[count], workspace.younger[count] = room, -1
            workspace.volume_before[count + 1] = workspace.volume_before[count] + volume
            count += 1
        if place < high and tag_of(layout, label[place]) == job:
            open_credit -= amount_of(layout, label[place])
            place += 1
    return count


@inlined
def _may_leave(workspace: Workspace, candidate: int) -> bool:
    """A job must finish if its younger twin has been taken."""
    younger = workspace.younger[candidate]
    return younger < 0 or is_unfinished(workspace.child, workspace.job[younger])


@inlined
def _fill_guide(
    lr: Relaxation, layout: Layout, workspace: Workspace, label: Ints, batch: FullBatch, count: int
) -> None:
    """Row i: the least value of disposing of each volume with the first i candidates."""
    length = pad(((batch.credit + lr.problem.capacity) >> lr.tables.shift) + 1)
    length = max(length, lr.tables.width)
    outlook = working_row(workspace.knapsack, 0, length, 0)
    low, high = batch.places
    newest = batch.late - 1
    while not is_unfinished(label, newest):
        newest -= 1
    # Credit that every waiting job can use stays within the table, or it would cover them all.
    if lr.problem.rules & COVERED == 0 or (low < high and tag_of(layout, label[low]) < newest):
        row = extend_row(
            lr, workspace.knapsack, label, batch.stage + 1, batch.successor, batch.late, length
        )
        set_tilted(outlook, working_row(workspace.knapsack, row, length, 0), slope(lr, batch.wait))
    else:
        set_successor_row(lr, outlook, batch.stage + 1, batch.successor, batch.wait)
    for row in range(count):
        job = workspace.job[row]
        volume, cost = lr.problem.volume[job], -lr.multipliers.job[job]
        offer_job(workspace.knapsack, row, length, lr.tables.shift, volume, cost, -1)


@inlined
def _least_to_come(
    lr: Relaxation, workspace: Workspace, batch: FullBatch, undecided: int, left: int
) -> int:
    """The least that the undecided candidates and the remaining credit add to the bound."""
    if lr.tables.width:
        return wide(
            workspace.knapsack.cells[
                undecided, workspace.knapsack.margin + (left >> lr.tables.shift)
            ]
        )
    return scaled(lr.scale, max(0, left - workspace.volume_before[undecided]) * batch.wait)


@inlined
def _within_cell(lr: Relaxation, batch: FullBatch, credit: int) -> int:
    """What a coarse cell leaves out of the cost of holding `credit` until the next batch ends."""
    uncharged = credit & ((1 << lr.tables.shift) - 1) if lr.tables.width else 0
    return scaled(lr.scale, uncharged * batch.wait)


@inlined
def _add_child(
    context: Context,
    pool: Pool,
    label: Ints,
    batch: FullBatch,
    depth: int,
    credit: int,
    collected: int,
    bound: int,
) -> None:
    lr, layout, workspace = context
    child, opener = workspace.child, lr.stages.opener[batch.stage]
    end = settle(
        lr.problem, layout, label, child, batch.places, workspace.chosen[:depth], batch.late
    )
    fits = splice(layout, label, child, batch.places[1], end)
    # One of the waiting jobs finishes first. If it fits its credit, it should finish now.
    if (
        lr.problem.rules & COVERED
        and fits
        and could_finish_all(lr.problem, layout, child, batch.places[0], end, opener, batch.late)
    ):
        return
    if not fits or credit > layout.most_credit:
        drop(pool, bound)
        pool.scalars[TOO_LONG] = 1
        return
    child[JOB_MULTIPLIERS], child[BOUND] = label[JOB_MULTIPLIERS] - collected, bound
    pool.scalars[WORK] += 2
    admit(context, pool, child)

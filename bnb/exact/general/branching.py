"""Branch on the next batch to start: its time, its kind, and then the jobs that finish in it.

It runs on the reactor that is free first.
"""

from typing import NamedTuple

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.general.bounds import family_bound, lone_cost, path_bounds
from bnb.exact.general.knapsack import CELLS, add_row
from bnb.exact.general.labels import COST, Context, credit_of, finish, highest_useful, is_unfinished
from bnb.exact.general.problem import COVERED, MAXIMAL, NO_PAUSE, SMALLER, TWINS, cost_at
from bnb.exact.general.relaxation import LENGTH, OWN, tick_after, tick_at, unit_profit
from bnb.exact.general.sequences.branching import add_job
from bnb.exact.search import interface
from bnb.exact.search.labelling.beam import admit, complete, drop
from bnb.exact.search.labels import BOUND, KEY, LEVEL, NEVER, ORIGIN, TOO_SLOW, WORK, Pool
from bnb.jit import inlined

# The columns of the stack. Row i describes the choices for the candidates from i on.
VOLUME = 0  # taken
PROFIT = 1
SMALLEST = 2  # volume of a job that was left out, and must not fit
TRIED = 3  # how many of the two choices for candidate i - 1
OLDER = 4  # the volume of the candidates before i


class Batch(NamedTuple):
    start: int
    end: int
    candidates: int
    room: int  # for the oldest of them: the capacity and the credit
    cell: int
    bound: int  # of a child, but for the profits of the jobs that finish


@interface.expand.register
def expand(context: Context, pool: Pool, label: Ints, parent: int) -> None:
    if context.lr.problem.in_sequence:
        add_job(context, pool, label, parent)
    else:
        _add_batch(context, pool, label, parent)


@inlined
def _add_batch(context: Context, pool: Pool, label: Ints, parent: int) -> None:
    lr, problem, free = context.lr, context.lr.problem, label[context.free]
    too_late = problem.last_start + 1
    for job in range(len(problem.volume) if problem.rules & NO_PAUSE else 0):
        if is_unfinished(label, job):
            too_late = min(too_late, max(free, problem.release[job]) + problem.length[job])
    others = path_bounds(context, label)[0] - lr.value[tick_at(lr, free)]
    pool.scalars[WORK] += 2 + (len(problem.volume) + len(label) + len(lr.kinds)) // 5

    for kind in range(len(lr.kinds)):
        family, tried = problem.family[lr.by_length[lr.kinds[kind, OWN]]], -1
        # Start at once, or at the release of one of the family's jobs.
        for job in range(problem.first[family], problem.first[family + 1]):
            start = max(free, problem.release[job])
            if start >= too_late:
                break
            if start == tried or not is_unfinished(label, job):
                continue
            tried, tick, at_best = start, tick_at(lr, start), others + lr.value[tick_at(lr, start)]
            if lr.kinds[kind, LENGTH] >= lr.tick:
                gain = lr.gain[tick * len(lr.kinds) + kind]
                at_best = others + lr.value[tick_after(lr, tick, kind)] - gain
            if at_best <= highest_useful(context, pool):
                copy_row(context.child[0], label)
                context.child[0, ORIGIN] = parent << 32 | job
                batch = _begin(context, pool, label, family, start, start + lr.kinds[kind, LENGTH])
                if batch.candidates:
                    _choose(context, pool, label, batch)


@inlined
def _begin(context: Context, pool: Pool, label: Ints, family: int, start: int, end: int) -> Batch:
    """List the candidates, oldest first, and prepare the child in which none of them finishes."""
    lr, problem, items, child = context.lr, context.lr.problem, context.candidates, context.child[0]
    count, room, has_length, is_due = 0, problem.capacity, False, start == label[context.free]
    for job in range(problem.first[family], problem.first[family + 1]):
        if problem.release[job] > start:
            break
        if is_unfinished(label, job) and problem.length[job] <= end - start:
            items.job[count], count = job, count + 1
            context.stack[count, OLDER] = context.stack[count - 1, OLDER] + problem.volume[job]
            room = max(room, problem.capacity + credit_of(context, label, job))
            has_length |= problem.length[job] == end - start
            is_due |= problem.release[job] == start
    if not (has_length and is_due):
        return Batch(start, end, 0, 0, 0, 0)

    # No later batch starts before this one, so the other reactors are free no sooner.
    latest = end
    for field in range(context.free + 1, context.credit):
        time = max(label[field], start)
        child[field - 1], latest = min(time, latest), max(time, latest)
    child[context.credit - 1] = latest
    for item in range(count if problem.splitting else 0):
        child[context.credit + items.job[item]] = 0
    batch = Batch(start, end, count, room, room // CELLS + 1, path_bounds(context, child)[1])

    best_unit = 0  # what the room that is left over can gain as credit
    for item in range(count):
        job = items.job[item]
        price = max(lr.price[job] * lr.amount[job], lone_cost(context, child, job))
        items.profit[item] = price - lr.scale * cost_at(problem, job, end)
        items.size[item] = problem.volume[job] // batch.cell
        if problem.splitting:
            best_unit = max(best_unit, unit_profit(lr, job, child[context.free] + end - start))
    cells = room // batch.cell
    for cell in range(cells + 1):
        items.rows[0, cell] = best_unit * ((cell + 1) * batch.cell - 1)
    for item in range(count):
        add_row(items, item, cells)
    pool.scalars[WORK] += 2 + (len(problem.volume) + len(label)) // 12 + count * cells // 64
    return batch


@inlined
def _choose(context: Context, pool: Pool, label: Ints, batch: Batch) -> None:
    """Search depth first for the sets of candidates to finish. The newest is decided first."""
    problem, items, stack = context.lr.problem, context.candidates, context.stack
    i, steps, clears = batch.candidates, 0, stack[batch.candidates, OLDER] <= batch.room
    stack[i, VOLUME], stack[i, PROFIT], stack[i, SMALLEST], stack[i, TRIED] = 0, 0, NEVER, 0
    while i <= batch.candidates:
        if i == 0 or stack[i, TRIED] == 2:
            if i == 0:
                _offer(context, pool, label, batch)
            i += 1
            continue
        steps += 1
        if steps > pool.most_steps or pool.alarm[0]:
            most = items.rows[batch.candidates, batch.room // batch.cell]
            drop(pool, max(label[BOUND], batch.bound - most))
            pool.scalars[TOO_SLOW] = 1
            break
        job, volume, smallest = items.job[i - 1], stack[i, VOLUME], stack[i, SMALLEST]
        cells = (batch.room - volume) // batch.cell
        better = items.rows[i, cells] > items.rows[i - 1, cells]  # that choice goes first
        items.taken[i - 1] = take = better != stack[i, TRIED]
        stack[i, TRIED] += 1
        if take:
            volume += problem.volume[job]
            allowed = volume <= problem.capacity + credit_of(context, label, job)
        else:
            allowed = not (problem.splitting and clears)
            if _belongs(context, job, batch):
                smallest = min(smallest, problem.volume[job])
        if not allowed or problem.capacity - volume - stack[i - 1, OLDER] >= smallest:
            continue
        profit = stack[i, PROFIT] + take * items.profit[i - 1]
        most = profit + items.rows[i - 1, (batch.room - volume) // batch.cell]
        if batch.bound - most <= highest_useful(context, pool) and _in_order(
            context, label, batch, i - 1
        ):
            i -= 1
            stack[i, VOLUME], stack[i, PROFIT] = volume, profit
            stack[i, SMALLEST], stack[i, TRIED] = smallest, 0
    pool.scalars[WORK] += steps // 2


@inlined
def _belongs(context: Context, job: int, batch: Batch) -> bool:
    """Whether a whole job, if it fits, costs no more in this batch than in any other."""
    problem = context.lr.problem
    if problem.splitting or problem.rules & MAXIMAL == 0:
        return False
    elsewhere = context.child[0, context.free] + problem.length[job]
    return bool(batch.end <= max(elsewhere, problem.due[job]))


@inlined
def _in_order(context: Context, label: Ints, batch: Batch, item: int) -> bool:
    """Whether the choices up to that for `item` finish no job ahead of a more urgent twin."""
    problem, items = context.lr.problem, context.candidates
    smaller = problem.splitting and problem.rules & SMALLER
    for other in range(item + 1, batch.candidates if smaller or problem.rules & TWINS else 0):
        job, left = items.job[item], items.job[other]
        if items.taken[other]:
            job, left = left, job
        spare = problem.volume[job] - problem.volume[left]
        if (
            (spare == 0 or (smaller and spare > 0))
            and items.taken[item] != items.taken[other]
            and _is_more_urgent(context, label, batch, left, job)
        ):
            return False
    return True


@inlined
def _is_more_urgent(context: Context, label: Ints, batch: Batch, left: int, job: int) -> bool:
    """Whether `left` can take the place of `job`, and `job` its later one, at no cost."""
    _, volume, length, weight, due = context.lr.problem[:5]
    return bool(
        (weight[left], length[left], -volume[left], -due[left], -left)
        > (weight[job], length[job], -volume[job], -due[job], -job)
        and length[left] >= length[job]
        and due[left] <= max(due[job], batch.end)
        and context.child[0, context.free] + length[left] >= batch.end
        and credit_of(context, label, left) >= credit_of(context, label, job)
    )


@inlined
def _offer(context: Context, pool: Pool, label: Ints, batch: Batch) -> None:
    problem, items, child = context.lr.problem, context.candidates, context.child[1]
    copy_row(child, context.child[0])
    has_length, is_due = problem.splitting, problem.splitting or batch.start == label[context.free]
    newer, credit, waits, covered = context.stack[0, VOLUME], batch.room, False, True
    for item in range(batch.candidates):
        job = items.job[item]
        credit = min(credit, problem.capacity + credit_of(context, label, job) - newer)
        if items.taken[item]:
            finish(child, job)
            newer -= problem.volume[job]
            child[COST] += cost_at(problem, job, batch.end)
            child[LEVEL] += 1
            has_length |= problem.length[job] == batch.end - batch.start
            is_due |= problem.release[job] == batch.start
        elif problem.splitting:
            child[context.credit + job] = credit
            waits, covered = True, covered and credit >= problem.volume[job]
    # A set with no job of this length, or none that waits for this start, is another branch's.
    if not (has_length and is_due) or (waits and covered and problem.rules & COVERED):
        return
    child[LEVEL] += waits  # so that a batch that finishes nothing counts too
    unfinished = 0
    for field in range(KEY, context.free):
        unfinished |= child[field]
    if not unfinished:
        complete(pool, child[COST], child[ORIGIN])
        return
    child[BOUND] = family_bound(context, child) if len(context.families.value) else -NEVER
    if child[BOUND] <= highest_useful(context, pool):
        plain, raised = path_bounds(context, child)
        child[BOUND] = max(child[BOUND], plain, raised)
    pool.scalars[WORK] += 2 + (len(problem.volume) + len(label)) // 12
    if child[BOUND] <= highest_useful(context, pool):
        admit(context, pool, child)

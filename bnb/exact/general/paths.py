"""A reactor's cheapest path through time. At each tick it idles, or starts a batch of some kind:

value(tick) = min(value(tick + 1),  min over kinds of  value(the tick after it) - gain)
"""

from bnb.exact.arrays import Floats32, Ints, Marks
from bnb.exact.general.knapsack import CELLS, Items, add_row, pour
from bnb.exact.general.relaxation import (
    DEAD,
    END,
    LENGTH,
    SHORTER,
    Relaxation,
    tick_after,
    unit_profit,
)
from bnb.jit import inlined, lean_kernel


@lean_kernel
def fill_values(lr: Relaxation, items: Items) -> int:
    """Returns the work done."""
    place, work = len(lr.starts) - 1, 0
    for tick in range(len(lr.value) - 2, -1, -1):
        value, floor, choice = lr.value[tick + 1], lr.floor[tick + 1], -1
        while place >= 0 and lr.starts[place] >= tick * len(lr.kinds):
            start = lr.starts[place]
            kind = start - tick * len(lr.kinds)
            after = tick_after(lr, tick, kind)
            needed = min(lr.value[after] - value, lr.floor[after] - floor)
            lr.gain[start], no_loss, steps, _ = best_batch(lr, items, tick, kind, needed)
            if lr.value[after] - lr.gain[start] < value:
                value, choice = lr.value[after] - lr.gain[start], kind
            floor = min(floor, lr.floor[after] - no_loss)
            place, work = place - 1, work + steps
        lr.value[tick], lr.floor[tick], lr.choice[tick] = value, floor, choice
    return (work + len(lr.value)) // 16


@inlined
def best_batch(
    lr: Relaxation, items: Items, tick: int, kind: int, needed: int
) -> tuple[int, int, int, int]:
    """The most that a batch gains, the same if no job could lose, the steps taken, and the batch's
    last item. If it cannot gain more than `needed`, the first two may be merely upper limits.

    A batch of whole jobs holds one of just its own length, even at a loss.
    """
    problem, (shorter, own, end) = lr.problem, lr.kinds[kind, SHORTER : END + 1]
    cell = 1 if problem.splitting else problem.capacity // CELLS + 1
    count = first_own = total = 0
    for place in range(shorter, end):
        job = lr.by_length[place]
        if problem.release[job] < (tick + 1) * lr.tick:
            start = max(tick * lr.tick, problem.release[job])
            profit = unit_profit(lr, job, start + lr.kinds[kind, LENGTH])
            if profit > 0 or (place >= own and not problem.splitting):
                size = problem.volume[job] if cell == 1 else problem.volume[job] // cell
                items.job[count], items.size[count], items.profit[count] = job, size, profit
                count, total = count + 1, total + max(profit, 0) * lr.amount[job]
                first_own += place < own
    steps = 4 + end - shorter
    if total <= needed:
        return total, total, steps, -1
    if problem.splitting:
        gain = pour(items, count, problem.capacity)
        return gain, gain, steps + 3 * count, count - 1

    cells, gain, no_loss, last = problem.capacity // cell, DEAD, DEAD, -1
    for item in range(count):
        if item >= first_own:
            others = items.rows[item, cells - items.size[item]]
            no_loss = max(no_loss, others + max(items.profit[item], 0))
            if others + items.profit[item] > gain:
                gain, last = others + items.profit[item], item
        if item + 1 < count:
            add_row(items, item, cells)
    return gain, no_loss, steps + (count - 1) * (3 + cells // 6), last


@inlined
def trace_path(lr: Relaxation, items: Items, tick: int, subgradient: Floats32) -> None:
    """Subtract the prices that the cheapest path from `tick` collects."""
    while tick < len(lr.value) - 1:
        kind = lr.choice[tick]
        if kind < 0:
            tick += 1
            continue
        last = best_batch(lr, items, tick, kind, DEAD)[3]
        cells = lr.problem.capacity // (lr.problem.capacity // CELLS + 1)
        for item in range(last, -1, -1):
            if lr.problem.splitting:
                subgradient[items.job[item]] -= items.taken[item]
            elif item == last or items.rows[item + 1, cells] > items.rows[item, cells]:
                subgradient[items.job[item]] -= 1
                cells -= items.size[item]
        tick = tick_after(lr, tick, kind)


@lean_kernel
def mark_useful(lr: Relaxation, items: Items, reach: Ints, useful: Marks) -> None:
    """Mark the starts on a path that costs 0 or less, if it may set out at the costs in `reach`."""
    tick = 0
    for place in range(len(lr.starts)):
        start = lr.starts[place]
        while start >= (tick + 1) * len(lr.kinds):
            reach[tick + 1], tick = min(reach[tick + 1], reach[tick]), tick + 1
        kind = start - tick * len(lr.kinds)
        after = tick_after(lr, tick, kind)
        gain, needed = lr.gain[start], reach[tick] + lr.value[after]
        if gain >= needed:
            gain = best_batch(lr, items, tick, kind, DEAD)[0]
        useful[place] = gain >= needed
        if useful[place]:
            reach[after] = min(reach[after], reach[tick] - gain)

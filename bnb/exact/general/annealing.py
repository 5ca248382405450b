"""The local search: simulated annealing on the order of the jobs. It claims nothing."""

from math import log

import numpy as np

from bnb.exact.arrays import Ints, copy_row, wide
from bnb.exact.general.orders import (
    NO_LIMIT,
    Line,
    delay_costs,
    follow,
    new_line,
    order_of,
    solution_of,
)
from bnb.exact.general.plans import Solution
from bnb.exact.general.problem import Problem
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.jit import inlined, lean_kernel

WHOLE = 320  # jobs, up to which the order is annealed as one
WINDOW = 128  # jobs that are annealed at a time in a longer one
HOT, COLD = 1.0, 0.02  # temperatures, as shares of a job's mean weight times its mean length
WORK_PER_CALL = 500_000  # between looks at the clock

BEST, PRESENT, TRIAL = range(3)  # the rows of `orders`


def anneal(problem: Problem, incumbent: Incumbent[Solution], budget: Budget, work: int) -> None:
    """Set out from the incumbent, spend about `work`, and offer the best schedule met."""
    order = order_of(incumbent.solution)
    size = len(order) if len(order) <= WHOLE else WINDOW
    before, line = new_line(problem), new_line(problem)
    slope = delay_costs(problem, order, new_line(problem))[0] if size < len(order) else None
    first = end = 0
    try:
        while end < len(order):
            end = _next_opener(order, first + size)
            share = work * size // (2 * len(order) - size)
            after = 0.0 if slope is None else slope[end]
            _anneal_window(problem, order[first:end], before, line, after, budget, share)
            middle = min(_next_opener(order, first + size // 2), end)
            if end < len(order):
                follow(problem, order[first:middle], before, NO_LIMIT)
            first = middle
    finally:
        incumbent.offer(solution_of(problem, order))


def _next_opener(order: Ints, place: int) -> int:
    while place < len(order) and not order[place] & 1:
        place += 1
    return min(place, len(order))


def _anneal_window(
    problem: Problem, order: Ints, before: Line, line: Line, after: float, budget: Budget, work: int
) -> None:
    """Improve `order` in place. Each unit of time by which it ends later costs `after`."""
    orders, calls = np.array([order] * 3), work // WORK_PER_CALL + 1
    batches = problem.batches * len(order) // len(problem.due)
    move_work = 2 + (batches + problem.reactors) // 5
    moves = work // calls // move_work + 1
    jobs = order >> 1
    typical = int(problem.weight[jobs].sum()) * int(problem.length[jobs].sum()) / len(jobs) ** 2
    heat, cooling = HOT * typical, (COLD / HOT) ** (1 / (calls * moves))
    for _ in range(calls):
        heat = _wander(problem, orders, before, line, after, moves, heat, cooling, budget.work)
        order[:] = orders[BEST]
        budget.spend(moves * move_work)


@lean_kernel
def _wander(
    problem: Problem,
    orders: Ints,
    before: Line,
    line: Line,
    after: float,
    moves: int,
    heat: float,
    cooling: float,
    seed: int,
) -> float:
    best = cost = np.inf
    for move in range(-2, moves):  # the first two only look at the best and the present order
        seed = _next(seed)
        copy_row(orders[TRIAL], orders[BEST if move == -2 else PRESENT])
        limit = np.inf
        if move >= 0:
            _change(problem, orders[PRESENT], orders[TRIAL], seed)
            seed, heat = _next(seed), heat * cooling
            limit = cost - heat * log((_draw(seed, 0, 1 << 16) + 1) / (1 << 16))
        found = _cost(problem, orders[TRIAL], before, line, after, limit)
        if found < best:
            best = found
            copy_row(orders[BEST], orders[TRIAL])
        if found <= limit and move > -2:
            cost = found
            copy_row(orders[PRESENT], orders[TRIAL])
    return heat


@inlined
def _cost(
    problem: Problem, order: Ints, before: Line, line: Line, after: float, limit: float
) -> float:
    copy_row(line.free, before.free)
    for place in range(len(order) if problem.splitting else 0):
        family = problem.family[order[place] >> 1]
        copy_row(line.credit[family], before.credit[family])
    cost = float(follow(problem, order, line, int(min(limit, NO_LIMIT))))
    for reactor in range(len(line.free) if after else 0):
        cost += after * (line.free[reactor] - before.free[0])
    return cost if cost <= limit else np.inf


@inlined
def _change(problem: Problem, order: Ints, trial: Ints, seed: int) -> None:
    """Swap two jobs or two batches, or move a job or a batch. Most moves are short."""
    jobs, kind = len(order), _draw(seed, 0, 20)
    a, reach = _draw(seed, 1, jobs), min(jobs, 6 << 2 * _draw(seed, 2, 4))
    b = max(0, min(a - reach // 2, jobs - reach)) + _draw(seed, 3, reach)
    if kind < 13:  # these need another job of the same family
        step, family = 1 if b > a else -1, problem.family[order[a] >> 1]
        while 0 <= b + step < jobs and (b == a or problem.family[order[b] >> 1] != family):
            b += step
    if kind < 6:
        trial[a], trial[b] = order[b] & ~1 | order[a] & 1, order[a] & ~1 | order[b] & 1
        return
    (first, end), (other, other_end) = _batch_at(order, a), _batch_at(order, b)
    if kind < 15:  # the job joins that batch, or opens one before it
        first, end = a, a + 1
    if kind < 18:
        other = other_end = other_end if kind < 13 or (kind >= 15 and b > a) else other
    if end <= other:
        _exchange(order, trial, first, end, other, other_end)
        place = other_end - (end - first)
    elif other_end <= first:
        _exchange(order, trial, other, other_end, first, end)
        place, first = other, end
    else:
        return
    if kind < 15 and first < jobs:
        trial[first] |= order[a] & 1  # the next job opens what this one left
    trial[place] = trial[place] & ~1 | (kind >= 13)


@inlined
def _batch_at(order: Ints, place: int) -> tuple[int, int]:
    first, end = place, place + 1
    while first > 0 and order[first] & 1 == 0:
        first -= 1
    while end < len(order) and order[end] & 1 == 0:
        end += 1
    return first, end


@inlined
def _exchange(order: Ints, trial: Ints, first: int, end: int, other: int, other_end: int) -> None:
    """The stretch from `first` to `end` changes places with a later one. Either may be empty."""
    copy_row(trial[first:], order[other:other_end])
    copy_row(trial[first + other_end - other :], order[end:other])
    copy_row(trial[other_end - (end - first) :], order[first:end])


@inlined
def _next(seed: int) -> int:
    """A linear congruential generator, with the constants of Knuth's MMIX."""
    return wide(np.uint64(seed) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407))


@inlined
def _draw(seed: int, which: int, count: int) -> int:
    """One of four numbers below `count` that a seed gives."""
    mixed = (np.uint64(seed) ^ np.uint64(seed) >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15)
    return wide(mixed >> np.uint64(16 * which) & np.uint64(0xFFFF)) * count >> 16

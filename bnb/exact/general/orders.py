"""An *order* is a schedule as the local search sees it: the jobs, in the order of their batches.

Each entry is `2 * job`, plus 1 if the job opens a batch. Otherwise it joins the job before it,
if it can. A batch starts as early as it can on the reactor that is free first. With splitting, its
jobs first use the room left in their family's last batch, and then take as many batches as needed.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats, Ints
from bnb.exact.general.plans import Solution, carry_out
from bnb.exact.general.problem import Problem, cost_at
from bnb.exact.problem.plans import Plan
from bnb.jit import inlined, kernel, traceable

NO_LIMIT = 2**62


class Line(NamedTuple):
    """Where a schedule has got to, and a record of what it did."""

    free: Ints  # [reactor] a heap of the times at which they are free
    credit: Ints  # [family, 2] the start of its last batch, and the room left there
    batch: Ints  # [batch, 3] its start, its family, and 1 if its reactor had to wait for a release
    finish: Ints  # [job, 2] its last batch, and the end of that


def new_line(problem: Problem) -> Line:
    sizes = problem.reactors, (len(problem.first), 2), (problem.batches, 3), (len(problem.due), 2)
    return Line(*(np.zeros(size, np.int64) for size in sizes))


def order_of(solution: Solution) -> Ints:
    last = {job: k for k, load in enumerate(solution.loads) for job, _ in load.portions}
    jobs = sorted(last, key=last.__getitem__)
    return np.array([2 * j + (i == 0 or last[j] != last[jobs[i - 1]]) for i, j in enumerate(jobs)])


def solution_of(problem: Problem, order: Ints) -> Solution:
    line = new_line(problem)
    follow(problem, order, line, NO_LIMIT)
    finish = line.finish[:, 0]
    start, family, _ = line.batch[: finish.max() + 1].T
    by_start = start.argsort(kind="stable")
    places = by_start.argsort()[finish]
    return carry_out(
        problem, Plan(*(a.tolist() for a in (start[by_start], family[by_start], places)))
    )


@traceable
def follow(problem: Problem, order: Ints, line: Line, limit: int) -> int:
    """Run the jobs of `order` and return their cost, or stop once that is over `limit`."""
    cost = first = batches = 0
    while first < len(order) and cost <= limit:
        order[first] |= 1
        family = problem.family[order[first] >> 1]
        end, volume, older, length, ready = _gather(problem, order, first, line.credit[family, 0])
        volume -= min(older, line.credit[family, 1])
        while True:
            start = max(line.free[0], ready)
            line.batch[batches, 0], line.batch[batches, 1] = start, family
            line.batch[batches, 2] = start > line.free[0]
            _replace_least(line.free, start + length)
            batches, volume = batches + 1, volume - problem.capacity
            if volume <= 0:
                break
        if problem.splitting:
            line.credit[family, 0], line.credit[family, 1] = start, -volume
        for place in range(first, end):
            job = order[place] >> 1
            line.finish[job, 0], line.finish[job, 1] = batches - 1, start + length
            cost += cost_at(problem, job, start + length)
        first = end
    return cost


@inlined
def _gather(
    problem: Problem, order: Ints, first: int, since: int
) -> tuple[int, int, int, int, int]:
    """The jobs that finish together: where they end in the order, their volume, the part of that
    which was released by `since`, their length, and when they are ready."""
    family, end, volume, older, length, ready = (
        problem.family[order[first] >> 1],
        first,
        0,
        0,
        0,
        since,
    )
    while end < len(order) and (end == first or order[end] & 1 == 0):
        job = order[end] >> 1
        fits = problem.splitting or volume + problem.volume[job] <= problem.capacity
        if problem.family[job] != family or not fits:
            break
        volume += problem.volume[job]
        older += problem.volume[job] * (problem.release[job] <= since)
        length, ready = max(length, problem.length[job]), max(ready, problem.release[job])
        end += 1
    return end, volume, older, length, ready


@inlined
def _replace_least(heap: Ints, value: int) -> None:
    place, child = 0, 1
    while child < len(heap):
        child += child + 1 < len(heap) and heap[child + 1] < heap[child]
        if value <= heap[child]:
            break
        heap[place], place, child = heap[child], child, 2 * child + 1
    heap[place] = value


@kernel
def delay_costs(problem: Problem, order: Ints, line: Line) -> tuple[Floats, Floats]:
    """Roughly what it costs to hold up one reactor for a unit of time before each place, and what
    each job costs, with its share in the delay that its batch causes. `line` must be new."""
    follow(problem, order, line, NO_LIMIT)
    slope, price = np.zeros(len(order) + 1), np.zeros(len(order))
    end, late, volume = len(order), 0.0, 0
    for first in range(len(order) - 1, -1, -1):
        job = order[first] >> 1
        late += problem.weight[job] * (line.finish[job, 1] >= problem.due[job])
        volume += problem.volume[job]
        if order[first] & 1:
            batch, completion = line.finish[job, 0], line.finish[job, 1]
            delay = slope[end] * (completion - line.batch[batch, 0])
            for place in range(first, end):
                job = order[place] >> 1
                share = problem.volume[job] / (problem.capacity if problem.splitting else volume)
                price[job] = cost_at(problem, job, completion) + delay * share
            passed_on = 1 - line.batch[batch, 2] / problem.reactors  # a pause absorbs a delay
            slope[first] = (slope[end] + late / problem.reactors) * passed_on
            end, late, volume = first, 0.0, 0
    return slope, price

"""An *order* is a schedule as the local search sees it: sets of jobs that finish together, in turn.

Each entry is `2 * job`, plus 1 if the job opens a set. A set starts as early as it can on the
reactor that is free first. With splitting, its jobs first use the room left in their family's last
batch, and then take as many batches as they need.

A *state* is where an order has got to: the times at which the reactors are free, in order, and with
splitting the last batches of some families.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats, Ints
from bnb.exact.general.plans import Solution, carry_out
from bnb.exact.general.problem import Problem, cost_at
from bnb.exact.problem.plans import Plan
from bnb.jit import inlined, kernel, traceable

FAMILY, COUNT, VOLUME, READY, LENGTH, JOBS = range(6)  # the fields of a set; its jobs come last
OWNER, SINCE, ROOM = range(3)  # of a last batch: its family, its start, and the room left in it
LAST_BATCHES = 32  # in a state. More families share them, and so may forget some room


class Record(NamedTuple):
    """What an order did."""

    batch: Ints  # [batch, 3] its start, its family, and 1 if its reactor had to wait for a release
    finish: Ints  # [job, 2] its last batch, and the end of that
    jobs: Ints  # working memory for one set


def new_record(problem: Problem) -> Record:
    sizes = (problem.batches, 3), (len(problem.due), 2), JOBS + len(problem.due)
    return Record(*(np.zeros(size, np.int64) for size in sizes))


def first_state(problem: Problem) -> Ints:
    remembered = min(len(problem.first) - 1, LAST_BATCHES) * problem.splitting
    return np.zeros(problem.reactors + 3 * remembered, np.int64)


def order_of(solution: Solution) -> Ints:
    last = {job: k for k, load in enumerate(solution.loads) for job, _ in load.portions}
    jobs = sorted(last, key=last.__getitem__)
    return np.array([2 * j + (i == 0 or last[j] != last[jobs[i - 1]]) for i, j in enumerate(jobs)])


def solution_of(problem: Problem, order: Ints) -> Solution:
    record = new_record(problem)
    follow(problem, order, first_state(problem), record)
    finish = record.finish[:, 0]
    start, family, _ = record.batch[: finish.max() + 1].T
    by_start = start.argsort(kind="stable")
    places = by_start.argsort()[finish]
    return carry_out(
        problem, Plan(*(a.tolist() for a in (start[by_start], family[by_start], places)))
    )


@traceable
def follow(problem: Problem, order: Ints, state: Ints, record: Record) -> None:
    first, batches, jobs = 0, 0, record.jobs
    while first < len(order):
        first = read_set(problem, order, first, jobs)
        end, count = run_set(problem, jobs, state, record.batch[batches:])
        batches += count
        for job in jobs[JOBS : JOBS + jobs[COUNT]]:
            record.finish[job, 0], record.finish[job, 1] = batches - 1, end


@inlined
def read_set(problem: Problem, order: Ints, first: int, jobs: Ints) -> int:
    """Gather the set that opens at `first`, and return where the next one does."""
    clear(jobs, problem.family[order[first] >> 1])
    while first < len(order) and not (jobs[COUNT] and order[first] & 1):
        add_job(problem, jobs, order[first] >> 1)
        first += 1
    return first


@inlined
def clear(jobs: Ints, family: int) -> None:
    jobs[FAMILY], jobs[COUNT], jobs[VOLUME], jobs[READY], jobs[LENGTH] = family, 0, 0, 0, 0


@inlined
def add_job(problem: Problem, jobs: Ints, job: int) -> None:
    jobs[JOBS + jobs[COUNT]] = job
    jobs[COUNT] += 1
    jobs[VOLUME] += problem.volume[job]
    jobs[READY] = max(jobs[READY], problem.release[job])
    jobs[LENGTH] = max(jobs[LENGTH], problem.length[job])


@inlined
def run_set(problem: Problem, jobs: Ints, state: Ints, log: Ints) -> tuple[int, int]:
    """Move `state` on. Returns when the jobs complete, and the number of batches put in `log`."""
    volume, ready, batches = jobs[VOLUME], jobs[READY], 0
    last = problem.reactors + 3 * (jobs[FAMILY] & LAST_BATCHES - 1)
    if problem.splitting:
        since, older = state[last + SINCE], 0
        for place in range(JOBS, JOBS + jobs[COUNT]):
            older += problem.volume[jobs[place]] * (problem.release[jobs[place]] <= since)
        if state[last + OWNER] == jobs[FAMILY]:
            volume, ready = volume - min(older, state[last + ROOM]), max(ready, since)
    while True:
        start = max(state[0], ready)
        log[batches, 0], log[batches, 1], log[batches, 2] = start, jobs[FAMILY], start > state[0]
        latest = start + jobs[LENGTH]
        for reactor in range(1, problem.reactors):
            state[reactor - 1], latest = min(state[reactor], latest), max(state[reactor], latest)
        state[problem.reactors - 1] = latest
        batches, volume = batches + 1, volume - problem.capacity
        if volume <= 0:
            break
    if problem.splitting:
        state[last + OWNER], state[last + SINCE], state[last + ROOM] = jobs[FAMILY], start, -volume
    return start + jobs[LENGTH], batches


def delay_costs(problem: Problem, order: Ints) -> tuple[Floats, Floats]:
    """Roughly what it costs to hold up one reactor for a unit of time before each place, and what
    each job costs, with its share in the delay that its batch causes."""
    record = new_record(problem)
    follow(problem, order, first_state(problem), record)
    return _delay_costs(problem, order, record)


@kernel
def _delay_costs(problem: Problem, order: Ints, record: Record) -> tuple[Floats, Floats]:
    slope, price = np.zeros(len(order) + 1), np.zeros(len(order))
    end, late, volume = len(order), 0.0, 0
    for first in range(len(order) - 1, -1, -1):
        job = order[first] >> 1
        late += problem.weight[job] * (record.finish[job, 1] >= problem.due[job])
        volume += problem.volume[job]
        if order[first] & 1:
            batch, completion = record.finish[job, 0], record.finish[job, 1]
            delay = slope[end] * (completion - record.batch[batch, 0])
            for place in range(first, end):
                job = order[place] >> 1
                share = problem.volume[job] / (problem.capacity if problem.splitting else volume)
                price[job] = cost_at(problem, job, completion) + delay * share
            passed_on = 1 - record.batch[batch, 2] / problem.reactors  # a pause absorbs a delay
            slope[first] = (slope[end] + late / problem.reactors) * passed_on
            end, late, volume = first, 0.0, 0
    return slope, price

"""The times at which a batch may start. A *tick* is a position in this grid."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Indices, Ints
from bnb.exact.problem.reduced import Problem
from bnb.jit import allocating, kernel


class Grid(NamedTuple):
    time: Ints  # [tick + 1] the last entry is a sentinel, after every batch has ended
    after: Ints  # [tick] the first tick at which a batch started here has ended
    length: Ints  # [tick] the time until the next, as far as one batch can occupy it
    arrival: Ints  # [job] the tick of its release
    released: Indices  # [family, tick + 1] the family's first job that is not yet released
    last_release: int


def build_grid(problem: Problem, most_entries: int) -> Grid | None:
    """The grid, or None if it would be larger than `most_entries`."""
    grid = new_grid(problem, most_entries // (len(problem.first) + 4))
    return grid if len(grid.after) else None


@allocating
def _start_times(problem: Problem, most: int) -> Ints:
    """Every release plus `k * p` that a run of back-to-back batches can reach, in order.

    Each batch is full or clears its family's queue. So the jobs released so far can supply only
    `sum ceil(volume / B)` batches, and at most `sum over families of ceil(volume / B)` batches
    start after the last release.
    """
    capacity, p, by_release = problem.capacity, problem.p, problem.by_release
    jobs = len(by_release)
    horizon = problem.release[by_release[jobs - 1]]
    for f in range(len(problem.first) - 1):
        volume = problem.before[problem.first[f + 1]] - problem.before[problem.first[f]]
        horizon += p * ((volume + capacity - 1) // capacity)
    supply = 0
    for job in range(jobs):
        supply += (problem.volume[job] + capacity - 1) // capacity
    size = min(most, horizon, jobs * supply)
    time, earlier_batches = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)

    # Merge two sorted streams: the releases, and the ends of batches started on the grid.
    ticks = arrived = ended = supply = 0
    while arrived < jobs or ended < ticks:
        now = time[ended] + p if ended < ticks else horizon
        if arrived < jobs:
            now = min(now, problem.release[by_release[arrived]])
        if now >= horizon:
            break
        run = 0
        if ended < ticks and time[ended] + p == now:
            run = earlier_batches[ended] + 1
            ended += 1
        while arrived < jobs and problem.release[by_release[arrived]] == now:
            supply += (problem.volume[by_release[arrived]] + capacity - 1) // capacity
            arrived += 1
            run = 0
        if run < supply:
            if ticks == size:
                time[0] = 0
                return time[:1]
            time[ticks], earlier_batches[ticks] = now, run
            ticks += 1
    time[ticks] = time[ticks - 1] + p
    return time[: ticks + 1]


@kernel
def new_grid(problem: Problem, most_ticks: int) -> Grid:
    """It has no ticks at all if there would be more than `most_ticks`."""
    time = _start_times(problem, most_ticks)
    ticks, families = len(time) - 1, len(problem.first) - 1
    after, length = np.empty(ticks, np.int64), np.empty(ticks, np.int64)
    later = 0
    for tick in range(ticks):
        while time[later] < time[tick] + problem.p:
            later += 1
        after[tick], length[tick] = later, min(time[tick + 1] - time[tick], problem.p)

    arrival = np.empty(len(problem.release), np.int64)
    released = np.empty((families, ticks + 1), np.uint32)
    last_release = 0
    for f in range(families):
        job = problem.first[f]
        for tick in range(ticks + 1):
            while job < problem.first[f + 1] and problem.release[job] <= time[tick]:
                arrival[job] = tick
                last_release = max(last_release, problem.release[job])
                job += 1
            released[f, tick] = job
    return Grid(time, after, length, arrival, released, last_release)

"""Stages: how much of a family has been processed, whichever jobs that volume belongs to.

In stage `(a, q)` the family's busy period opened with job `a` and has run `q` full batches. A
batch is either full and leads to `(a, q + 1)`, or clears the queue and leads to `(next job, 0)`.
Stages are numbered so that every batch leads to a higher one. The highest, *done*, is shared.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, wide
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.jit import inlined, kernel


class Stages(NamedTuple):
    opening: Ints  # [job + 1] the stage (job, 0)
    opener: Ints  # [stage] the job a
    load: Ints  # [stage] the family's unprocessed volume, released or not
    done: int


def build_stages(problem: Problem, most: int) -> Stages | None:
    """The stages, or None if there are more than `most`."""
    opening, opener, load = _number_stages(problem, most)
    return Stages(opening, opener, load, len(load) - 1) if len(load) else None


@kernel
def _number_stages(problem: Problem, most: int) -> tuple[Ints, Ints, Ints]:
    jobs = len(problem.volume)
    opening = np.empty(jobs + 1, np.int64)
    opening[0] = 0
    for job in range(jobs):
        rest = problem.before[problem.first[problem.family[job] + 1]] - problem.before[job]
        opening[job + 1] = opening[job] + (rest + problem.capacity - 1) // problem.capacity

    count = opening[jobs] + 1 if opening[jobs] < most else 0
    opener, load = np.empty(count, np.int64), np.empty(count, np.int64)
    if count:
        for job in range(jobs):
            rest = problem.before[problem.first[problem.family[job] + 1]] - problem.before[job]
            for q in range(opening[job + 1] - opening[job]):
                opener[opening[job] + q] = job
                load[opening[job] + q] = rest - q * problem.capacity
        opener[count - 1], load[count - 1] = jobs, 0
    return opening, opener, load


@inlined
def is_opening(stages: Stages, stage: int) -> bool:
    """Whether `q` is 0, in which case the family has no credit."""
    return bool(stage == stages.opening[stages.opener[stage]])


@inlined
def run_batch(
    problem: Problem, grid: Grid, stages: Stages, stage: int, tick: int
) -> tuple[int, int, int]:
    """A batch at `tick`: the first job too late for it, its volume, and the stage it leads to."""
    family = problem.family[stages.opener[stage]]
    late, end = wide(grid.released[family, tick]), problem.first[family + 1]
    waiting = stages.load[stage] - (problem.before[end] - problem.before[late])
    if waiting > problem.capacity:
        return late, problem.capacity, stage + 1
    return late, waiting, stages.opening[late] if late < end else stages.done

"""Starts: the pairs (stage, tick) at which a schedule that beats the incumbent may run a batch."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Indices, Ints, Marks, wide
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.stages import Stages, is_opening, run_batch
from bnb.jit import inlined, kernel

NO_START = -1


class Starts(NamedTuple):
    """Numbered by stage, then by tick. The stage *done* has one start, at the sentinel tick."""

    begin: Ints  # [stage + 1] the stage's first start
    tick: Indices  # [start]
    successor: Indices  # [start] the first start that can follow its batch
    lookup_begin: Ints  # [stage] where tick 0 of the stage would lie in `lookup`
    lookup: Indices  # for each tick within a stage's range, the first start at or after it
    beat: int  # the time of the last start
    off_beat: int  # and of the last that is not a multiple of p before it, or -1


def all_starts(problem: Problem, grid: Grid, stages: Stages, most: int) -> Starts | None:
    """Every start that can be reached, or None if there are more than `most`."""
    begin, tick = _reachable(problem, grid, stages, most)
    if len(tick) == 0:
        return None
    return keep_starts(problem, grid, stages, begin, tick, np.ones(len(tick), np.bool_))


@inlined
def next_start(starts: Starts, stage: int, tick: int) -> int:
    """The stage's first start at or after `tick`, or NO_START."""
    first, last = starts.begin[stage], starts.begin[stage + 1] - 1
    if last < first or tick > starts.tick[last]:
        return NO_START
    if tick <= starts.tick[first]:
        return int(first)
    return wide(starts.lookup[starts.lookup_begin[stage] + tick])


@kernel
def _reachable(problem: Problem, grid: Grid, stages: Stages, most: int) -> tuple[Ints, Indices]:
    ticks = len(grid.after)
    begin = np.empty(stages.done + 2, np.int64)
    begin[0] = earliest = 0
    for stage in range(stages.done):
        job = stages.opener[stage]
        if is_opening(stages, stage):
            # Jobs released together cannot be parted by a batch that clears the queue.
            leads = job == problem.first[problem.family[job]]
            leads = leads or problem.release[job - 1] < problem.release[job]
            earliest = grid.arrival[job] if leads else ticks
        else:
            while (
                earliest < ticks
                and run_batch(problem, grid, stages, stage - 1, earliest)[1] < problem.capacity
            ):
                earliest += 1
            earliest = grid.after[earliest] if earliest < ticks else ticks
            while earliest < ticks and run_batch(problem, grid, stages, stage, earliest)[1] <= 0:
                earliest += 1
        begin[stage + 1] = begin[stage] + ticks - earliest
        if begin[stage + 1] >= most:  # counting the rest could take jobs times ticks
            return begin, np.empty(0, np.uint32)
    count = begin[stages.done + 1] = begin[stages.done] + 1

    tick = np.empty(count, np.uint32)
    for stage in range(stages.done):
        for start in range(begin[stage], begin[stage + 1]):
            tick[start] = ticks - (begin[stage + 1] - start)
    tick[count - 1] = ticks
    return begin, tick


@kernel
def keep_starts(
    problem: Problem,
    grid: Grid,
    stages: Stages,
    old_begin: Ints,
    old_tick: Indices,
    keep: Marks,
) -> Starts:
    """The starts marked in `keep`, less those from which the family can no longer finish."""
    latest = np.empty(stages.done + 1, np.int64)
    latest[stages.done] = len(grid.after)
    count, entries, beat, off_beat = 1, 1, -1, -1
    for stage in range(stages.done - 1, -1, -1):
        earliest, latest[stage] = 0, -1
        for start in range(old_begin[stage + 1] - 1, old_begin[stage] - 1, -1):
            if keep[start]:
                at = wide(old_tick[start])
                keep[start] = (
                    grid.after[at] <= latest[run_batch(problem, grid, stages, stage, at)[2]]
                )
                if keep[start]:
                    earliest, latest[stage] = at, max(latest[stage], at)
                    count, time = count + 1, grid.time[at]
                    if time > off_beat and (time - beat) % problem.p:
                        off_beat = min(time, beat)
                    beat = max(beat, time)
        entries += latest[stage] - earliest + 1

    starts = Starts(
        np.empty(stages.done + 2, np.int64),
        np.empty(count, np.uint32),
        np.empty(count, np.uint32),
        np.empty(stages.done + 1, np.int64),
        np.empty(entries, np.uint32),
        beat,
        off_beat,
    )
    starts.begin[stages.done + 1], starts.begin[stages.done] = count, count - 1
    count -= 1
    starts.tick[count], starts.successor[count] = len(grid.after), count
    for stage in range(stages.done - 1, -1, -1):
        origin = starts.lookup_begin[stage] = entries - 1 - latest[stage]
        for start in range(old_begin[stage + 1] - 1, old_begin[stage] - 1, -1):
            if keep[start]:
                at = wide(old_tick[start])
                for entry in range(origin + at + 1, entries):
                    starts.lookup[entry] = count
                count, entries = count - 1, origin + at
                starts.lookup[entries], starts.tick[count] = count, at
                following = run_batch(problem, grid, stages, stage, at)[2]
                starts.successor[count] = next_start(starts, following, grid.after[at])
        starts.begin[stage] = count
    return starts

"""The fields of a label.

After the search's own come a bit for each unfinished job, then each family's stage, then the
credits. A credit is `amount << tag_bits | tag`, where the tag is the newest unfinished job that may
use it. Credits are sorted by tag, and unused places hold 0. A move is `tick * families + family`.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, Marks
from bnb.exact.problem.plans import Plan
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.tables import Relaxation
from bnb.exact.search.labels import KEY, LEVEL, ORIGIN, OWN
from bnb.jit import inlined

TICK = LEVEL  # the reactor is free from here on
COST = OWN  # flow time so far, counting every unfinished job as if it completed at TICK
JOB_MULTIPLIERS = OWN + 1  # the sum over the unfinished jobs
JOBS = KEY


class Layout(NamedTuple):
    stages: int  # where the stages begin
    credits: int  # where the credits begin
    end: int
    tag_bits: int
    most_credit: int  # in one family; it sizes the working rows


def layout_for(problem: Problem, room: int) -> Layout:
    """No limit on credits is known, so a search that runs out of `room` starts again with more."""
    jobs, families = len(problem.volume), len(problem.first) - 1
    stages = JOBS + (jobs + 63) // 64
    end = stages + families + min(jobs, families + 2 * room)
    most_credit = min((2 + room) * problem.largest, int(problem.before[-1]))
    return Layout(stages, stages + families, end, jobs.bit_length(), most_credit)


def root_label(lr: Relaxation, layout: Layout) -> Ints:
    problem, root = lr.problem, np.zeros(layout.end, np.int64)
    root[ORIGIN], root[COST] = -1, -(problem.volume @ problem.release)
    root[JOBS : layout.stages] = -1
    root[layout.stages - 1] = (1 << len(problem.volume) % 64) - 1 or -1
    root[layout.stages : layout.credits] = lr.stages.opening[problem.first[:-1]]
    return root


def unfinished_jobs(problem: Problem, job_bits: Ints) -> Marks:
    """[label, job]"""
    packed = job_bits.astype("<i8", order="C").view(np.uint8)
    return np.unpackbits(packed, 1, len(problem.volume), "little").view(np.bool_)


def plan_of_moves(lr: Relaxation, moves: list[int], job_bits: Ints) -> Plan:
    """A job finishes in the last batch before which it is unfinished."""
    tick, family = np.divmod(moves, len(lr.problem.first) - 1)
    finish = unfinished_jobs(lr.problem, job_bits).sum(axis=0, dtype=np.int64) - 1
    return Plan(lr.grid.time[tick].tolist(), family.tolist(), finish.tolist())


@inlined
def is_unfinished(label: Ints, job: int) -> bool:
    return bool((label[JOBS + (job >> 6)] >> (job & 63)) & 1 != 0)


@inlined
def flip(label: Ints, job: int) -> None:
    label[JOBS + (job >> 6)] ^= 1 << (job & 63)


@inlined
def tag_of(layout: Layout, credit: int) -> int:
    return credit & ((1 << layout.tag_bits) - 1)


@inlined
def amount_of(layout: Layout, credit: int) -> int:
    return credit >> layout.tag_bits

"""The problem as the kernels see it. Job j costs `weight * max(0, completion - due)`."""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.jit import inlined
from instances import Instance

# The rules that can be switched off, so that tests can hold each one to the same optimum.
NO_PAUSE = 1  # a reactor never idles for as long as a waiting job would take
MAXIMAL = 2  # a batch leaves out no whole job that fits and would not end sooner elsewhere
TWINS = 4  # of two jobs with equal volumes, the more urgent finishes no later
COVERED = 8  # a batch never leaves only such jobs waiting as its credit covers
DOMINANCE = 16  # between labels that differ in times or credit; equal ones always merge
SEQUENCES = 32  # the rules of `sequences`, where no jobs can share a batch
SMALLER = 64  # with splitting, a more urgent job that is no larger finishes no later
ALL = 127

SEQUENCE_JOBS, SEQUENCE_TIMES = 128, 8192  # beyond which those paths take too long to find


class Problem(NamedTuple):
    """Jobs are numbered family by family, and within a family by release."""

    release: Ints  # [job]
    volume: Ints  # [job]
    length: Ints  # [job] its processing time
    weight: Ints  # [job]
    due: Ints  # [job] the release, for flow time
    family: Ints  # [job]
    first: Ints  # [family + 1] the family's first job
    capacity: int
    reactors: int
    splitting: bool
    batches: int  # that a schedule needs at most
    last_start: int  # of any batch, if no reactor idles after the last release
    first_end: int  # of any reactor's last job, if `alone`
    alone: bool  # all jobs are released together, and no two fit in one batch
    in_sequence: bool  # and `sequences` is in use
    rules: int


class Units(NamedTuple):
    """The way back from a `Problem` to its instance."""

    source: list[int]  # [job] its position in the instance
    origin: int
    time: int
    volume: int
    cost: int


def reduce(instance: Instance, positions: Sequence[int], rules: int = ALL) -> tuple[Problem, Units]:
    """The jobs at `positions`, from the first release on and without common factors."""
    numbers: dict[str, int] = {}
    everything = instance.jobs
    rows = sorted(
        (numbers.setdefault(everything[j].family, len(numbers)), everything[j].release, j)
        for j in positions
    )
    family, releases, source = map(list, zip(*rows, strict=True))
    jobs, origin = [everything[j] for j in source], min(releases)
    volumes, lengths = [job.volume for job in jobs], list(map(instance.time_of, jobs))
    counts = [-(-volume // instance.capacity) for volume in volumes]
    work = sum(count * length for count, length in zip(counts, lengths, strict=True))
    never = max(releases) + work  # later than any job completes
    dues = [never if due is None else min(due, never) for due in map(instance.due_of, jobs)]
    weights = list(map(instance.weight_of, jobs))

    time = gcd(*lengths, *[date - origin for date in releases + dues])
    volume, weight = gcd(instance.capacity, *volumes), gcd(*weights) or 1
    reactors = min(instance.reactors, sum(counts))
    last_start = (max(releases) - origin + (work - min(lengths)) // reactors) // time
    alone = max(releases) == origin and not instance.splitting
    alone &= 2 * min(volumes) > instance.capacity
    is_small = len(jobs) <= SEQUENCE_JOBS and last_start < SEQUENCE_TIMES
    problem = Problem(
        release=np.array([(release - origin) // time for release in releases]),
        volume=np.array([size // volume for size in volumes]),
        length=np.array([length // time for length in lengths]),
        weight=np.array([size // weight for size in weights]),
        due=np.array([(due - origin) // time for due in dues]),
        family=np.array(family),
        first=np.searchsorted(family, range(len(numbers) + 1)),
        capacity=min(instance.capacity, sum(volumes)) // volume,  # more could never be used
        reactors=reactors,
        splitting=instance.splitting,
        batches=sum(counts),
        last_start=last_start,
        first_end=-(((reactors - 1) * max(lengths) - work) // (reactors * time)),
        alone=alone,
        in_sequence=alone and is_small and bool(rules & SEQUENCES),
        rules=rules,
    )
    return problem, Units(source, origin, time, volume, time * weight)


def typical_cost(problem: Problem) -> float:
    """A job's mean weight times its mean length, which is at least 1."""
    return int(problem.weight.sum()) * int(problem.length.sum()) / len(problem.weight) ** 2


@inlined
def cost_at(problem: Problem, job: int, completion: int) -> int:
    return int(problem.weight[job] * max(0, completion - problem.due[job]))

"""The problem as the kernels see it: arrays, in the coarsest units that lose nothing."""

from collections.abc import Sequence
from itertools import accumulate
from math import gcd
from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.problem.rules import ALL
from instances import Instance


class Problem(NamedTuple):
    """Jobs are numbered family by family, and within a family by release."""

    release: Ints  # [job]
    volume: Ints  # [job]
    family: Ints  # [job]
    first: Ints  # [family + 1] the family's first job
    before: Ints  # [job + 1] the volume of all jobs with a lower number
    twin: Ints  # [job] the last earlier job of equal family and volume, or -1
    by_release: Ints  # all jobs
    largest: int  # volume
    capacity: int
    p: int
    rules: int


class Units(NamedTuple):
    """The way back from a `Problem` to the data that it was made from."""

    source: list[int]  # [job] its position in that data
    origin: int
    time: int
    volume: int

    def start(self, reduced: int) -> int:
        return self.origin + reduced * self.time

    def cost(self, reduced: int) -> int:
        return reduced * self.time * self.volume


def reduce(
    releases: Sequence[int],
    volumes: Sequence[int],
    families: Sequence[int],
    capacity: int,
    p: int,
    rules: int = ALL,
) -> tuple[Problem, Units]:
    """Sort the jobs, start the clock at the first release and divide out common factors.

    Some optimal schedule starts every batch at a release plus a multiple of `p`, and has portions
    that are multiples of the volumes' common factor, so the optimum is only rescaled.
    """
    source = sorted(range(len(releases)), key=[*zip(families, releases, strict=True)].__getitem__)
    origin = min(releases)
    time_unit = gcd(p, *[release - origin for release in releases])
    volume_unit = gcd(capacity, *volumes)
    release = [(releases[j] - origin) // time_unit for j in source]
    volume = [volumes[j] // volume_unit for j in source]

    first: list[int] = []
    family, twin = [], []
    for job, j in enumerate(source):
        if job == 0 or families[j] != families[source[job - 1]]:
            first.append(job)
            last_of_volume: dict[int, int] = {}
        family.append(len(first) - 1)
        twin.append(last_of_volume.get(volume[job], -1))
        last_of_volume[volume[job]] = job

    problem = Problem(
        release=np.array(release, np.int64),
        volume=np.array(volume, np.int64),
        family=np.array(family, np.int64),
        first=np.array([*first, len(source)], np.int64),
        before=np.array([0, *accumulate(volume)], np.int64),
        twin=np.array(twin, np.int64),
        by_release=np.array(sorted(range(len(release)), key=release.__getitem__), np.int64),
        largest=max(volume),
        capacity=min(capacity // volume_unit, sum(volume)),  # more could never be used
        p=p // time_unit,
        rules=rules,
    )
    return problem, Units(source, origin, time_unit, volume_unit)


def reduce_jobs(
    instance: Instance, positions: Sequence[int] | None = None, rules: int = ALL
) -> tuple[Problem, Units]:
    """The instance, or those of its jobs that stand at `positions`."""
    jobs = instance.jobs if positions is None else [instance.jobs[j] for j in positions]
    numbers: dict[str, int] = {}
    return reduce(
        [job.release for job in jobs],
        [job.volume for job in jobs],
        [numbers.setdefault(job.family, len(numbers)) for job in jobs],
        instance.capacity,
        instance.processing_time,
        rules,
    )

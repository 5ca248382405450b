"""An instance as the kernels see it, and the way back to jobs, families and true units."""

from collections.abc import Iterable
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from instances import Batch, Instance, Portion
from instances.features import refuse_features

Integers = NDArray[np.int64]

BIG = 2**62  # above every time and cost, since an Instance keeps those under 10**17


class Jobs(NamedTuple):
    """The jobs in order of release. Times count from the first release."""

    release: Integers  # [jobs + 1], ending in BIG so that scans need no other stop
    volume: Integers  # [jobs]
    family: Integers  # [jobs]
    by_size: Integers  # [jobs]: family by family, largest job first
    family_starts: Integers  # [families + 1]: where each family begins in by_size
    capacity: int
    p: int


class Progress(NamedTuple):
    """What the batches so far have left to do."""

    remaining: Integers  # [jobs]: unprocessed volume
    waiting: Integers  # [families]: released and unprocessed volume
    left: Integers  # [families]: unprocessed volume, released or not
    split: Integers  # [families]: the partly processed job, or -1
    portions: Integers  # [jobs + batches, 2]: the job and volume of each portion so far


class Encoding:
    """An instance in the coarsest units, in which no cost overflows."""

    def __init__(self, instance: Instance) -> None:
        refuse_features(instance.features, "the thesis's procedure")
        ordered = sorted(instance.jobs, key=lambda job: job.release)
        self.ids = [job.id for job in ordered]
        # Ties go to the first family. Sorting shorter names first puts "2" before "10".
        self.families = sorted(instance.families, key=lambda name: (len(name), name))
        self.origin = ordered[0].release
        releases = [job.release - self.origin for job in ordered]
        self.time_unit = gcd(instance.processing_time, *releases)
        self.volume_unit = gcd(instance.capacity, *(job.volume for job in ordered))
        # Every batch finishes a job or is filled by one.
        self.most_batches = sum(-(-job.volume // instance.capacity) for job in ordered)

        number = {name: f for f, name in enumerate(self.families)}
        family = _integers(number[job.family] for job in ordered)
        volume = _integers(job.volume // self.volume_unit for job in ordered)
        self.jobs = Jobs(
            release=_integers([*(release // self.time_unit for release in releases), BIG]),
            volume=volume,
            family=family,
            by_size=np.lexsort((-volume, family)).astype(np.int64),
            family_starts=_integers([0, *np.cumsum(np.bincount(family))]),
            capacity=instance.capacity // self.volume_unit,
            p=instance.processing_time // self.time_unit,
        )

    def untouched(self) -> Progress:
        """The state before the first release."""
        left = np.zeros(len(self.families), np.int64)
        np.add.at(left, self.jobs.family, self.jobs.volume)
        return Progress(
            remaining=self.jobs.volume.copy(),
            waiting=np.zeros_like(left),
            left=left,
            split=np.full_like(left, -1),
            portions=np.zeros((len(self.ids) + self.most_batches, 2), np.int64),
        )

    def time(self, coded: int) -> int:
        return self.origin + int(coded) * self.time_unit

    def volume(self, coded: int) -> int:
        return int(coded) * self.volume_unit

    def cost(self, coded: int) -> int:
        return int(coded) * self.time_unit * self.volume_unit

    def batch(self, start: int, family: int, portions: Iterable[list[int]]) -> Batch:
        return Batch(
            self.time(start),
            self.families[family],
            [Portion(self.ids[job], self.volume(volume)) for job, volume in portions],
        )


def _integers(values: Iterable[int]) -> Integers:
    return np.fromiter(values, np.int64)

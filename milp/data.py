"""An instance as the models see it: numbered jobs and families, in the smallest numbers."""

from dataclasses import dataclass
from math import gcd

from instances import Feature, Instance
from instances.features import refuse_features


def batches_for(volume: int, capacity: int) -> int:
    """The fewest batches that hold `volume`."""
    return -(-volume // capacity)


@dataclass(frozen=True)
class Data:
    """Jobs are numbered from 0 in the instance's order, families by first appearance.

    A time `t` here is `origin + t * time_unit` in the instance, and a volume `v` is
    `v * volume_unit`. Either objective is the sum of `weight * max(0, completion - due)`: a job
    is due at its release for flow time, and weighs 0 if it has no due date.
    """

    instance: Instance
    release: tuple[int, ...]
    volume: tuple[int, ...]
    family: tuple[int, ...]
    members: tuple[tuple[int, ...], ...]  # each family's jobs, by release
    capacity: int
    p: int  # the longest processing time, and in the thesis's problem the only one
    origin: int
    time_unit: int
    volume_unit: int
    time: tuple[int, ...]
    weight: tuple[int, ...]
    due: tuple[int, ...]
    reactors: int  # no more than there need be batches
    weight_unit: int

    @classmethod
    def of(cls, instance: Instance, *, rescale: bool = True) -> "Data":
        """With `rescale`, time starts at the first release and common factors are divided out.

        That loses nothing: `milp.claims.plan.plan_of` turns any schedule into one no worse, in
        which every start and every portion is a whole number of these units.
        """
        jobs = instance.jobs
        times = [instance.time_of(job) for job in jobs]
        weights = [0 if instance.due_of(job) is None else instance.weight_of(job) for job in jobs]
        dues = [
            (instance.due_of(job) or 0) if weight else job.release
            for job, weight in zip(jobs, weights, strict=True)
        ]
        origin, time_unit, volume_unit, weight_unit = 0, 1, 1, 1
        if rescale:
            releases, volumes = [job.release for job in jobs], [job.volume for job in jobs]
            origin = min(releases)
            time_unit = gcd(*times, *(date - origin for date in releases + dues))
            volume_unit = gcd(instance.capacity, *volumes)
            weight_unit = volume_unit if weights == volumes else gcd(*weights) or 1
        batches = sum(batches_for(job.volume, instance.capacity) for job in jobs)
        number = {family: f for f, family in enumerate(instance.families)}
        members: list[list[int]] = [[] for _ in number]
        for j in sorted(range(len(jobs)), key=lambda j: jobs[j].release):
            members[number[jobs[j].family]].append(j)
        return cls(
            instance=instance,
            release=tuple((job.release - origin) // time_unit for job in jobs),
            volume=tuple(job.volume // volume_unit for job in jobs),
            family=tuple(number[job.family] for job in jobs),
            members=tuple(map(tuple, members)),
            capacity=instance.capacity // volume_unit,
            p=max(times) // time_unit,
            origin=origin,
            time_unit=time_unit,
            volume_unit=volume_unit,
            time=tuple(time // time_unit for time in times),
            weight=tuple(weight // weight_unit for weight in weights),
            due=tuple((due - origin) // time_unit for due in dues),
            reactors=min(instance.reactors, batches),
            weight_unit=weight_unit,
        )

    @property
    def jobs(self) -> range:
        return range(len(self.release))

    @property
    def families(self) -> range:
        return range(len(self.members))

    @property
    def splitting(self) -> bool:
        return self.instance.splitting

    @property
    def cost_unit(self) -> int:
        """What one unit of a model's objective is worth in the instance."""
        return self.time_unit * self.weight_unit

    def length(self, family: int) -> int:
        """How long the family's batches last, with splitting."""
        return self.time[self.members[family][0]]

    def cost(self, job: int, start: int, length: int | None = None) -> int:
        """The job's cost if its last batch begins at `start`, and lasts its time or `length`."""
        return self.weight[job] * max(0, start + (length or self.time[job]) - self.due[job])

    def refuse_whole_jobs(self, who: str) -> None:
        refuse_features(self.instance.features, who, set(Feature) - {Feature.WHOLE_JOBS})

"""The few jobs on which a part works when the whole instance would be too many."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

from compare.lesson.blocks import Blocks, Callout
from instances import InputError, Instance, Job
from instances.display import counted
from milp.data import batches_for

# Sizes are in batches, each job run alone: that is the number of jobs, unless some are oversize.
WORKED_BATCHES = 25  # what can be followed line by line
TRIAL_JOBS, TRIAL_BATCHES = 4, 8  # what the thesis's model solves in a moment
_POOL = 12  # jobs among which those for a trial are chosen


def first_jobs(instance: Instance, batches: int = WORKED_BATCHES) -> Instance:
    """The earliest jobs that together take at most `batches`."""
    chosen, room = set(), batches
    for job in _small_enough(instance, batches):
        room -= batches_for(job.volume, instance.capacity)
        if room < 0:
            break
        chosen.add(job)
    return _only(instance, chosen)


def say_if_fewer(excerpt: Instance, instance: Instance, cap: str = "") -> Blocks:
    """Tell the reader that a part leaves jobs out, and why."""
    if len(excerpt.jobs) < len(instance.jobs):
        cap = cap or f"the earliest that would take at most {WORKED_BATCHES} batches if run alone"
        yield Callout(
            "cap",
            f"This uses {len(excerpt.jobs)} of the {counted(len(instance.jobs), 'job')}: "
            f"{cap}. Its figures are for those jobs alone.",
        )


def trial_jobs(
    instance: Instance, most: int = TRIAL_JOBS, batches: int = TRIAL_BATCHES
) -> list[Instance]:
    """Handfuls of early jobs: the most crowded, then the largest, then the earliest."""
    pool = _small_enough(instance, batches)[:_POOL]
    place = {job: k for k, job in enumerate(instance.jobs)}
    handfuls = [
        replace(instance, jobs=sorted(jobs, key=place.__getitem__))
        for count in range(most, 0, -1)
        for jobs in sorted(combinations(pool, count), key=lambda jobs: pool.index(jobs[-1]))
        if sum(batches_for(job.volume, instance.capacity) for job in jobs) <= batches
    ]
    return sorted(handfuls, key=_crowding, reverse=True)


def _crowding(instance: Instance) -> int:
    """How many of the rules have something to forbid."""
    volumes = _family_volumes(instance)
    releases = {job.release for job in instance.jobs}
    return (len(volumes) > 1) + (max(volumes) > instance.capacity) + (len(releases) > 1)


def fewest_batches(instance: Instance) -> int:
    return sum(batches_for(volume, instance.capacity) for volume in _family_volumes(instance))


def _family_volumes(instance: Instance) -> Collection[int]:
    volumes: Counter[str] = Counter()
    for job in instance.jobs:
        volumes[job.family] += job.volume
    return volumes.values()


def _small_enough(instance: Instance, batches: int) -> Sequence[Job]:
    jobs = [job for job in instance.jobs if job.volume <= batches * instance.capacity]
    if not jobs:
        raise InputError(f"every job takes more than {batches} batches, which is the cap here")
    return sorted(jobs, key=lambda job: job.release)


def _only(instance: Instance, chosen: Collection[Job]) -> Instance:
    return replace(instance, jobs=[job for job in instance.jobs if job in chosen])

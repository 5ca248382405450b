"""The problem, stated as code: which schedules are valid, and what one costs.

No solver uses this module, so a mistake in a solver cannot hide behind the same mistake here.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from instances.errors import InvalidSchedule
from instances.fields import require
from instances.problem import Instance
from instances.schedule import Schedule


def check(instance: Instance, schedule: Schedule | None) -> int:
    """The volume-weighted flow time of `schedule`.

    Raises `InvalidSchedule`, which lists every violation, if it breaks a rule.
    """
    require(Instance, instance, "the instance")
    if schedule is None:
        raise InvalidSchedule(["there is no schedule"])
    require(Schedule, schedule, "the schedule")
    violations = [
        *_batches_hold_at_most_the_capacity(instance, schedule),
        *_batches_hold_released_jobs_of_one_family(instance, schedule),
        *_batches_run_one_at_a_time(instance, schedule),
        *_portions_add_up_to_each_job(instance, schedule),
    ]
    if violations:
        raise InvalidSchedule(violations)

    # A job completes with its last portion.
    completion = {
        portion.job: batch.start + instance.processing_time
        for batch in sorted(schedule.batches, key=lambda batch: batch.start)
        for portion in batch.portions
    }
    return sum(job.volume * (completion[job.id] - job.release) for job in instance.jobs)


def _batches_hold_at_most_the_capacity(instance: Instance, schedule: Schedule) -> Iterator[str]:
    for number, batch in enumerate(schedule.batches, start=1):
        if batch.volume > instance.capacity:
            yield f"batch {number} holds {batch.volume}, over the capacity of {instance.capacity}"
        if not batch.portions:
            yield f"batch {number} is empty"
        for portion in batch.portions:
            if portion.volume <= 0:
                yield (
                    f"batch {number} holds {portion.volume} of job {portion.job!r}; "
                    "a portion must be positive"
                )


def _batches_hold_released_jobs_of_one_family(
    instance: Instance, schedule: Schedule
) -> Iterator[str]:
    jobs = {job.id: job for job in instance.jobs}
    for number, batch in enumerate(schedule.batches, start=1):
        for portion in batch.portions:
            job = jobs.get(portion.job)
            if job is None:
                yield f"batch {number} holds job {portion.job!r}, which is not in the instance"
                continue
            if job.family != batch.family:
                yield (
                    f"batch {number} is of family {batch.family!r} "
                    f"but holds job {job.id!r} of family {job.family!r}"
                )
            if batch.start < job.release:
                yield (
                    f"batch {number} starts at {batch.start}, "
                    f"before job {job.id!r} is released at {job.release}"
                )


def _batches_run_one_at_a_time(instance: Instance, schedule: Schedule) -> Iterator[str]:
    starts = sorted((batch.start, number) for number, batch in enumerate(schedule.batches, start=1))
    for (earlier_start, earlier), (start, number) in pairwise(starts):
        end = earlier_start + instance.processing_time
        if start < end:
            yield f"batch {number} starts at {start}, before batch {earlier} ends at {end}"


def _portions_add_up_to_each_job(instance: Instance, schedule: Schedule) -> Iterator[str]:
    processed: Counter[str] = Counter()
    for batch in schedule.batches:
        for portion in batch.portions:
            processed[portion.job] += portion.volume
    for job in instance.jobs:
        if processed[job.id] != job.volume:
            yield (
                f"job {job.id!r} has volume {job.volume} "
                f"but its portions add up to {processed[job.id]}"
            )

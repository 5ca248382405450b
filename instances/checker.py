"""The problem, stated as code: which schedules are valid, and what one costs.

No solver uses this module, so a mistake in a solver cannot hide behind the same mistake here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from instances.display import counted
from instances.errors import InvalidSchedule
from instances.fields import require
from instances.problem import Instance
from instances.schedule import Schedule


def check(instance: Instance, schedule: Schedule | None) -> int:
    """The cost of `schedule`: its weighted flow time or its weighted tardiness.

    Raises `InvalidSchedule`, which lists every violation, if it breaks a rule.
    """
    require(Instance, instance, "the instance")
    if schedule is None:
        raise InvalidSchedule(["there is no schedule"])
    require(Schedule, schedule, "the schedule")
    violations = [
        *_batches_hold_at_most_the_capacity(instance, schedule),
        *_batches_hold_released_jobs_of_one_family(instance, schedule),
        *_each_reactor_runs_one_batch_at_a_time(instance, schedule),
        *_portions_add_up_to_each_job(instance, schedule),
        *_jobs_stay_whole_without_splitting(instance, schedule),
    ]
    if violations:
        raise InvalidSchedule(violations)

    completion = completions(instance, schedule)
    return sum(
        instance.weight_of(job) * max(0, completion[job.id] - due)
        for job in instance.jobs
        if (due := instance.due_of(job)) is not None  # the release, for flow time
    )


def ends(instance: Instance, schedule: Schedule) -> list[int]:
    """A batch lasts as long as its longest job."""
    time = {job.id: instance.time_of(job) for job in instance.jobs}
    return [
        batch.start
        + max(
            (time[portion.job] for portion in batch.portions if portion.job in time),
            default=instance.processing_time,
        )
        for batch in schedule.batches
    ]


def completions(instance: Instance, schedule: Schedule) -> dict[str, int]:
    """A job completes when the last of its batches ends."""
    timed = zip(ends(instance, schedule), schedule.batches, strict=True)
    return {
        portion.job: end
        for end, batch in sorted(timed, key=lambda pair: pair[0])
        for portion in batch.portions
    }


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


def _each_reactor_runs_one_batch_at_a_time(instance: Instance, schedule: Schedule) -> Iterator[str]:
    end, batches = ends(instance, schedule), enumerate(schedule.batches, start=1)
    last: dict[int, int] = {}  # on each reactor so far, the batch that ends last
    for start, number, reactor in sorted((b.start, number, b.reactor) for number, b in batches):
        if not 1 <= reactor <= instance.reactors:
            yield (
                f"batch {number} runs on reactor {reactor}, "
                f"but the instance has {counted(instance.reactors, 'reactor')}, counted from 1"
            )
        earlier = last.get(reactor)
        if earlier and start < end[earlier - 1]:
            where = f" on reactor {reactor}" if instance.reactors > 1 else ""
            yield (
                f"batch {number} starts at {start}{where}, "
                f"before batch {earlier} ends at {end[earlier - 1]}"
            )
        if not earlier or end[number - 1] >= end[earlier - 1]:
            last[reactor] = number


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


def _jobs_stay_whole_without_splitting(instance: Instance, schedule: Schedule) -> Iterator[str]:
    batches_of: dict[str, set[int]] = defaultdict(set)
    for number, batch in enumerate(() if instance.splitting else schedule.batches, start=1):
        for portion in batch.portions:
            batches_of[portion.job].add(number)
    for job, numbers in batches_of.items():
        if len(numbers) > 1:
            first, second, *_ = sorted(numbers)
            yield f"job {job!r} is in batches {first} and {second}, but splitting is not allowed"

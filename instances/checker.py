"""The problem, stated as code: which schedules are valid, and what one costs.

No solver uses this module, so a mistake in a solver cannot hide behind the same mistake here.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from instances.display import counted
from instances.errors import InvalidSchedule
from instances.fields import require
from instances.problem import Instance
from instances.schedule import Batch, Schedule

Named = Sequence[tuple[object, Batch]]  # each batch, after what a message calls it


def check(instance: Instance, schedule: Schedule | None) -> int:
    """The cost of `schedule`: its weighted flow time or its weighted tardiness.

    Raises `InvalidSchedule`, which lists every violation, if it breaks a rule.
    """
    require(Instance, instance, "the instance")
    if schedule is None:
        raise InvalidSchedule(["there is no schedule"])
    require(Schedule, schedule, "the schedule")
    batch_ends = ends(instance, schedule)
    if broken := _violations(instance, list(enumerate(schedule.batches, start=1)), batch_ends):
        raise InvalidSchedule(broken)
    return cost_of(instance, _completions(schedule, batch_ends))


def cost_of(instance: Instance, completion: Mapping[str, int]) -> int:
    return sum(
        instance.weight_of(job) * max(0, completion[job.id] - due)
        for job in instance.jobs
        if (due := instance.due_of(job)) is not None  # the release, for flow time
    )


def _violations(instance: Instance, batches: Named, batch_ends: Sequence[int]) -> list[str]:
    return [
        *_batches_hold_at_most_the_capacity(instance, batches),
        *_batches_hold_released_jobs_of_one_family(instance, batches),
        *_each_reactor_runs_one_batch_at_a_time(instance, batches, batch_ends),
        *_portions_add_up_to_each_job(instance, batches),
        *_jobs_stay_whole_without_splitting(instance, batches),
    ]


def violations(instance: Instance, schedule: Schedule, names: Sequence[object] = ()) -> list[str]:
    """Every rule that is broken. Batches are counted from 1, unless they are given `names`."""
    batches = list(zip(names or range(1, len(schedule.batches) + 1), schedule.batches, strict=True))
    return _violations(instance, batches, ends(instance, schedule))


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
    return _completions(schedule, ends(instance, schedule))


def _completions(schedule: Schedule, batch_ends: Sequence[int]) -> dict[str, int]:
    """A job completes when the last of its batches ends."""
    timed = zip(batch_ends, schedule.batches, strict=True)
    return {
        portion.job: end
        for end, batch in sorted(timed, key=lambda pair: pair[0])
        for portion in batch.portions
    }


def _batches_hold_at_most_the_capacity(instance: Instance, batches: Named) -> Iterator[str]:
    volume = instance.terms.volume
    for name, batch in batches:
        if batch.volume > instance.capacity:
            yield (
                f"batch {name} holds {volume(batch.volume)}, "
                f"over the capacity of {volume(instance.capacity)}"
            )
        if not batch.portions:
            yield f"batch {name} is empty"
        for portion in batch.portions:
            if portion.volume <= 0:
                yield (
                    f"batch {name} holds {volume(portion.volume)} of job {portion.job!r}; "
                    "a portion must be positive"
                )


def _batches_hold_released_jobs_of_one_family(instance: Instance, batches: Named) -> Iterator[str]:
    jobs, time = {job.id: job for job in instance.jobs}, instance.terms.time
    for name, batch in batches:
        for portion in batch.portions:
            job = jobs.get(portion.job)
            if job is None:
                yield f"batch {name} holds job {portion.job!r}, which is not in the instance"
                continue
            if job.family != batch.family:
                yield (
                    f"batch {name} is of family {batch.family!r} "
                    f"but holds job {job.id!r} of family {job.family!r}"
                )
            if batch.start < job.release:
                yield (
                    f"batch {name} starts at {time(batch.start)}, "
                    f"before job {job.id!r} is released at {time(job.release)}"
                )


def _each_reactor_runs_one_batch_at_a_time(
    instance: Instance, batches: Named, batch_ends: Sequence[int]
) -> Iterator[str]:
    time = instance.terms.time
    last: dict[int, tuple[object, int]] = {}  # on each reactor so far, who ends last, and when
    timed = zip(batches, batch_ends, strict=True)
    for (name, batch), end in sorted(timed, key=lambda pair: pair[0][1].start):
        if not 1 <= batch.reactor <= instance.reactors:
            yield (
                f"batch {name} runs on reactor {batch.reactor}, "
                f"but the instance has {counted(instance.reactors, 'reactor')}, counted from 1"
            )
        earlier, free = last.get(batch.reactor, (None, batch.start))
        if batch.start < free:
            where = f" on reactor {batch.reactor}" if instance.reactors > 1 else ""
            yield (
                f"batch {name} starts at {time(batch.start)}{where}, "
                f"before batch {earlier} ends at {time(free)}"
            )
        if end >= free:
            last[batch.reactor] = name, end


def _portions_add_up_to_each_job(instance: Instance, batches: Named) -> Iterator[str]:
    volume = instance.terms.volume
    processed: Counter[str] = Counter()
    for _, batch in batches:
        for portion in batch.portions:
            processed[portion.job] += portion.volume
    for job in instance.jobs:
        if processed[job.id] != job.volume:
            yield (
                f"job {job.id!r} has volume {volume(job.volume)} "
                f"but its portions add up to {volume(processed[job.id])}"
            )


def _jobs_stay_whole_without_splitting(instance: Instance, batches: Named) -> Iterator[str]:
    names_of: dict[str, list[object]] = defaultdict(list)
    for name, batch in () if instance.splitting else batches:
        for job in dict.fromkeys(portion.job for portion in batch.portions):
            names_of[job].append(name)
    for job, names in names_of.items():
        if len(names) > 1:
            first, second, *_ = names
            yield f"job {job!r} is in batches {first} and {second}, but splitting is not allowed"

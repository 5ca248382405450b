"""From a finished label to its schedule."""

from collections.abc import Iterator
from heapq import heapreplace

from instances.problem import Instance, Job
from instances.schedule import Batch, Portion, Schedule
from instances.verifier.general import sequences
from instances.verifier.general.group import Group, Label


def schedule_of(instance: Instance, group: Group, label: Label | sequences.Label) -> Schedule:
    """With splitting, each batch is filled with released jobs in the order in which they finish.
    The jobs that cost nothing come last."""
    runs = [
        (group.origin + start * group.time_unit, group.given[member].family, done)
        for start, member, done in _batches(group, label)
    ]
    left = {job: job.volume for _, _, done in reversed(runs) for job in done}
    batches, free = [], [(0, reactor) for reactor in range(1, group.reactors + 1)]

    def run(start: int, portions: dict[Job, int]) -> None:
        (_, reactor), family = free[0], next(iter(portions)).family
        parts = [Portion(job.id, volume) for job, volume in portions.items()]
        batches.append(Batch(start, family, parts, reactor))
        heapreplace(free, (start + max(map(instance.time_of, portions)), reactor))

    for start, family, done in reversed(runs):
        room, portions = instance.capacity, {}
        for job in left if instance.splitting else done:
            if job.family == family and job.release <= start and (poured := min(room, left[job])):
                portions[job], left[job], room = poured, left[job] - poured, room - poured
        run(start, portions)
    for job in instance.jobs:
        for volume in range(left.get(job, job.volume), 0, -instance.capacity):
            run(max(free[0][0], job.release), {job: min(volume, instance.capacity)})
    return Schedule(batches)


def _batches(group: Group, label: Label | sequences.Label) -> Iterator[tuple[int, int, list[Job]]]:
    """From the last on: the start, the place of a job of the family, and the jobs that finish."""
    while isinstance(label, sequences.Label) and label.parent and label.job:
        yield label.parent.states[0][0], label.job.place, [group.given[label.job.place]]
        label = label.parent
    while isinstance(label, Label) and (parent := label.parent):
        for jobs, old, new in zip(group.members, parent.states[1], label.states[1], strict=True):
            if old != new:
                done = [group.given[jobs[j].place] for j in {*old.unfinished} - {*new.unfinished}]
                yield label.start, jobs[0].place, done
        label = parent

"""From a finished label to its schedule."""

from heapq import heapreplace

from instances.problem import Instance, Job
from instances.schedule import Batch, Portion, Schedule
from instances.verifier.general.group import Group, Label


def schedule_of(instance: Instance, group: Group, label: Label) -> Schedule:
    """With splitting, each batch is filled with released jobs in the order in which they finish.
    The jobs that cost nothing come last."""
    runs: list[tuple[int, str, list[Job]]] = []
    while (parent := label.parent) is not None:
        for jobs, old, new in zip(group.members, parent.states[1], label.states[1], strict=True):
            if old != new:
                done = [group.given[jobs[j].place] for j in {*old.unfinished} - {*new.unfinished}]
                start = group.origin + label.start * group.time_unit
                runs.append((start, group.given[jobs[0].place].family, done))
        label = parent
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

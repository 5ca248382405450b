"""Solvers for the general problem, honest and not. None shares code with a built-in one."""

from dataclasses import replace
from itertools import combinations

from instances import Batch, Claim, Portion, Schedule, Status, check


def in_turn(instance, control):
    """Valid whatever the features: each job alone, on the last reactor."""
    t, batches = 0, []
    for job in instance.jobs:
        t = max(t, job.release)
        for done in range(0, job.volume, instance.capacity):
            portion = Portion(job.id, min(instance.capacity, job.volume - done))
            batches.append(Batch(t, job.family, [portion], instance.reactors))
            t += instance.time_of(job)
    return Schedule(batches)


def whole_schedules(instance, maximal=False, free=None, left=None):
    """Every schedule of whole jobs in which no batch could start sooner."""
    free, left = free or [0] * instance.reactors, instance.jobs if left is None else left
    if not left:
        yield []
    for batch in (jobs for size in range(len(left)) for jobs in combinations(left, size + 1)):
        room, family = instance.capacity - sum(job.volume for job in batch), batch[0].family
        if room < 0 or any(job.family != family for job in batch):
            continue
        start = max(min(free), *(job.release for job in batch))
        length, reactor = max(map(instance.time_of, batch)), free.index(min(free))
        rest = [job for job in left if job not in batch]
        ready = (job for job in rest if job.family == family and job.release <= start)
        if maximal and any(j.volume <= room and instance.time_of(j) <= length for j in ready):
            continue
        first = Batch(start, family, [Portion(job.id, job.volume) for job in batch], reactor + 1)
        later = [start + length if k == reactor else t for k, t in enumerate(free)]
        yield from ([first, *more] for more in whole_schedules(instance, maximal, later, rest))


def _best(instance, believed, maximal=False):
    schedules = map(Schedule, whole_schedules(instance, maximal))
    best = min(schedules, key=lambda schedule: check(believed, schedule))
    return Claim(status=Status.OPTIMAL, schedule=best, bound=check(instance, best))


def honest(instance, control):
    return in_turn(instance, control) if instance.splitting else _best(instance, instance)


def ignoring_weights(instance, control):
    believed = replace(instance, jobs=[replace(job, weight=None) for job in instance.jobs])
    return in_turn(instance, control) if instance.splitting else _best(instance, believed)


def maximal_batches(instance, control):
    """False with several reactors and own times: a short job may end sooner elsewhere."""
    return in_turn(instance, control) if instance.splitting else _best(instance, instance, True)


honest.features = ignoring_weights.features = maximal_batches.features = "all"

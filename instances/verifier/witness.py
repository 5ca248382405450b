"""From a finished label to its schedule."""

from instances.problem import Instance
from instances.schedule import Batch, Portion, Schedule
from instances.verifier.group import Group, Label


def schedule_of(instance: Instance, group: Group, label: Label) -> Schedule:
    """Each batch is filled with its family's released jobs, in the order in which they finish."""
    runs, finishing = [], []
    while (parent := label.parent) is not None:
        for family, old, new in zip(group.families, parent.states, label.states, strict=True):
            if old != new:
                start = group.origin + (label.time - group.p) * group.time_unit
                runs.append((start, group.given[family.place[0]].family))
                finished = sorted(set(old.unfinished) - set(new.unfinished))
                finishing += [group.given[family.place[j]] for j in finished]
        label = parent
    left = {job: job.volume for job in reversed(finishing)}
    batches = []
    for start, name in reversed(runs):
        room, portions = instance.capacity, []
        for job, volume in left.items():
            if job.family == name and job.release <= start and (poured := min(room, volume)):
                portions.append(Portion(job.id, poured))
                left[job], room = volume - poured, room - poured
        batches.append(Batch(start, name, portions))
    return Schedule(batches)

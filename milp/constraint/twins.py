"""Twins are jobs that differ only by a shift in time, so that they can trade places."""

from collections import defaultdict
from collections.abc import Iterable

from milp.claims.plan import Load, Plan
from milp.data import Data


def sets_of_twins(data: Data) -> Iterable[list[int]]:
    """The jobs of each family, volume, weight and time from release to due date, oldest first."""
    twins = defaultdict(list)
    for f, members in enumerate(data.members):
        for j in members:
            twins[f, data.volume[j], data.weight[j], data.due[j] - data.release[j]].append(j)
    return twins.values()


def with_twins_in_order(data: Data, plan: Plan) -> Plan:
    """A plan no worse, in the families of `data`. Twins' portions go to the oldest first."""
    loads = [Load(t, data.family[min(held)], dict(held)) for t, _, held in plan.loads]
    for twins in (twins for twins in sets_of_twins(data) if len(twins) > 1):
        size, dealt = data.volume[twins[0]], 0
        for _, family, portions in loads:
            room = sum(portions.pop(j, 0) for j in twins) if family == data.family[twins[0]] else 0
            while room:
                portions[twins[dealt // size]] = part = min(room, size - dealt % size)
                dealt, room = dealt + part, room - part
    return Plan(data, loads)

"""From the decisions of a schedule to its batches and its cost."""

from heapq import heapreplace
from typing import NamedTuple

from bnb.exact.general.problem import Problem, Units
from bnb.exact.problem.plans import Plan, Portions, assign_portions


class Load(NamedTuple):
    """A batch that has no reactor yet."""

    start: int
    end: int
    portions: list[tuple[int, int]]  # (job, volume)


class Solution(NamedTuple):
    loads: list[Load]  # in order of start
    cost: int


def carry_out(problem: Problem, plan: Plan) -> Solution:
    if problem.splitting:
        return line_up(problem, _without_slivers(assign_portions(problem, plan), problem.capacity))
    batches: Portions = [[] for _ in plan.start]
    for job, volume in enumerate(problem.volume.tolist()):
        batches[plan.finish[job]].append((job, volume))
    return line_up(problem, batches)


def _without_slivers(batches: Portions, capacity: int) -> Portions:
    """Move each portion to its job's last batch if it fits there. That delays nothing."""
    held, last = [dict(portions) for portions in batches], dict[int, int]()
    room = [capacity - sum(portions.values()) for portions in held]
    for batch in reversed(range(len(held))):
        for job, volume in batches[batch]:
            if (home := last.setdefault(job, batch)) != batch and volume <= room[home]:
                held[home][job] += held[batch].pop(job)
                room[home], room[batch] = room[home] - volume, room[batch] + volume
    return [[*portions.items()] for portions in held]


def line_up(problem: Problem, batches: Portions) -> Solution:
    """Start each batch in turn as early as it can, on the reactor that is free first."""
    release, length = problem.release.tolist(), problem.length.tolist()
    free, loads, completion = [0] * problem.reactors, [], [0] * len(release)
    for portions in filter(None, batches):
        start = max(free[0], *[release[job] for job, _ in portions])
        end = start + max([length[job] for job, _ in portions])
        heapreplace(free, end)
        loads.append(Load(start, end, portions))
        for job, _ in portions:
            completion[job] = max(completion[job], end)
    return Solution(sorted(loads), int((completion - problem.due).clip(0) @ problem.weight))


def in_units(solution: Solution, units: Units) -> list[Load]:
    """Its loads in the instance's units, with jobs as their positions there."""
    source, origin, time, unit, _ = units
    return [
        Load(origin + start * time, origin + end * time, [(source[j], v * unit) for j, v in held])
        for start, end, held in solution.loads
    ]

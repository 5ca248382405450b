"""From an instance of the general problem to a claim."""

from bisect import bisect_left
from collections import defaultdict
from functools import partial
from heapq import heapreplace

from bnb.exact.general.groups import close_gap
from bnb.exact.general.local_search.greedy import greedy
from bnb.exact.general.parts import Part
from bnb.exact.general.plans import Load, in_units
from bnb.exact.general.problem import reduce
from bnb.exact.reporting import run_to_claim
from bnb.exact.search.budget import Budget
from instances import Batch, Claim, Control, Instance, Portion, Schedule, Status

NEAREST = 8  # batches in which a job that costs nothing looks for room


def costly_jobs(instance: Instance) -> list[int]:
    """The others cost nothing whenever they run, so they are left out of the search."""
    return [
        position
        for position, job in enumerate(instance.jobs)
        if instance.weight_of(job) and instance.due_of(job) is not None
    ]


def solve(instance: Instance, control: Control) -> Claim:
    costly = costly_jobs(instance)
    others = sorted(set(range(len(instance.jobs))) - set(costly))
    spare = []
    if others:
        problem, units = reduce(instance, others)
        spare = in_units(greedy(problem), units)
    if not costly:
        schedule = _assemble(instance, [], spare)
        return Claim(status=Status.OPTIMAL, schedule=schedule, objective=0, bound=0, nodes=0)
    whole = Part(instance, costly)
    return run_to_claim(
        partial(close_gap, whole),
        whole.incumbent,
        lambda: _assemble(instance, whole.loads(), spare),
        whole.units.cost,
        Budget(control),
    )


def _assemble(instance: Instance, loads: list[Load], spare: list[Load]) -> Schedule:
    """Give each load a reactor. The `spare` ones fill pauses, and the rest of them go last."""
    loads, spare = _share(instance, loads, spare)
    jobs, batches, waiting = instance.jobs, [], spare[::-1]
    free = [(0, number + 1) for number in range(min(instance.reactors, len(loads) + len(spare)))]

    def earliest(load: Load) -> int:
        return max(free[0][0], *[jobs[job].release for job, _ in load.portions])

    def run(load: Load, start: int) -> None:
        reactor = heapreplace(free, (start + load.end - load.start, free[0][1]))[1]
        portions = [Portion(jobs[job].id, volume) for job, volume in load.portions]
        batches.append(Batch(start, jobs[load.portions[0][0]].family, portions, reactor))

    for load in loads:
        while waiting and earliest(waiting[-1]) + waiting[-1].end - waiting[-1].start <= load.start:
            run(waiting[-1], earliest(waiting.pop()))
        run(load, load.start)
    while waiting:
        run(waiting[-1], earliest(waiting.pop()))
    return Schedule(sorted(batches, key=lambda batch: batch.start))


def _share(instance: Instance, loads: list[Load], spare: list[Load]) -> tuple[list[Load], ...]:
    """Move what fits of the `spare` loads into the others, where it delays nothing."""
    if not spare:
        return loads, spare
    jobs, hosts, rest = instance.jobs, defaultdict[str, list[int]](list), []
    held = [dict(load.portions) for load in loads]
    room = [instance.capacity - sum(portions.values()) for portions in held]
    for number, load in enumerate(loads):
        hosts[jobs[load.portions[0][0]].family].append(number)

    def place(job: int, volume: int) -> bool:
        own, time = hosts[jobs[job].family], instance.time_of(jobs[job])
        first = bisect_left(own, jobs[job].release, key=lambda number: loads[number].start)
        for number in own[first : first + NEAREST]:
            if volume <= room[number] and time <= loads[number].end - loads[number].start:
                held[number][job] = held[number].get(job, 0) + volume
                room[number] -= volume
                return True
        return False

    for load in spare:
        if left := [portion for portion in load.portions if not place(*portion)]:
            length = max(instance.time_of(jobs[job]) for job, _ in left)
            rest.append(Load(load.start, load.start + length, left))
    return [load._replace(portions=[*held[k].items()]) for k, load in enumerate(loads)], rest

"""From an engine's decisions to a schedule, in whole numbers.

An engine's portions may be fractional and its times off by its tolerance. So only its discrete
decisions are kept: the batches' families and order, and the order in which jobs finish.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush, heapreplace
from math import exp
from typing import NamedTuple

from instances import Batch, InputError, Portion, Schedule
from milp.data import Data


class Load(NamedTuple):
    """A batch in a model's units."""

    start: int
    family: int
    portions: dict[int, int]

    def length(self, data: Data) -> int:
        return max(data.time[j] for j in self.portions)


@dataclass(frozen=True)
class Plan:
    """A complete schedule in a model's units, batches in order of start."""

    data: Data
    loads: Sequence[Load]

    @property
    def finish(self) -> dict[int, int]:
        """The start of each job's last batch."""
        return {j: load.start for load in self.loads for j in load.portions}

    @property
    def cost(self) -> int:
        data, last = self.data, {j: load for load in self.loads for j in load.portions}
        return sum(data.cost(j, load.start, load.length(data)) for j, load in last.items())

    def schedule(self) -> Schedule:
        """The same in the instance's own names and units, each batch on the reactor free first."""
        data, batches = self.data, []
        jobs = data.instance.jobs
        free = [(0, k + 1) for k in range(min(data.instance.reactors, len(self.loads)))]
        for load in self.loads:
            _, reactor = heapreplace(free, (load.start + load.length(data), free[0][1]))
            start = data.origin + load.start * data.time_unit
            family = jobs[data.members[load.family][0]].family
            portions = [Portion(jobs[j].id, v * data.volume_unit) for j, v in load.portions.items()]
            batches.append(Batch(start, family, portions, reactor))
        return Schedule(batches)


def _moved_left(data: Data, loads: Iterable[Load]) -> Plan:
    """Each load in turn starts as early as its jobs and the reactor that is free first allow.

    If they came in order of valid starts, none is later for it: of the loads before it, fewer than
    there are reactors were still running at its start.
    """
    free, moved = [0] * data.reactors, []
    for load in loads:
        start = max(free[0], *(data.release[j] for j in load.portions))
        heapreplace(free, start + load.length(data))
        moved.append(load._replace(start=start))
    return Plan(data, sorted(moved, key=lambda load: load.start))


def pack(data: Data, batches: Iterable[tuple[int, Collection[int]]]) -> Plan | None:
    """The (start, whole jobs) batches, each as early as it can be. None if they break a rule."""
    loads = [
        Load(start, data.family[min(jobs)], {j: data.volume[j] for j in jobs})
        for start, jobs in sorted(batches, key=lambda batch: batch[0])
    ]
    is_valid = sorted(j for load in loads for j in load.portions) == list(data.jobs) and all(
        sum(portions.values()) <= data.capacity and {data.family[j] for j in portions} == {family}
        for _, family, portions in loads
    )
    return _moved_left(data, loads) if is_valid else None


def pour(data: Data, batches: Iterable[tuple[int, int]], due: Sequence[float]) -> Plan | None:
    """Fill the (start, family) batches, least `due` job first, and start each as early as it can.

    If any filling finishes each job `j` in a batch that starts by `due[j]`, this one does
    (earliest deadline first). None if the batches cannot hold all the jobs.
    """
    data.refuse_whole_jobs("pouring")
    left = list(data.volume)
    unreleased = [list(reversed(members)) for members in data.members]
    waiting: list[list[tuple[float, int]]] = [[] for _ in data.families]
    loads = []
    for start, family in sorted(batches):
        queue, later = waiting[family], unreleased[family]
        while later and data.release[later[-1]] <= start:
            j = later.pop()
            heappush(queue, (due[j], j))
        portions, room = {}, data.capacity
        while queue and room:
            j = queue[0][1]
            portions[j] = min(room, left[j])
            room -= portions[j]
            left[j] -= portions[j]
            if not left[j]:
                heappop(queue)
        if portions:
            loads.append(Load(start, family, portions))
    return None if any(left) else _moved_left(data, loads)


def plan_of(data: Data, schedule: Schedule) -> Plan:
    """A warm start as a plan that is no worse, and that every model admits."""
    number = {job.id: j for j, job in enumerate(data.instance.jobs)}
    held = [(b.start, {portion.job for portion in b.portions}) for b in schedule.batches]
    plan = None
    if {job for _, jobs in held for job in jobs} == number.keys():
        batches = [
            ((start - data.origin) // data.time_unit, sorted(number[job] for job in jobs))
            for start, jobs in held
            if jobs
        ]
        plan = _rebuilt(data, batches)
    if plan is None:
        raise InputError("the warm start is not a schedule for this instance's jobs")
    return plan


def _rebuilt(data: Data, batches: Sequence[tuple[int, list[int]]]) -> Plan | None:
    """The plan for (start, jobs) batches, whether or not jobs may be split."""
    if not data.splitting:
        return pack(data, batches)
    due = {j: start for start, jobs in sorted(batches) for j in jobs}
    runs = [(start, data.family[jobs[0]]) for start, jobs in batches]
    return pour(data, runs, [due[j] for j in data.jobs])


def longest_queue_first(data: Data) -> Plan:
    """A plain schedule to begin from: never wait, and serve the family with most volume waiting."""
    if data.instance.features:
        return _most_urgent_first(data)
    later = sorted(data.jobs, key=lambda j: -data.release[j])
    waiting: Counter[int] = Counter()
    batches, now = [], 0
    while later or waiting:
        if not waiting:
            now = max(now, data.release[later[-1]])
        while later and data.release[later[-1]] <= now:
            j = later.pop()
            waiting[data.family[j]] += data.volume[j]
        [(family, _)] = waiting.most_common(1)
        waiting -= Counter({family: data.capacity})  # which drops a family with nothing left
        batches.append((now, family))
        now += data.p
    plan = pour(data, batches, data.release)
    assert plan is not None
    return plan


def _most_urgent_first(data: Data) -> Plan:
    """Never wait, and run the batch that serves most urgency for its length.

    A job's urgency is its weight, which fades with the time that it has to spare.
    """
    later = sorted(data.jobs, key=lambda j: -data.release[j])
    left: dict[int, int] = {}  # of each job that waits
    free, now, batches = [0] * data.reactors, 0, []
    while later or left:
        now = max(now, free[0], 0 if left else data.release[later[-1]])
        while later and data.release[later[-1]] <= now:
            j = later.pop()
            left[j] = data.volume[j]
        urgency = {  # for each unit of volume
            j: data.weight[j] * exp(min(0, now + data.time[j] - data.due[j]) / data.p) / volume
            for j, volume in left.items()
        }
        loads: dict[int, Load] = {}
        for j in sorted(left, key=lambda j: -urgency[j]):
            portions = loads.setdefault(data.family[j], Load(now, data.family[j], {})).portions
            room = data.capacity - sum(portions.values())
            if room >= (1 if data.splitting else left[j]):
                portions[j] = min(room, left[j])
        best = max(
            loads.values(),
            key=lambda load: (
                sum(urgency[j] * v for j, v in load.portions.items()) / load.length(data)
            ),
        )
        left = {j: rest for j, v in left.items() if (rest := v - best.portions.get(j, 0))}
        heapreplace(free, now + best.length(data))
        batches.append((now, list(best.portions)))
    plan = _rebuilt(data, batches)
    assert plan is not None
    return plan

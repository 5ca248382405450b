"""The interval model for CP-SAT: each family has a row of optional batches, to be placed in time.

    present[f, b]   true if family f runs its b-th batch
    start[f, b]     when that batch starts
    portion[j, b]   the volume of job j in the b-th batch of its family
    ready[j, b]     true if job j is released by the start of that batch
    done[j, b]      true if no later batch holds any of job j
    flow[j]         the time from job j's release to its completion

`DEFINITION` states the problem. `STRENGTHENINGS` only shorten the search. They, `most_batches` and
the waves with their horizons assume the thesis's problem: one reactor, one processing time, jobs
that may be split, and volumes as weights.

In names, jobs, families and batches count from 1.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances import Control
from milp.constraint_model import MAX_COST_SUM, SAFE_ROW_SUM
from milp.data import Data, batches_for
from milp.grid import waves
from milp.limits import refuse_large_model, refuse_large_number, unsafe_number
from milp.linear import name_of
from milp.plan import Plan, pour
from milp.progress import on_the_clock
from milp.windows import by_wave

Variables = dict[tuple[int, int], IntVar]


class IntervalModel:
    """The model of the solver `cpsat-intervals`."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        refuse_many_intervals(data)
        last_starts = {j: wave.last_start for wave in waves(data) for j in wave.jobs}
        self.data = data = by_wave(data)
        self.control = control
        self.cp = CpModel()
        self.batches = [range(most_batches(data, f)) for f in data.families]
        self.horizon = [last_starts[members[0]] for members in data.members]  # by family
        self.room = [min(data.capacity, _volume(data, members)) for members in data.members]
        dearest = sum(data.volume) * (max(self.horizon) + data.p)
        refuse_large_number("CP-SAT", dearest, MAX_COST_SUM)

        self.present: Variables = {}
        self.start: Variables = {}
        for f, b in self.each_batch():
            earliest = data.release[data.members[f][0]]
            self.present[f, b] = self._variable("present", (f, b))
            self.start[f, b] = self._variable("start", (f, b), earliest, self.horizon[f])
        self.portion: Variables = {}
        self.ready: Variables = {}
        self.done: Variables = {}
        for j, _, b in self.each_portion():
            self.portion[j, b] = self._variable("portion", (j, b), 0, data.volume[j])
            self.ready[j, b] = self._variable("ready", (j, b))
            self.done[j, b] = self._variable("done", (j, b))
        self.flow = [
            self._variable("flow", (j,), data.p, self._longest_flow(j))
            for j in on_the_clock(data.jobs, control)
        ]

        self.cp.minimize(LinearExpr.weighted_sum(self.flow, data.volume))
        for constraint in CONSTRAINTS:
            constraint(self)

    def each_batch(self) -> Iterator[tuple[int, int]]:
        """Every (family, batch)."""
        keys = ((f, b) for f in self.data.families for b in self.batches[f])
        return on_the_clock(keys, self.control)

    def each_portion(self) -> Iterator[tuple[int, int, int]]:
        """Every (job, its family, a batch of that family)."""
        keys = ((j, f, b) for f, b in self.each_batch() for j in self.data.members[f])
        return on_the_clock(keys, self.control)

    def _variable(self, name: str, key: Iterable[int], least: int = 0, most: int = 1) -> IntVar:
        return self.cp.new_int_var(least, most, name_of(name, *(i + 1 for i in key)))

    def _longest_flow(self, job: int) -> int:
        return self.horizon[self.data.family[job]] + self.data.p - self.data.release[job]

    @property
    def caveat(self) -> str | None:
        """Why CP-SAT's word cannot be taken on this model, if it cannot.

        Presolve may turn any variable that has two values left into a Boolean, so each row is
        measured as if it had: a portion counts as its job's volume, and a time as its wave's span.
        """
        data = self.data
        volumes = max(
            (_volume(data, members) + self.room[f]) * len(self.batches[f])
            for f, members in enumerate(data.members)
        )
        times = 2 * max(map(self._longest_flow, data.jobs))
        return unsafe_number("CP-SAT", "a row with a sum", max(volumes, times), SAFE_ROW_SUM)

    def plan(self, solution: Sequence[int]) -> Plan | None:
        batches = [
            (solution[start.index], f)
            for (f, b), start in self.start.items()
            if solution[self.present[f, b].index]
        ]
        due = [
            r + solution[flow.index] for r, flow in zip(self.data.release, self.flow, strict=True)
        ]
        return pour(self.data, batches, due)

    def hint(self, plan: Plan) -> None:
        """Every variable is hinted, so that CP-SAT can take the plan as it is."""
        data, hint = self.data, self.cp.add_hint
        if any(start > self.horizon[data.family[j]] for j, start in plan.finish.items()):
            return
        plan = _with_twins_in_order(data, plan)
        loads = defaultdict(list)
        for load in plan.loads:
            loads[load.family].append(load)
        finish = plan.finish
        for f, b in self.each_batch():
            present = b < len(loads[f])
            start, _, portions = loads[f][b] if present else (self.horizon[f], f, {})
            hint(self.present[f, b], present)
            hint(self.start[f, b], start)
            for j in data.members[f]:
                hint(self.portion[j, b], portions.get(j, 0))
                hint(self.ready[j, b], data.release[j] <= start)
                hint(self.done[j, b], finish[j] <= start)
        for j, flow in enumerate(self.flow):
            hint(flow, finish[j] + data.p - data.release[j])


def one_at_a_time(model: IntervalModel) -> None:
    """The batches that run do not overlap. Those of different waves cannot."""
    intervals = defaultdict(list)
    for f, b in model.each_batch():
        interval = model.cp.new_optional_fixed_size_interval_var(
            model.start[f, b], model.data.p, model.present[f, b], name_of("batch", f + 1, b + 1)
        )
        intervals[model.horizon[f]].append(interval)
    for wave in intervals.values():
        model.cp.add_no_overlap(wave)


def batches_in_order(model: IntervalModel) -> None:
    """A family's batches are numbered by start. Those that do not run are parked at the horizon."""
    cp, start = model.cp, model.start
    for f, b in model.each_batch():
        present = model.present[f, b]
        cp.add(start[f, b] == model.horizon[f]).only_enforce_if(~present)
        if b:
            cp.add_implication(present, model.present[f, b - 1])
            cp.add(start[f, b] >= start[f, b - 1] + model.data.p).only_enforce_if(present)


def whole_volume(model: IntervalModel) -> None:
    """A job's portions add up to its volume."""
    for j, f in on_the_clock(enumerate(model.data.family), model.control):
        model.cp.add(sum(model.portion[j, b] for b in model.batches[f]) == model.data.volume[j])


def capacity(model: IntervalModel) -> None:
    """A batch holds at most B, and nothing unless it runs."""
    for f, b in model.each_batch():
        load = sum(model.portion[j, b] for j in model.data.members[f])
        model.cp.add(load <= model.room[f] * model.present[f, b])


def release(model: IntervalModel) -> None:
    """A batch holds a job only if it starts at or after the job's release."""
    cp = model.cp
    for j, f, b in model.each_portion():
        ready, start = model.ready[j, b], model.start[f, b]
        cp.add(start >= model.data.release[j]).only_enforce_if(ready)
        cp.add(start < model.data.release[j]).only_enforce_if(~ready)
        cp.add(model.portion[j, b] == 0).only_enforce_if(~ready)


def completion(model: IntervalModel) -> None:
    """A job completes at the end of the batch by which it is done, and is in no later one."""
    cp, data = model.cp, model.data
    for j, f, b in model.each_portion():
        flow_to_here = model.start[f, b] + data.p - data.release[j]
        unfinished = [~model.done[j, b - 1]] if b else []
        cp.add(model.flow[j] >= flow_to_here).only_enforce_if(unfinished)
        cp.add(model.flow[j] <= flow_to_here).only_enforce_if(model.done[j, b])
        if b:
            cp.add(model.portion[j, b] == 0).only_enforce_if(model.done[j, b - 1])
        if b == model.batches[f][-1]:
            cp.add(model.done[j, b] == 1)


def enough_batches(model: IntervalModel) -> None:
    """The jobs from some release on that are done by a batch fit in the batches in between.

    By Hall's theorem portions then exist, so the search need not try them to refute a choice.
    """
    data = model.data
    for first, f, b in model.each_portion():
        jobs = [j for j in data.members[f] if data.release[j] >= data.release[first]]
        if jobs[0] == first and _volume(data, jobs) > data.capacity:
            finished = sum(data.volume[j] * model.done[j, b] for j in jobs)
            batches = sum(model.ready[first, earlier] for earlier in range(b + 1))
            model.cp.add(finished <= data.capacity * batches)


def twins_in_order(model: IntervalModel) -> None:
    """Of two jobs of one family and volume, the older is done first: they can trade portions."""
    for twins in _twins(model.data):
        for older, newer in on_the_clock(pairwise(twins), model.control):
            for b in model.batches[model.data.family[older]]:
                model.cp.add_implication(model.done[newer, b], model.done[older, b])


def fluid_bound(model: IntervalModel) -> None:
    """No schedule beats a reactor that drains B in each p without a pause, plus p / 2 a unit.

    A batch that drained evenly would let its units go p / 2 before its end, on average.
    """
    data = model.data
    free = area = 0  # time is in units of 1 / B, in which a unit of volume takes p
    for j in sorted(data.jobs, key=data.release.__getitem__):
        arrival = data.release[j] * data.capacity
        begin = max(free, arrival)
        free = begin + data.volume[j] * data.p
        area += data.volume[j] * (begin + free - 2 * arrival + data.p * data.capacity)
    model.cp.proto.objective.domain.extend([area // (2 * data.capacity), MAX_COST_SUM])


DEFINITION = (one_at_a_time, batches_in_order, whole_volume, capacity, release, completion)
STRENGTHENINGS = (enough_batches, twins_in_order, fluid_bound)
CONSTRAINTS = DEFINITION + STRENGTHENINGS


def most_batches(data: Data, family: int) -> int:
    """How many batches the family can need, if each is full or leaves none of its jobs waiting.

    No more than its jobs would take alone; and from its last release on, all but one are full.
    """
    members = data.members[family]
    alone = sum(batches_for(data.volume[j], data.capacity) for j in members)
    before = batches_for(data.release[members[-1]] - data.release[members[0]], data.p)
    return min(alone, before + batches_for(_volume(data, members), data.capacity))


def refuse_many_intervals(data: Data) -> None:
    """A portion comes with about twenty entries, and with one row of `enough_batches`."""
    data = by_wave(data)
    sizes = ((len(data.members[f]), most_batches(data, f)) for f in data.families)
    nonzeros = sum(jobs * batches * (20 + (jobs + batches) // 2) for jobs, batches in sizes)
    refuse_large_model("interval", nonzeros)


def _volume(data: Data, jobs: Iterable[int]) -> int:
    return sum(data.volume[j] for j in jobs)


def _twins(data: Data) -> Iterable[list[int]]:
    """The jobs of each family and volume, oldest first."""
    twins = defaultdict(list)
    for f, members in enumerate(data.members):
        for j in members:
            twins[f, data.volume[j]].append(j)
    return twins.values()


def _with_twins_in_order(data: Data, plan: Plan) -> Plan:
    """A plan no worse, in the families of `data`. Twins trade their places in the queue."""
    finish, due = plan.finish, [0] * len(data.jobs)
    for twins in _twins(data):
        for j, start in zip(twins, sorted(finish[j] for j in twins), strict=True):
            due[j] = start
    batches = [(load.start, data.family[min(load.portions)]) for load in plan.loads]
    ordered = pour(data, batches, due)
    assert ordered is not None
    return ordered

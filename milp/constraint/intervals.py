"""The interval model for CP-SAT: each family has a row of optional batches, to be placed in time.

    present[f, b]   true if family f runs its b-th batch
    start[f, b]     when that batch starts
    portion[j, b]   the volume of job j in the b-th batch of its family
    ready[j, b]     true if job j is released by the start of that batch
    done[j, b]      true if no later batch holds any of job j
    flow[j]         the time from job j's release to its completion
    late[j]         the part of it that lies after the job's due date, if that is not its release

`DEFINITION` states the problem. `STRENGTHENINGS` only shorten the search. All of it assumes that
jobs may be split; `milp.constraint.whole_intervals` has the model for whole jobs.

In names, jobs, families and batches count from 1.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances import Control
from milp.claims.limits import unsafe_number
from milp.claims.plan import Plan, pour
from milp.claims.progress import on_the_clock
from milp.constraint.reactors import share_reactors
from milp.constraint.sizes import most_batches, refuse_large_costs, refuse_many_intervals, volume_of
from milp.constraint.time_indexed import MAX_COST_SUM, SAFE_ROW_SUM
from milp.constraint.twins import sets_of_twins, with_twins_in_order
from milp.data import Data
from milp.linear.model import name_of
from milp.times.grid import by_wave, waves

Variables = dict[tuple[int, int], IntVar]


class IntervalModel:
    """The model of the solver `cpsat-intervals`, for jobs that may be split."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        data.refuse_whole_jobs("IntervalModel")
        refuse_many_intervals(data)
        last_starts = {j: wave.last_start for wave in waves(data) for j in wave.jobs}
        self.data = data = by_wave(data)
        self.control = control
        self.cp = CpModel()
        self.batches = [range(most_batches(data, f)) for f in data.families]
        self.horizon = [last_starts[members[0]] for members in data.members]  # by family
        self.room = [min(data.capacity, volume_of(data, members)) for members in data.members]
        refuse_large_costs(data, max(self.horizon))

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
            self._variable("flow", (j,), *self._flows(j)) for j in on_the_clock(data.jobs, control)
        ]
        self.late = {
            j: self._variable("late", (j,), *(self.delay(j, flow) for flow in self._flows(j)))
            for j in on_the_clock(data.jobs, control)
            if data.due[j] != data.release[j]
        }

        delays = [self.late.get(j, flow) for j, flow in enumerate(self.flow)]
        self.cp.minimize(LinearExpr.weighted_sum(delays, data.weight))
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

    def _flows(self, job: int) -> tuple[int, int]:
        """The job's shortest and longest flow time."""
        time = self.data.time[job]
        return time, self.horizon[self.data.family[job]] + time - self.data.release[job]

    def delay(self, job: int, flow: int) -> int:
        return max(0, self.data.release[job] + flow - self.data.due[job])

    @property
    def caveat(self) -> str | None:
        """Why CP-SAT's word cannot be taken on this model, if it cannot.

        Presolve may turn any variable that has two values left into a Boolean, so each row is
        measured as if it had: a portion counts as its job's volume, and a time as its wave's span.
        """
        data = self.data
        volumes = max(
            (volume_of(data, members) + self.room[f]) * len(self.batches[f])
            for f, members in enumerate(data.members)
        )
        times = 2 * max(self._flows(j)[1] for j in data.jobs)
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
        plan = with_twins_in_order(data, plan)
        loads = defaultdict(list)
        for load in plan.loads:
            loads[load.family].append(load)
        finish = plan.finish
        last = {j: b for row in loads.values() for b, load in enumerate(row) for j in load.portions}
        for f, b in self.each_batch():
            present = b < len(loads[f])
            start, _, portions = loads[f][b] if present else (self.horizon[f], f, {})
            hint(self.present[f, b], present)
            hint(self.start[f, b], start)
            for j in data.members[f]:
                hint(self.portion[j, b], portions.get(j, 0))
                hint(self.ready[j, b], data.release[j] <= start)
                hint(self.done[j, b], last[j] <= b)
        for j, flow in enumerate(self.flow):
            time = finish[j] + data.time[j] - data.release[j]
            hint(flow, time)
            if j in self.late:
                hint(self.late[j], self.delay(j, time))


def one_at_a_time(model: IntervalModel) -> None:
    """No more batches overlap than there are reactors. Those of different waves cannot."""
    intervals = defaultdict(list)
    for f, b in model.each_batch():
        interval = model.cp.new_optional_fixed_size_interval_var(
            model.start[f, b],
            model.data.length(f),
            model.present[f, b],
            name_of("batch", f + 1, b + 1),
        )
        intervals[model.horizon[f]].append(interval)
    for wave in intervals.values():
        share_reactors(model.cp, wave, model.data)


def batches_in_order(model: IntervalModel) -> None:
    """A family's batches are numbered by start. Those that do not run are parked at the horizon."""
    cp, start, reactors = model.cp, model.start, model.data.reactors
    for f, b in model.each_batch():
        present = model.present[f, b]
        cp.add(start[f, b] == model.horizon[f]).only_enforce_if(~present)
        if b:
            cp.add_implication(present, model.present[f, b - 1])
        if b and reactors > 1:
            cp.add(start[f, b] >= start[f, b - 1])
        if b >= reactors:
            free = start[f, b - reactors] + model.data.length(f)
            cp.add(start[f, b] >= free).only_enforce_if(present)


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
        flow_to_here = model.start[f, b] + data.time[j] - data.release[j]
        unfinished = [~model.done[j, b - 1]] if b else []
        cp.add(model.flow[j] >= flow_to_here).only_enforce_if(unfinished)
        cp.add(model.flow[j] <= flow_to_here).only_enforce_if(model.done[j, b])
        if b:
            cp.add(model.portion[j, b] == 0).only_enforce_if(model.done[j, b - 1])
        if b == model.batches[f][-1]:
            cp.add(model.done[j, b] == 1)


def tardiness(model: IntervalModel) -> None:
    """A job is late from its due date on."""
    data = model.data
    for j, late in on_the_clock(model.late.items(), model.control):
        model.cp.add_max_equality(late, [0, model.flow[j] + data.release[j] - data.due[j]])


def enough_batches(model: IntervalModel) -> None:
    """The jobs from some release on that are done by a batch fit in the batches in between.

    By Hall's theorem portions then exist, so the search need not try them to refute a choice.
    """
    data = model.data
    for first, f, b in model.each_portion():
        jobs = [j for j in data.members[f] if data.release[j] >= data.release[first]]
        if jobs[0] == first and volume_of(data, jobs) > data.capacity:
            finished = sum(data.volume[j] * model.done[j, b] for j in jobs)
            batches = sum(model.ready[first, earlier] for earlier in range(b + 1))
            model.cp.add(finished <= data.capacity * batches)


def twins_in_order(model: IntervalModel) -> None:
    """Of two jobs that differ only by a shift in time, the older is done first: they can trade."""
    for twins in sets_of_twins(model.data):
        for older, newer in on_the_clock(pairwise(twins), model.control):
            for b in model.batches[model.data.family[older]]:
                model.cp.add_implication(model.done[newer, b], model.done[older, b])


def fluid_bound(model: IntervalModel) -> None:
    """No schedule beats a reactor that drains B in each p without a pause, plus p / 2 a unit.

    A batch that drained evenly would let its units go p / 2 before its end, on average. Several
    reactors drain no faster than one of their joint capacity. It needs the thesis's costs and p.
    """
    data = model.data
    if (data.weight, data.due, min(data.time)) != (data.volume, data.release, data.p):
        return
    capacity = data.capacity * data.reactors
    free = area = 0  # time is in units of 1 / B, in which a unit of volume takes p
    for j in sorted(data.jobs, key=data.release.__getitem__):
        arrival = data.release[j] * capacity
        begin = max(free, arrival)
        free = begin + data.volume[j] * data.p
        area += data.volume[j] * (begin + free - 2 * arrival + data.p * capacity)
    model.cp.proto.objective.domain.extend([area // (2 * capacity), MAX_COST_SUM])


DEFINITION = (
    one_at_a_time,
    batches_in_order,
    whole_volume,
    capacity,
    release,
    completion,
    tardiness,
)
STRENGTHENINGS = (enough_batches, twins_in_order, fluid_bound)
CONSTRAINTS = DEFINITION + STRENGTHENINGS

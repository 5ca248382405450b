"""The interval model for whole jobs: each job may lead a batch, as in `milp.linear.whole`.

    start[j]        when the batch of job j starts
    holds[j, i]     true if job i leads that batch, which then lasts as long as job i
    end[j]          when it ends
    late[j]         by how long that is after the job's due date, or for flow time its release

In names, jobs count from 1.
"""

from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from instances import Control
from milp.claims.limits import refuse_large_model, unsafe_number
from milp.claims.plan import Plan
from milp.claims.progress import on_the_clock
from milp.constraint.reactors import share_reactors
from milp.constraint.sizes import refuse_large_costs
from milp.constraint.time_indexed import SAFE_ROW_SUM
from milp.data import Data
from milp.linear.model import name_of
from milp.linear.whole import guests, refuse_splitting, seated, seats
from milp.times.grid import by_wave, waves


class WholeIntervalModel:
    """The model of the solver `cpsat-intervals`, for whole jobs."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        refuse_splitting(data)
        refuse_many_pairs(data)
        self.waves = list(waves(data))
        self.horizon = horizon = {j: wave.last_start for wave in self.waves for j in wave.jobs}
        self.data = data = by_wave(data)
        self.control = control
        self.cp = CpModel()
        refuse_large_costs(data, max(horizon.values()))

        self.guests = guests(data)
        self.leaders = [[j] for j in data.jobs]
        for i in self.each_job():
            for j in self.guests[i]:
                self.leaders[j].append(i)
        self.holds: dict[tuple[int, int], IntVar] = {}
        self.start: list[IntVar] = []
        self.end: list[IntVar] = []
        self.late: list[IntVar] = []
        for j in self.each_job():
            for i in self.leaders[j]:
                self.holds[j, i] = self.cp.new_bool_var(name_of("holds", j + 1, i + 1))
            ends = data.release[j] + data.time[j], horizon[j] + data.p
            delays = (max(0, end - data.due[j]) for end in ends)
            new = self.cp.new_int_var
            self.start.append(new(data.release[j], horizon[j], name_of("start", j + 1)))
            self.end.append(new(*ends, name_of("end", j + 1)))
            self.late.append(new(next(delays), next(delays), name_of("late", j + 1)))

        self.cp.minimize(LinearExpr.weighted_sum(self.late, data.weight))
        for constraint in CONSTRAINTS:
            constraint(self)

    def each_job(self) -> Iterator[int]:
        return on_the_clock(self.data.jobs, self.control)

    @property
    def caveat(self) -> str | None:
        """Why CP-SAT's word cannot be taken, if it cannot. Rows are measured as in `intervals`."""
        data = self.data
        largest = max(
            max(
                data.capacity + sum(data.volume[i] for i in self.guests[j]),
                2 * (self.horizon[j] - data.release[j]) + data.p * (len(self.leaders[j]) + 2),
            )
            for j in data.jobs
        )
        return unsafe_number("CP-SAT", "a row with a sum", largest, SAFE_ROW_SUM)

    def plan(self, solution: Sequence[int]) -> Plan | None:
        chosen = (key for key, holds in self.holds.items() if solution[holds.index])
        return seated(self.data, ((j, i, solution[self.start[i].index]) for j, i in chosen))

    def hint(self, plan: Plan) -> None:
        """Every variable is hinted, so that CP-SAT can take the plan as it is."""
        data, hint = self.data, self.cp.add_hint
        if any(start > self.horizon[j] for j, start in plan.finish.items()):
            return
        for j, leader, start in on_the_clock(seats(plan), self.control):
            end = start + data.time[leader]
            hint(self.start[j], start)
            hint(self.end[j], end)
            hint(self.late[j], max(0, end - data.due[j]))
            for i in self.leaders[j]:
                hint(self.holds[j, i], i == leader)


def run_once(model: WholeIntervalModel) -> None:
    """Each job is in one batch."""
    for j in model.each_job():
        model.cp.add_exactly_one(model.holds[j, i] for i in model.leaders[j])


def join_a_batch(model: WholeIntervalModel) -> None:
    """A guest needs its leader to lead, and starts with it."""
    for i in model.each_job():
        for j in model.guests[i]:
            model.cp.add_implication(model.holds[j, i], model.holds[i, i])
            model.cp.add(model.start[j] == model.start[i]).only_enforce_if(model.holds[j, i])


def capacity(model: WholeIntervalModel) -> None:
    """The guests fit in the room that their leader leaves."""
    data = model.data
    for i in model.each_job():
        load = sum(data.volume[j] * model.holds[j, i] for j in model.guests[i])
        model.cp.add(load <= (data.capacity - data.volume[i]) * model.holds[i, i])


def one_at_a_time(model: WholeIntervalModel) -> None:
    """No more batches overlap than there are reactors. Those of different waves cannot."""
    for jobs, _ in on_the_clock(model.waves, model.control):
        batches = [
            model.cp.new_optional_fixed_size_interval_var(
                model.start[i], model.data.time[i], model.holds[i, i], name_of("batch", i + 1)
            )
            for i in jobs
        ]
        share_reactors(model.cp, batches, model.data)


def completion(model: WholeIntervalModel) -> None:
    """A job ends with its leader, and is late from its due date on."""
    cp, data = model.cp, model.data
    for j in model.each_job():
        extra = sum((data.time[i] - data.time[j]) * model.holds[j, i] for i in model.leaders[j])
        cp.add(model.end[j] == model.start[j] + data.time[j] + extra)
        cp.add_max_equality(model.late[j], [0, model.end[j] - data.due[j]])


def joint_capacity(model: WholeIntervalModel) -> None:
    """The jobs under way fit in all reactors together. This binds before any leader is chosen."""
    cp, data = model.cp, model.data
    for jobs, last_start in model.waves:
        volumes = [data.volume[j] for j in jobs]
        span = last_start + data.p - data.release[jobs[0]]
        if sum(volumes) * span <= SAFE_ROW_SUM:  # CP-SAT multiplies volumes by times here
            running = [
                cp.new_fixed_size_interval_var(model.start[j], data.time[j], name_of("job", j + 1))
                for j in jobs
            ]
            cp.add_cumulative(running, volumes, min(sum(volumes), data.capacity * data.reactors))


DEFINITION = (run_once, join_a_batch, capacity, one_at_a_time, completion)
CONSTRAINTS = (*DEFINITION, joint_capacity)


def refuse_many_pairs(data: Data) -> None:
    """A pair of jobs of one family comes with about ten entries."""
    refuse_large_model("interval", sum(5 * len(jobs) ** 2 for jobs in by_wave(data).members))

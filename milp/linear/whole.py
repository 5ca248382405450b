"""The time-indexed formulation for whole jobs, which `milp` and `cpsat` share.

A batch is named by its leader: its longest job, and of those the largest. So its length is known,
and two batches that start together on different reactors are told apart without any symmetry.

    holds[j, i, t]  1 if job j is in a batch that starts at time t and is led by job i
    idle[t]         how many reactors stand free from t to the next time of the grid

`holds[i, i, t]` is the batch itself. In names, jobs count from 1.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pulp import LpContinuous, LpInteger

from instances import Control, InputError
from milp.claims.plan import Plan, pack
from milp.claims.progress import on_the_clock
from milp.data import Data
from milp.linear.model import LinearModel, Rows, Values, name_of, weighted_sum
from milp.times.grid import Grid

Variable = Any  # PuLP's or CP-SAT's. Both make a row of a comparison.
Terms = list[tuple[Variable, int]]


def refuse_splitting(data: Data) -> None:
    if data.splitting:
        raise InputError("a model for whole jobs cannot express splitting")


def rank(data: Data, job: int) -> tuple[int, int, int]:
    """The job of highest rank in a batch is its leader."""
    return data.time[job], data.volume[job], job


def guests(data: Data) -> list[list[int]]:
    """For each job, the others that a batch may hold if it leads."""
    return [
        [
            j
            for j in data.members[data.family[i]]
            if data.volume[i] + data.volume[j] <= data.capacity and rank(data, j) < rank(data, i)
        ]
        for i in data.jobs
    ]


def seats(plan: Plan) -> Iterator[tuple[int, int, int]]:
    """Each job, its leader, and their start."""
    for start, _, jobs in plan.loads:
        leader = max(jobs, key=lambda j: rank(plan.data, j))
        yield from ((j, leader, start) for j in jobs)


def seated(data: Data, chosen: Iterable[tuple[int, int, int]]) -> Plan | None:
    """The way back from `seats`."""
    batches = defaultdict(list)
    for j, leader, start in chosen:
        batches[leader, start].append(j)
    return pack(data, ((start, jobs) for (_, start), jobs in batches.items()))


class WholeJobs:
    """The formulation in any library, which gives `new(name, most)` and the `total` of terms."""

    def __init__(
        self,
        data: Data,
        new: Callable[[str, int], Variable],
        total: Callable[[Terms], Any],
        control: Control | None,
    ) -> None:
        refuse_splitting(data)
        self.grid = grid = Grid(data)
        self.data = data = grid.data
        self.total = total
        self.guests = guests(data)
        self.holds = {
            (j, i, t): new(name_of("holds", j + 1, i + 1, t), 1)
            for i in data.jobs
            for j in (i, *self.guests[i])
            for t in on_the_clock(grid.for_job(max(i, j, key=data.release.__getitem__)), control)
        }
        self.idle = {t: new(name_of("idle", t), data.reactors) for t in grid.times}
        self.costs = [(x, data.cost(j, t, data.time[i])) for (j, i, t), x in self.holds.items()]

    def batches(self) -> Iterator[tuple[int, int, Variable, Terms]]:
        """Each batch's leader, start and variable, and its released guests with their volumes."""
        holds, volume = self.holds, self.data.volume
        for i, others in enumerate(self.guests):
            for t in self.grid.for_job(i):
                held = [(holds[j, i, t], volume[j]) for j in others if (j, i, t) in holds]
                yield i, t, holds[i, i, t], held

    def room(self, leader: int) -> int:
        return self.data.capacity - self.data.volume[leader]

    def plan(self, value: Callable[[Variable], float]) -> Plan | None:
        return seated(self.data, (key for key, x in self.holds.items() if value(x) > 0.5))

    def values(self, plan: Plan) -> Terms:
        """Every variable with its value, or none if the grid does not admit the plan."""
        if not self.grid.admits(plan):
            return []
        chosen = set(seats(plan))
        idle = [(self.idle[t], free) for t, free in self.grid.idle(plan).items()]
        return [(x, int(key in chosen)) for key, x in self.holds.items()] + idle


def run_once(model: WholeJobs) -> Rows:
    """Each job is in one batch."""
    places = defaultdict(list)
    for (j, _, _), holds in model.holds.items():
        places[j].append((holds, 1))
    for j in model.data.jobs:
        yield (j + 1,), model.total(places[j]) == 1


def join_a_batch(model: WholeJobs) -> Rows:
    """A guest needs its leader. Guests that take over half of the room also exclude each other."""
    for i, t, batch, held in model.batches():
        large = [(holds, 1) for holds, volume in held if 2 * volume > model.room(i)]
        small = [[(holds, 1)] for holds, volume in held if 2 * volume <= model.room(i)]
        for number, rivals in enumerate(filter(None, [large, *small]), start=1):
            yield (i + 1, t, number), model.total([*rivals, (batch, -1)]) <= 0


def capacity(model: WholeJobs) -> Rows:
    """The guests fit in the room that their leader leaves."""
    for i, t, batch, held in model.batches():
        if sum(volume for _, volume in held) > model.room(i):
            yield (i + 1, t), model.total([*held, (batch, -model.room(i))]) <= 0


def one_at_a_time(model: WholeJobs) -> Rows:
    """Each reactor is a unit of flow through time. Once free, it starts a batch or idles."""
    batches = ((t, model.data.time[i], batch) for i, t, batch, _ in model.batches())
    for t, terms, reactors in model.grid.flow(batches, model.idle):
        yield (t,), model.total(terms) == reactors


CONSTRAINTS = (run_once, join_a_batch, capacity, one_at_a_time)


class WholeJobModel(LinearModel):
    """The model of the solver `milp`, for whole jobs."""

    def __init__(self, data: Data, *, control: Control | None = None) -> None:
        super().__init__("milp", data)

        def new(name: str, most: int) -> Variable:
            kind = LpContinuous if name.startswith("idle") else LpInteger
            return self.problem.add_variable(name, 0, most, kind)

        self.whole = WholeJobs(data, new, weighted_sum, control)
        self.problem.setObjective(weighted_sum(self.whole.costs))
        for constraint in CONSTRAINTS:
            self.add_rows(constraint.__name__, constraint(self.whole), control)

    def plan(self, values: Values) -> Plan | None:
        return self.whole.plan(lambda variable: values.get(variable, 0))

    def values(self, plan: Plan) -> Values | None:
        return dict(self.whole.values(plan)) or None

"""A second bound, for splitting with small families. It knows that a job finishes only as a whole.

"A reactor runs one batch at a time" is relaxed: a batch pays a multiplier for each tick that it
occupies. The families then come apart, and each is solved exactly but for who may use its credit.
In *state* (a, q, S) the jobs before a are finished, q full batches have run since, and those have
finished the set S, whose lowest bit is job a. So the credit is `q * capacity - volume(S)`.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats32, Ints
from bnb.exact.general.problem import Problem
from bnb.exact.general.relaxation import Relaxation, tick_at
from bnb.jit import inlined, lean_kernel

MOST_JOBS = 16  # in a family
NO_WAY = 2**60  # the value of a state that cannot be finished in time
DONE = 0  # the row of a family with no job left


class Families(NamedTuple):
    paid_from: Ints  # [tick + 1] the sum of the multipliers from this one on
    before: Ints  # [job + 1] the volume of all jobs with a lower number
    origin: Ints  # [job] the row of the state (job, 0, no set)
    cost: Ints  # [job, tick] of finishing in a batch that starts then
    value: Ints  # [row, tick] the least that a state pays, if its next batch starts then or later
    inside: Ints  # [row, tick] the same within a batch that started then, and may finish more jobs


class State(NamedTuple):
    a: int
    q: int
    finished: int


def rows_needed(problem: Problem) -> list[int] | None:
    """For each job a, the states that begin with it. None if a family is too large."""
    if not problem.splitting or np.diff(problem.first).max() > MOST_JOBS:
        return None
    ends, volume = problem.first[problem.family + 1].tolist(), problem.volume.tolist()
    return [-(-sum(volume[a:end]) // problem.capacity) << end - a for a, end in enumerate(ends)]


def new_families(lr: Relaxation, rows: list[int]) -> Families:
    """A tick is worth what a reactor's path would lose by setting out after it."""
    problem, ticks = lr.problem, len(lr.value) - 1
    start = np.maximum(np.arange(ticks) * lr.tick, problem.release[:, np.newaxis])
    late = (start + (problem.length - problem.due)[:, np.newaxis]).clip(0)
    value = np.full((1 + sum(rows), ticks + 1 + problem.length.max() // lr.tick), NO_WAY)
    value[DONE] = 0
    before, origin = np.cumsum([0, *problem.volume]), np.cumsum([1, *rows])
    cost = lr.scale * problem.weight[:, np.newaxis] * late
    return Families(-lr.value, before, origin, cost, value, value.copy())


NO_FAMILIES = Families(*np.zeros((3, 0), np.int64), *np.zeros((3, 0, 0), np.int64))


@lean_kernel
def fill_families(lr: Relaxation, tables: Families) -> int:
    """Every batch leads to a state that has been filled before. Returns the work done."""
    problem, steps = lr.problem, 0
    for a in range(len(problem.volume) - 1, -1, -1):
        end = problem.first[problem.family[a] + 1]
        if a > problem.first[problem.family[a]] and problem.release[a - 1] == problem.release[a]:
            continue  # no batch that clears the queue can part these two
        for q in range((tables.before[end] - tables.before[a] - 1) // problem.capacity, -1, -1):
            for finished in range((1 << end - a) - 1, -1, -1):
                state = State(a, q, finished)
                credit, known = _credit(problem, state)
                if credit >= 0:
                    steps += _fill_value(lr, tables, state, known)
                    steps += _fill_inside(lr, tables, state, known, credit) if q else 0
    return steps // 64


@inlined
def _fill_value(lr: Relaxation, tables: Families, state: State, known: int) -> int:
    ticks, value = len(lr.value) - 1, tables.value[row_of(lr.problem, tables, state)]
    for tick in range(ticks):
        value[tick] = NO_WAY
    for late in range(known, lr.problem.first[lr.problem.family[state.a] + 1] + 1):
        first, end = _ticks_of(lr, tables, state, late)
        for tick in range(first, end):
            value[tick] = min(value[tick], _run(lr, tables, state, late, tick))
    for tick in range(ticks - 1, 0, -1):
        value[tick - 1] = min(value[tick - 1], value[tick])
    return 5 * ticks


@inlined
def _fill_inside(lr: Relaxation, tables: Families, state: State, known: int, credit: int) -> int:
    """The batch ends here, or it finishes one more job."""
    problem, ticks, row = lr.problem, len(lr.value) - 1, row_of(lr.problem, tables, state)
    inside, later, steps = tables.inside[row], tables.value[row, _gap(lr, state.a) :], ticks
    for tick in range(ticks):
        inside[tick] = later[tick]
    for job in range(state.a, problem.first[problem.family[state.a] + 1]):
        bit = 1 << job - state.a
        if not state.finished & bit and problem.volume[job] <= credit:
            first = tick_at(lr, problem.release[max(job, known - 1)])
            out, cost = inside[first:ticks], tables.cost[job, first:]
            rest = tables.inside[row + bit, first:]
            for tick in range(len(out)):
                out[tick] = min(out[tick], cost[tick] + rest[tick])
            steps += len(out)
    return steps


@inlined
def _run(lr: Relaxation, tables: Families, state: State, late: int, tick: int) -> int:
    """The value of a batch at `tick` that comes too early for job `late`. It is full or clears."""
    paid = tables.paid_from[tick] - tables.paid_from[_tick_after(lr, state.a, tick)]
    if _waiting(lr.problem, tables, state, late) > lr.problem.capacity:
        filled = State(state.a, state.q + 1, state.finished)
        return int(paid + tables.inside[row_of(lr.problem, tables, filled), tick])
    for job in range(state.a, late):
        paid += tables.cost[job, tick] * (~state.finished >> job - state.a & 1)
    is_last = late == lr.problem.first[lr.problem.family[state.a] + 1]
    return int(
        paid + tables.value[DONE if is_last else tables.origin[late], tick + _gap(lr, state.a)]
    )


@inlined
def trace_family(lr: Relaxation, tables: Families, state: State, tick: int, used: Floats32) -> None:
    """Count the ticks that the family's cheapest path occupies."""
    problem, end = lr.problem, lr.problem.first[lr.problem.family[state.a] + 1]
    while state.a < end and tables.value[row_of(problem, tables, state), tick] < NO_WAY:
        value, chosen = tables.value[row_of(problem, tables, state), tick], -1
        for late in range(_credit(problem, state)[1], end + 1):
            first, last = _ticks_of(lr, tables, state, late)
            if first <= tick < last and _run(lr, tables, state, late, tick) == value:
                chosen = late
        if chosen < 0:
            tick += 1
            continue
        for occupied in range(tick, _tick_after(lr, state.a, tick)):
            used[occupied] += 1
        gap = _gap(lr, state.a)
        if _waiting(problem, tables, state, chosen) > problem.capacity:
            state = _best_outcome(lr, tables, State(state.a, state.q + 1, state.finished), tick)
        else:
            state = State(chosen, 0, 0)
        tick += gap


@inlined
def _best_outcome(lr: Relaxation, tables: Families, state: State, tick: int) -> State:
    problem, job = lr.problem, state.a
    while (
        job < problem.first[problem.family[state.a] + 1]
        and tick_at(lr, problem.release[job]) <= tick
    ):
        row, bit = row_of(problem, tables, state), 1 << job - state.a
        if not state.finished & bit and (
            tables.cost[job, tick] + tables.inside[row + bit, tick] == tables.inside[row, tick]
        ):
            state = State(state.a, state.q, state.finished | bit)
        job += 1
    return state


@inlined
def row_of(problem: Problem, tables: Families, state: State) -> int:
    jobs = problem.first[problem.family[state.a] + 1] - state.a
    return int(tables.origin[state.a] + (state.q << jobs) + state.finished)


@inlined
def _credit(problem: Problem, state: State) -> tuple[int, int]:
    """The state's credit, and the first job that need not have been released."""
    credit, job = state.q * problem.capacity, state.a
    while state.finished >> job - state.a:
        credit -= problem.volume[job] * (state.finished >> job - state.a & 1)
        job += 1
    return credit, max(job, state.a + 1)


@inlined
def _waiting(problem: Problem, tables: Families, state: State, late: int) -> int:
    return int(tables.before[late] - tables.before[state.a] - state.q * problem.capacity)


@inlined
def _ticks_of(lr: Relaxation, tables: Families, state: State, late: int) -> tuple[int, int]:
    """The ticks in which `late` can be the first unreleased job, if any volume waits then."""
    problem, first = lr.problem, tick_at(lr, lr.problem.release[late - 1])
    if _waiting(problem, tables, state, late) <= 0:
        return first, first
    if late == problem.first[problem.family[state.a] + 1]:
        return first, len(lr.value) - 1
    if problem.release[late] == problem.release[late - 1]:
        return first, first
    return first, tick_at(lr, problem.release[late] - 1) + 1


@inlined
def _tick_after(lr: Relaxation, job: int, tick: int) -> int:
    return min(tick + int(lr.problem.length[job]) // lr.tick, len(lr.value) - 1)


@inlined
def _gap(lr: Relaxation, job: int) -> int:
    """The ticks from one of a family's batches to its next. Several reactors let them overlap."""
    return int(lr.problem.length[job]) // lr.tick if lr.problem.reactors == 1 else 0

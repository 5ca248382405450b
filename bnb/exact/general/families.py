"""A second bound, for splitting with small families. It knows that a job finishes only as a whole.

"A reactor runs one batch at a time" is relaxed: a batch pays a multiplier for each tick that it
occupies. The families then come apart, and each is solved exactly but for who may use its credit.
In *state* (a, q, S) the jobs before a are finished, q full batches have run since, and those have
finished the set S, whose lowest bit is job a. So the credit is `q * capacity - volume(S)`.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats32, Ints
from bnb.exact.general.problem import SMALLER, Problem
from bnb.exact.general.relaxation import Relaxation, tick_at
from bnb.jit import inlined, lean_kernel

MOST_STATES = 1 << 20  # no memory would hold the tables of more
MOST_JOBS = 40  # in a family, so that a state fits in one integer
NO_WAY = 2**60  # the value of a state that cannot be finished in time
DONE = 0  # the row of a family with no job left


class Families(NamedTuple):
    paid_from: Ints  # [tick + 1] the sum of the multipliers from this one on
    before: Ints  # [job + 1] the volume of all jobs with a lower number
    origin: Ints  # [job + 1] the row of the state (job, 0, no set), and the others follow it
    key: Ints  # [row] q and then the bits of S, in rising order for each a
    cost: Ints  # [job, tick] of finishing in a batch that starts then
    value: Ints  # [row, tick] the least that a state pays, if its next batch starts then or later
    inside: Ints  # [row, tick] the same within a batch that started then, and may finish more jobs


class State(NamedTuple):
    a: int
    q: int
    finished: int


def list_states(problem: Problem) -> list[Ints] | None:
    """For each job a, the keys of the states that begin with it. None if they are too many."""
    if not problem.splitting or np.diff(problem.first).max() > MOST_JOBS:
        return None
    keys, room = [np.zeros(0, np.int64)] * len(problem.volume), MOST_STATES
    for first, end in pairwise(problem.first.tolist()):
        stages = np.arange(0, problem.volume[first:end].sum(), problem.capacity)[:, np.newaxis]
        if not (found := _finished_sets(problem, first, end, room // len(stages))):
            return None
        sets, volumes = found
        for a in range(first, end):
            if a == first or problem.release[a - 1] < problem.release[a]:  # or no batch parts them
                q, places = np.nonzero((volumes <= stages) & (stages < volumes[-1]))
                keys[a], room = q << end - a | sets[places], room - len(q)
            has_a = sets & 1 > 0
            sets, volumes = sets[has_a] >> 1, volumes[has_a] - problem.volume[a]
    return keys


def _finished_sets(problem: Problem, first: int, end: int, most: int) -> tuple[Ints, Ints] | None:
    """The sets that `SMALLER` allows, in rising order, and their volumes. None beyond `most`."""
    volume, weight, due = (c[first:end] for c in (problem.volume, problem.weight, problem.due))
    sets, volumes = np.zeros((2, 1), np.int64)
    for job in range(end - first):
        ahead = (volume <= volume[job]) & (weight >= weight[job]) & (due <= due[job])
        needed = int((1 << np.flatnonzero(ahead[:job])).sum()) if problem.rules & SMALLER else 0
        able = sets & needed == needed
        sets = np.append(sets, sets[able] | 1 << job)
        volumes = np.append(volumes, volumes[able] + volume[job])
        if len(sets) > most:
            return None
    return sets, volumes


def new_families(lr: Relaxation, keys: list[Ints]) -> Families:
    """A tick is worth what a reactor's path would lose by setting out after it."""
    problem, ticks = lr.problem, len(lr.value) - 1
    start = np.maximum(np.arange(ticks) * lr.tick, problem.release[:, np.newaxis])
    late = (start + (problem.length - problem.due)[:, np.newaxis]).clip(0)
    key = np.concatenate([[0], *keys])
    value = np.full((len(key), ticks + 1 + problem.length.max() // lr.tick), NO_WAY)
    value[DONE] = 0
    before, origin = np.cumsum([0, *problem.volume]), np.cumsum([1, *map(len, keys)])
    cost = lr.scale * problem.weight[:, np.newaxis] * late
    return Families(-lr.value, before, origin, key, cost, value, value.copy())


NO_FAMILIES = Families(*np.zeros((4, 0), np.int64), *np.zeros((3, 0, 0), np.int64))


@lean_kernel
def fill_families(lr: Relaxation, tables: Families) -> int:
    """Every batch leads to a state that has been filled before. Returns the work done."""
    problem, steps = lr.problem, 0
    for a in range(len(problem.volume) - 1, -1, -1):
        jobs = problem.first[problem.family[a] + 1] - a
        for row in range(tables.origin[a + 1] - 1, tables.origin[a] - 1, -1):
            state = State(a, tables.key[row] >> jobs, tables.key[row] & (1 << jobs) - 1)
            credit, known = _credit(problem, state)
            steps += _fill_value(lr, tables, state, known)
            steps += _fill_inside(lr, tables, state, known, credit) if state.q else 0
    return steps // 64


@inlined
def _fill_value(lr: Relaxation, tables: Families, state: State, known: int) -> int:
    ticks, value = len(lr.value) - 1, tables.value[row_of(lr.problem, tables, state)]
    for tick in range(ticks):
        value[tick] = NO_WAY
    filled = row_of(lr.problem, tables, State(state.a, state.q + 1, state.finished))
    for late in range(known, lr.problem.first[lr.problem.family[state.a] + 1] + 1):
        first, end = _ticks_of(lr, tables, state, late)
        for tick in range(first, end):
            value[tick] = min(value[tick], _run(lr, tables, state, filled, late, tick))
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
        after = _with(problem, tables, state, job) if problem.volume[job] <= credit else -1
        if after >= 0:
            first = tick_at(lr, problem.release[max(job, known - 1)])
            out, cost = inside[first:ticks], tables.cost[job, first:]
            rest = tables.inside[after, first:]
            for tick in range(len(out)):
                out[tick] = min(out[tick], cost[tick] + rest[tick])
            steps += len(out)
    return steps


@inlined
def _run(lr: Relaxation, tables: Families, state: State, filled: int, late: int, tick: int) -> int:
    """The value of a batch at `tick` that comes too early for job `late`. It clears the queue, or
    is full and leads to the row `filled`."""
    paid = tables.paid_from[tick] - tables.paid_from[_tick_after(lr, state.a, tick)]
    if _waiting(lr.problem, tables, state, late) > lr.problem.capacity:
        return int(paid + tables.inside[filled, tick])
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
        filled = State(state.a, state.q + 1, state.finished)
        row = row_of(problem, tables, filled)
        for late in range(_credit(problem, state)[1], end + 1):
            first, last = _ticks_of(lr, tables, state, late)
            if first <= tick < last and _run(lr, tables, state, row, late, tick) == value:
                chosen = late
        if chosen < 0:
            tick += 1
            continue
        for occupied in range(tick, _tick_after(lr, state.a, tick)):
            used[occupied] += 1
        gap = _gap(lr, state.a)
        if _waiting(problem, tables, state, chosen) > problem.capacity:
            state = _best_outcome(lr, tables, filled, tick)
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
        row, after = row_of(problem, tables, state), _with(problem, tables, state, job)
        if after >= 0 and (
            tables.cost[job, tick] + tables.inside[after, tick] == tables.inside[row, tick]
        ):
            state = State(state.a, state.q, state.finished | 1 << job - state.a)
        job += 1
    return state


@inlined
def row_of(problem: Problem, tables: Families, state: State) -> int:
    """-1 if there is no such state."""
    key = state.q << problem.first[problem.family[state.a] + 1] - state.a | state.finished
    row, count = tables.origin[state.a], tables.origin[state.a + 1] - tables.origin[state.a]
    while count > 1:
        row += count // 2 * (tables.key[row + count // 2] <= key)
        count -= count // 2
    return int(row) if tables.key[row] == key else -1


@inlined
def _with(problem: Problem, tables: Families, state: State, job: int) -> int:
    """The row of the state in which the job has finished too, or -1 if it cannot finish now."""
    more = state.finished | 1 << job - state.a
    return row_of(problem, tables, State(state.a, state.q, more)) if more > state.finished else -1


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

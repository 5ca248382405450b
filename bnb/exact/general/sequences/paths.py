"""A reactor's best path, which never idles or runs two jobs in a row that had better change places.

A tick is one unit of time and a kind is one job. `gain[start]` is that of the best whole path which
begins with the start.
"""

from bnb.exact.arrays import Floats32, Ints
from bnb.exact.general.problem import Problem, cost_at
from bnb.exact.general.relaxation import DEAD, Relaxation, unit_profit
from bnb.jit import inlined, lean_kernel

NOBODY = -1  # in place of a job


@inlined
def ranks_before(problem: Problem, job: int, other: int) -> bool:
    """The order that settles ties between schedules."""
    _, _, length, weight, due = problem[:5]
    if due[job] != due[other]:
        return bool(due[job] < due[other])
    return bool((length[job], -weight[job], job) < (length[other], -weight[other], other))


@inlined
def _may_follow(problem: Problem, last: int, time: int, job: int) -> bool:
    """Whether `job` may start at the `time` at which `last` ends."""
    if last == NOBODY:
        return True
    end = time + problem.length[job]
    kept = cost_at(problem, last, time) + cost_at(problem, job, end)
    swapped = cost_at(problem, job, end - problem.length[last]) + cost_at(problem, last, end)
    return kept < swapped or (kept == swapped and ranks_before(problem, last, job))


@inlined
def _best_next(lr: Relaxation, last: int, time: int) -> tuple[int, int]:
    """The most that a path gains once `last` has ended at `time`, and its next job."""
    problem, jobs = lr.problem, len(lr.price)
    most, best = (0 if time >= problem.first_end else DEAD), NOBODY
    if time <= problem.last_start and lr.choice[time] != NOBODY:
        gains, favourite = lr.gain[time * jobs : (time + 1) * jobs], lr.choice[time]
        if _may_follow(problem, last, time, favourite):
            return gains[favourite], favourite
        for job in range(jobs):
            if gains[job] > most and _may_follow(problem, last, time, job):
                most, best = gains[job], job
    return most, best


@lean_kernel
def fill_sequences(lr: Relaxation) -> int:
    """Returns the work done."""
    problem, jobs, place = lr.problem, len(lr.price), len(lr.starts) - 1
    for time in range(problem.last_start, -1, -1):
        most, choice = (0 if time >= problem.first_end else DEAD), NOBODY
        while place >= 0 and lr.starts[place] >= time * jobs:
            job = lr.starts[place] - time * jobs
            end = time + problem.length[job]
            gain = _best_next(lr, job, end)[0]
            gain += unit_profit(lr, job, end) * (gain > DEAD)
            if gain > most:
                most, choice = gain, job
            lr.gain[lr.starts[place]], place = gain, place - 1
        # Every reactor may be at a dead end, and their sum must not overflow.
        lr.value[time], lr.choice[time] = -max(most, DEAD // problem.reactors), choice
    return (len(lr.starts) * (16 + jobs) + 4 * len(lr.value)) // 48


@inlined
def trace_sequence(lr: Relaxation, time: int, subgradient: Floats32) -> None:
    """Subtract the prices that the best path from `time` collects."""
    job = _best_next(lr, NOBODY, time)[1]
    while job != NOBODY:
        subgradient[job] -= 1
        time += lr.problem.length[job]
        job = _best_next(lr, job, time)[1]


@lean_kernel
def reach_starts(lr: Relaxation, reach: Ints, paid: Ints) -> None:
    """Lower `paid[start]` from -DEAD to the least cost of getting there, if it is on a path that
    costs 0 or less. Paths may set out at the costs in `reach`."""
    for time in range(len(reach)):
        if reach[time] < -DEAD:
            _go_on(lr, NOBODY, time, reach[time], paid)
    for start in lr.starts:
        if paid[start] < -DEAD:
            time, job = divmod(start, len(lr.price))
            end = time + lr.problem.length[job]
            _go_on(lr, job, end, paid[start] - unit_profit(lr, job, end), paid)


@inlined
def _go_on(lr: Relaxation, last: int, time: int, cost: int, paid: Ints) -> None:
    for job in range(len(lr.price) if time <= lr.problem.last_start else 0):
        start = time * len(lr.price) + job
        if cost <= min(lr.gain[start], paid[start]) and _may_follow(lr.problem, last, time, job):
            paid[start] = cost

"""A *chain* is an order that remembers enough to cost a small change quickly.

Each set keeps its cost, the state after it, and the *slopes* there: what it costs the later sets if
a reactor is held up for a unit of time. A change is followed only until its state meets the old
one, or until the slopes show that it will cost too much.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats, Ints, copy_row
from bnb.exact.general.local_search.orders import COUNT, JOBS, READY, ROOM, read_set, run_set
from bnb.exact.general.problem import Problem, cost_at
from bnb.jit import inlined

MOST_SETS = 320
BEFORE, AFTER = 0, 1  # two empty sets, which stand for the rest of the schedule
END, COST, LATE = range(3)  # of a set: when it ends, what it costs, and its late jobs' weight


class Chain(NamedTuple):
    sets: Ints  # [set, field]
    outcome: Ints  # [set, 3]
    state: Ints  # [set + 1, field] the last is working memory
    slope: Floats  # [set, reactor]
    order: Ints  # [place] the sets in turn, from BEFORE to AFTER
    trial: Ints  # [place] the same after a change
    spare: Ints  # [2] sets that are not in the order, for a change to fill
    log: Ints  # working memory for `run_set`


def new_chain(problem: Problem, jobs: int, before: Ints, after: float, log: Ints) -> Chain:
    """For so many jobs, between the state `before` and a slope of `after` on each reactor."""
    size = min(jobs, MOST_SETS) + 4
    return Chain(
        np.zeros((size, JOBS + jobs), np.int64),
        np.zeros((size, 3), np.int64),
        np.array([before] * (size + 1)),
        np.full((size, problem.reactors), after),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.zeros(2, np.int64),
        log,
    )


@inlined
def load(problem: Problem, chain: Chain, order: Ints) -> int:
    """Returns the chain's length. The sets are yet to be run."""
    first, length = 0, 1
    while first < len(order):
        first = read_set(problem, order, first, chain.sets[length + 1])
        chain.order[length], length = length + 1, length + 1
    chain.order[0], chain.order[length] = BEFORE, AFTER
    chain.spare[0], chain.spare[1] = length + 1, length + 2
    return length + 1


@inlined
def save(chain: Chain, length: int, order: Ints) -> None:
    first = 0
    for place in range(length):
        jobs = chain.sets[chain.order[place]]
        for member in range(jobs[COUNT]):
            order[first], first = 2 * jobs[JOBS + member] + (member == 0), first + 1


@inlined
def cost_of(problem: Problem, jobs: Ints, end: int) -> int:
    cost = 0
    for place in range(JOBS, JOBS + jobs[COUNT]):
        cost += cost_at(problem, jobs[place], end)
    return cost


@inlined
def extra_cost(
    problem: Problem, chain: Chain, first: int, settled: int, limit: float
) -> tuple[float, int]:
    """How much more the trial's sets cost than they did, or else something above `limit`, and the
    number that were run. It differs from the order only from `first` up to `settled`."""
    state, extra, place = chain.state[len(chain.sets)], 0.0, first
    copy_row(state, chain.state[chain.trial[first - 1]])
    while True:
        this = chain.trial[place]
        if this != AFTER:
            end = run_set(problem, chain.sets[this], state, chain.log)[0]
            if end != chain.outcome[this, END]:
                extra += cost_of(problem, chain.sets[this], end) - chain.outcome[this, COST]
        if place >= settled:
            old, ahead, differs, gains_room = chain.state[this], 0.0, 0, False
            for reactor in range(problem.reactors):
                ahead += chain.slope[this, reactor] * (state[reactor] - old[reactor])
            for field in range(len(state)):
                differs |= state[field] ^ old[field]
            for field in range(problem.reactors + ROOM, len(state), 3):
                gains_room |= state[field] > old[field]
            if this == AFTER or not differs or (extra + ahead > limit and not gains_room):
                return extra + ahead, place + 1 - first
        place += 1


@inlined
def adopt(chain: Chain, length: int) -> None:
    """Make the trial the order. It is yet to be refreshed."""
    copy_row(chain.order, chain.trial[:length])
    used, this = chain.trial, 0
    for place in range(len(used)):
        used[place] = 0
    for place in range(length):
        used[chain.order[place]] = 1
    for place in range(2):
        while used[this]:
            this += 1
        chain.spare[place], this = this, this + 1


@inlined
def refresh(problem: Problem, chain: Chain, first: int, settled: int) -> int:
    """Bring the outcomes, states and slopes up to date after a change. Returns the sets run."""
    state, place, differs = chain.state[len(chain.sets)], first - 1, 1
    copy_row(state, chain.state[chain.order[place]])
    while chain.order[place] != AFTER and (differs or place < settled):
        place += 1
        this, differs = chain.order[place], 0
        jobs, outcome = chain.sets[this], chain.outcome[this]
        if this != AFTER:
            end, late = run_set(problem, jobs, state, chain.log)[0], 0
            for member in range(JOBS, JOBS + jobs[COUNT]):
                late += problem.weight[jobs[member]] * (end > problem.due[jobs[member]])
            outcome[END], outcome[COST], outcome[LATE] = end, cost_of(problem, jobs, end), late
        for field in range(len(state)):
            differs |= state[field] ^ chain.state[this, field]
            chain.state[this, field] = state[field]
    last = place
    while place and (_pass_back(problem, chain, place) or place >= first):
        place -= 1
    return 2 * last - first - place


@inlined
def _pass_back(problem: Problem, chain: Chain, place: int) -> bool:
    """From the slopes after a set to those before it. True if they changed."""
    this, earlier = chain.order[place], chain.order[place - 1]
    slope, own, changed = chain.slope[this], reactor_of(problem, chain, this), False
    for reactor in range(problem.reactors):
        value = slope[reactor - (0 < reactor <= own)]
        if reactor == 0 and this != AFTER:  # a pause absorbs a delay
            busy = chain.state[earlier, 0] >= chain.sets[this, READY]
            value = busy * (chain.outcome[this, LATE] + slope[own])
        changed |= value != chain.slope[earlier, reactor]
        chain.slope[earlier, reactor] = value
    return changed


@inlined
def reactor_of(problem: Problem, chain: Chain, this: int) -> int:
    """Where the set's reactor stands in the state after it."""
    own = 0
    for reactor in range(problem.reactors - 1):
        own += chain.state[this, reactor] < chain.outcome[this, END]
    return own

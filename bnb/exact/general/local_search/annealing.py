"""The local search: simulated annealing on the order of the jobs. It claims nothing."""

from math import log

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.general.local_search.chains import (
    MOST_SETS,
    Chain,
    adopt,
    extra_cost,
    load,
    new_chain,
    refresh,
    save,
)
from bnb.exact.general.local_search.moves import draw, propose, write_trial
from bnb.exact.general.local_search.orders import (
    delay_costs,
    first_state,
    follow,
    new_record,
    order_of,
    solution_of,
)
from bnb.exact.general.plans import Solution
from bnb.exact.general.problem import Problem, typical_cost
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.jit import lean_kernel

WINDOW = 128  # jobs that are annealed at a time, if the order may not fit in one chain
COOLING = 1 / 25  # the last temperature, as a share of the first
WORK_PER_CALL = 500_000  # between looks at the clock


def anneal(
    problem: Problem,
    start: Solution,
    incumbent: Incumbent[Solution],
    budget: Budget,
    work: int,
    heat: float,
) -> None:
    """Set out from `start`, spend about `work`, and offer the best schedule met.

    `heat` is the first temperature, in typical costs.
    """
    incumbent.offer(start)
    order = order_of(start)
    heat *= min(typical_cost(problem), (start.cost + 1) / 4)  # or a punctual one would be lost
    size = len(order) if len(order) <= MOST_SETS else WINDOW
    before, record = first_state(problem), new_record(problem)
    slope = delay_costs(problem, order)[0] if size < len(order) else None
    first = end = 0
    try:
        while end < len(order):
            end = _next_opener(order, first + size)
            share = work * size // (2 * len(order) - size)
            after = 0.0 if slope is None else slope[end]
            chain = new_chain(problem, end - first, before, after, record.batch)
            _anneal_window(problem, order[first:end], chain, budget, share, heat)
            middle = min(_next_opener(order, first + size // 2), end)
            if end < len(order):
                follow(problem, order[first:middle], before, record)
            first = middle
    finally:
        incumbent.offer(solution_of(problem, order))


def _next_opener(order: Ints, place: int) -> int:
    while place < len(order) and not order[place] & 1:
        place += 1
    return min(place, len(order))


def _anneal_window(
    problem: Problem, best: Ints, chain: Chain, budget: Budget, work: int, heat: float
) -> None:
    """Improve the order `best` in place."""
    present, calls = best.copy(), work // WORK_PER_CALL + 1
    cooling = COOLING ** (1 / calls)
    seed, excess = np.array([budget.work]), 0.0
    for _ in range(calls):
        excess = _wander(problem, chain, present, best, excess, work // calls, heat, cooling, seed)
        heat *= cooling
        budget.spend(work // calls)


@lean_kernel
def _wander(
    problem: Problem,
    chain: Chain,
    present: Ints,
    best: Ints,
    excess: float,
    work: int,
    heat: float,
    cooling: float,
    seed: Ints,
) -> float:
    """Change `present`, which costs `excess` more than `best`. Returns the new excess."""
    length = load(problem, chain, present)
    refresh(problem, chain, 1, length)
    steps, most, job_steps = 0, 8 * work, len(present) // (3 * length)  # eight to a unit of work
    set_steps = (
        1 + job_steps + (chain.state.shape[1] // 3 + 1) * problem.batches // len(problem.due)
    )
    due, temperature = 0, heat
    while steps < most:
        if steps >= due:
            temperature, due = heat * cooling ** (steps / most), steps + most // 32
        move, steps = propose(problem, chain, length, seed), steps + 12 + 2 * job_steps
        if move.least > 12 * temperature:  # hopeless, so spare the logarithm
            continue
        limit = -temperature * log((draw(seed, 1 << 20) + 1) / (1 << 20))
        if move.least > limit:
            continue
        size, first = write_trial(chain, length, move), min(move.a, move.b)
        settled = max(move.a, move.b) + 1 + size - length
        extra, run = extra_cost(problem, chain, first, settled, limit)
        steps += length // 5 + run * set_steps
        if extra > limit:
            continue
        adopt(chain, size)
        steps += size // 2 + refresh(problem, chain, first, settled) * set_steps
        length, excess = size, excess + extra
        if excess < 0:
            save(chain, length, best)
            excess = 0.0
    save(chain, length, present)
    return excess

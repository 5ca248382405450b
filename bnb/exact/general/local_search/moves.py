"""The local search's random changes. Each writes a chain's trial, and leaves its order alone."""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, wide
from bnb.exact.general.local_search.chains import COST, END, LATE, Chain, cost_of, reactor_of
from bnb.exact.general.local_search.orders import (
    COUNT,
    FAMILY,
    JOBS,
    LENGTH,
    READY,
    VOLUME,
    add_job,
    clear,
)
from bnb.exact.general.problem import Problem
from bnb.jit import inlined

NOTHING = -1  # in place of a set


class Move(NamedTuple):
    """The sets at two places give way to others. Either may be NOTHING."""

    a: int
    b: int
    for_a: int
    for_b: int
    beside_b: int  # one more, on the side of b that faces away from a
    least: float  # that this adds to the cost, by the slopes


NO_MOVE = Move(0, 0, NOTHING, NOTHING, NOTHING, np.inf)


@inlined
def draw(seed: Ints, count: int) -> int:
    """A number below `count`, from a linear congruential generator with Knuth's constants."""
    state = np.uint64(seed[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    seed[0] = wide(state)
    return wide(state >> np.uint64(33)) * count >> 31


@inlined
def propose(problem: Problem, chain: Chain, length: int, seed: Ints) -> Move:
    """Move or swap jobs or whole sets, mostly over a short way."""
    order, kind = chain.order, draw(seed, 32)  # most kinds trade jobs, and the last two split a set
    a, step = 1 + draw(seed, length - 2), 2 * draw(seed, 2) - 1
    reach = 1 + draw(seed, 2 << 2 * draw(seed, 3))
    this, b, new, other = order[a], a, chain.spare[0], chain.spare[1]
    if kind < (26 if chain.sets[this, COUNT] > 1 else 18):
        reach = 1 + reach // 2
        while reach and 0 < b + step < length - 1:
            b += step
            reach -= chain.sets[order[b], FAMILY] == chain.sets[this, FAMILY]
        if reach:
            return NO_MOVE
        return _trade(problem, chain, a, b, seed)
    b = a + step * reach
    if kind >= 30 and chain.sets[this, COUNT] > 1 and length + 2 < len(chain.sets):
        b = min(max(b - step, 1), length - 2)
        job = _copy_without(problem, chain, this, new, draw(seed, chain.sets[this, COUNT]))
        clear(chain.sets[other], chain.sets[this, FAMILY])
        add_job(problem, chain.sets[other], job)
        _charge(chain, chain.outcome[this, COST])
        return Move(a, b, new, new if a == b else order[b], other, -np.inf)
    if not 0 < b < length - 1:
        return NO_MOVE
    if kind & 1:
        return Move(a, b, order[b], this, NOTHING, -np.inf)  # two sets change places
    return Move(a, b, NOTHING, order[b], this, -np.inf)  # one goes past the other


@inlined
def _trade(problem: Problem, chain: Chain, a: int, b: int, seed: Ints) -> Move:
    """A job goes from a to b. Others come back, by chance or to make room."""
    giver, taker = chain.sets[chain.order[a]], chain.sets[chain.order[b]]
    new, other = chain.spare[0], chain.spare[1]
    member, count = draw(seed, giver[COUNT]), taker[COUNT]
    job, first, back = giver[JOBS + member], draw(seed, count), 0
    gained, wanted = problem.volume[job], (draw(seed, 8) + 2) // 4
    room = problem.capacity * (1 + problem.splitting) - taker[VOLUME]
    while back < count and (back < wanted or gained > room):
        gained -= problem.volume[taker[JOBS + _around(first + back, count)]]
        back += 1
    if giver[VOLUME] - gained > problem.capacity and not problem.splitting:
        return NO_MOVE

    _copy_without(problem, chain, chain.order[a], new, member)
    clear(chain.sets[other], giver[FAMILY])
    add_job(problem, chain.sets[other], job)
    for place in range(count):
        jobs = chain.sets[new if place < back else other]
        add_job(problem, jobs, taker[JOBS + _around(first + place, count)])
    _charge(chain, chain.outcome[chain.order[a], COST] + chain.outcome[chain.order[b], COST])
    least = -np.inf
    if not problem.splitting:
        early, late = (a, new), (b, other)
        if b < a:
            early, late = late, early
        least, delay = _replacing(problem, chain, early[0], early[1], 0)
        least += _replacing(problem, chain, late[0], late[1], min(delay, 0))[0]
    return Move(a, b, new if chain.sets[new, COUNT] else NOTHING, other, NOTHING, least)


@inlined
def _charge(chain: Chain, cost: int) -> None:
    """The spare sets have not been run, and together replace sets of this cost."""
    for place in range(2):
        outcome = chain.outcome[chain.spare[place]]
        outcome[END], outcome[COST] = -1, cost * place


@inlined
def _around(place: int, count: int) -> int:
    return place - count * (place >= count)


@inlined
def _copy_without(problem: Problem, chain: Chain, source: int, target: int, member: int) -> int:
    """Returns the job that is left out."""
    old, new = chain.sets[source], chain.sets[target]
    clear(new, old[FAMILY])
    for place in range(old[COUNT]):
        if place != member:
            add_job(problem, new, old[JOBS + place])
    return int(old[JOBS + member])


@inlined
def _replacing(
    problem: Problem, chain: Chain, place: int, new: int, shift: int
) -> tuple[float, int]:
    """About the least that it costs to put a set in another's place, if that may come `shift`
    later, and how much later it ends."""
    old, jobs = chain.order[place], chain.sets[new]
    end = max(chain.state[chain.order[place - 1], 0], jobs[READY]) + jobs[LENGTH]
    delay = end - chain.outcome[old, END]
    own = cost_of(problem, jobs, end + shift) - chain.outcome[old, COST]
    own -= shift * chain.outcome[old, LATE]  # the earlier set's slope has counted that
    return own + delay * chain.slope[old, reactor_of(problem, chain, old)], delay


@inlined
def write_trial(chain: Chain, length: int, move: Move) -> int:
    """Returns its length."""
    order, trial, size = chain.order, chain.trial, 0
    for place in range(length):
        this = move.for_b if place == move.b else move.for_a if place == move.a else order[place]
        if place == move.b and move.beside_b != NOTHING:
            trial[size], size = (move.beside_b if move.b < move.a else this), size + 1
            this = this if move.b < move.a else move.beside_b
        trial[size], size = this, size + (this != NOTHING)
    return size

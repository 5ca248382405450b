"""The Lagrangian relaxation's data.

"Each job runs once" is relaxed: a batch collects a price for each job that it holds. The reactors
then come apart, and each is a shortest path through time. With splitting, a price is for one unit
of volume, and a portion costs its share of what the job would cost if it completed with it.

A *tick* is a stretch of time of one length. A *kind* of batch is a family with a length, and a
*start* is `tick * kinds + kind`.
"""

from math import gcd
from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.general.knapsack import CELLS
from bnb.exact.general.problem import Problem
from bnb.jit import inlined

DEAD = -(2**61)  # the gain of a start that cannot be used
# Ticks are few enough for about so many, since no clock can interrupt an evaluation.
MOST_STEPS, MOST_STARTS = 50_000_000, 500_000

# The columns of `kinds`. The first three are places in `by_length`.
SHORTER = 0  # the first of the family's shorter jobs, if any can share a batch with these
OWN = 1  # the first job of just this length
END = 2
LENGTH = 3


class Relaxation(NamedTuple):
    """The code calls it `lr`. Bounds, prices and gains are in units of 1 / `scale`."""

    problem: Problem
    tick: int  # its length
    scale: int
    by_length: Ints  # the jobs, family by family
    kinds: Ints  # [kind, column]
    amount: Ints  # [job] how many prices it collects in all: its volume with splitting, else 1
    rate: Ints  # [job] the cost of one of those for each unit of time late, rounded down
    dearest: Ints  # [job] the highest price allowed
    price: Ints  # [job]
    latest: Ints  # [job] its last start that is left, in sequences
    starts: Ints  # those that are left, in order
    gain: Ints  # [start] at least what its batch can gain
    value: Ints  # [tick + 1] of the cheapest path from then on
    floor: Ints  # [tick + 1] the same, if no job could lose by being in a batch
    choice: Ints  # [tick + 1] the kind with which the cheapest path begins, or -1 if it idles


def relax(problem: Problem, about: int) -> Relaxation:
    """With prices of zero, and `about` so many ticks if the exact ones are too many."""
    jobs, by_length = len(problem.volume), np.lexsort((problem.length, problem.family))
    kinds, ready = _kinds(problem, by_length.tolist())
    steps = int((kinds[:, END] - kinds[:, SHORTER]).sum()) * (
        1 + min(problem.capacity, CELLS) // 16
    )
    tick = _tick(problem, max(4, min(about, MOST_STEPS // steps, MOST_STARTS // len(kinds))))
    tick = 1 if problem.in_sequence else tick
    ticks = problem.last_start // tick + 1
    latest = (problem.length.sum() - problem.length) // problem.reactors
    # A batch that is shorter than a tick would let a path run in circles. Its jobs get no price.
    earliest = np.where(kinds[:, LENGTH] >= tick, np.array(ready) // tick, ticks)
    every = np.arange(ticks)[:, np.newaxis]
    usable = every <= latest if problem.in_sequence else every >= earliest

    amount = problem.volume if problem.splitting else np.ones(jobs, np.int64)
    span = problem.last_start + int(problem.length.max()) - min(0, int(problem.due.min()))
    weight = int(problem.weight.sum())
    # A path has at most one batch for each tick, so its value stays above DEAD / 2 / reactors.
    most_gain = 2**60 // (problem.reactors * (ticks + 1) + 1)
    scale = max(1, min(1024 * int(amount.sum()) // weight + 64, most_gain // (weight * span)))
    dearest = (problem.length >= tick) * (most_gain // int(amount.sum()))
    return Relaxation(
        problem,
        tick,
        scale,
        by_length,
        kinds,
        amount,
        scale * problem.weight // amount,
        dearest,
        np.zeros(jobs, np.int64),
        latest,
        np.flatnonzero(usable),
        np.full(usable.size, DEAD),
        *np.zeros((3, ticks + 1), np.int64),
    )


def _tick(problem: Problem, about: int) -> int:
    """One that divides every length, if possible, since lengths are rounded down to whole ticks."""
    if problem.last_start < 4 * about:
        return 1
    wanted, common = problem.last_start // about, gcd(*problem.length.tolist())
    counts = range(max(1, common // (2 * wanted)), min(4 * common // wanted, 10_000) + 1)
    fitting = [common // count for count in counts if common % count == 0]
    return min(fitting, key=lambda tick: abs(tick - wanted), default=wanted)


def _kinds(problem: Problem, by_length: list[int]) -> tuple[Ints, list[int]]:
    """The kinds, and the first release among each one's own jobs."""
    release, volume, length = (column.tolist() for column in problem[:3])
    first, kinds, ready = problem.first.tolist(), [], []
    for family in range(len(first) - 1):
        own, smallest = first[family], problem.capacity
        while own < first[family + 1]:
            end = own
            while end < first[family + 1] and length[by_length[end]] == length[by_length[own]]:
                end += 1
            least = min([volume[job] for job in by_length[own:end]])
            shorter = first[family] if least + smallest <= problem.capacity else own
            kinds.append((shorter, own, end, length[by_length[own]]))
            ready.append(release[by_length[own]])
            own, smallest = end, min(smallest, least)
    return np.array(kinds), ready


@inlined
def tick_at(lr: Relaxation, time: int) -> int:
    """The last one stands for all later times, when no batch starts."""
    return min(time if lr.tick == 1 else time // lr.tick, len(lr.value) - 1)


@inlined
def tick_after(lr: Relaxation, tick: int, kind: int) -> int:
    return tick_at(lr, tick * lr.tick + lr.kinds[kind, LENGTH])


@inlined
def unit_profit(lr: Relaxation, job: int, completion: int) -> int:
    return int(lr.price[job] - lr.rate[job] * max(0, completion - lr.problem.due[job]))

"""Tune rents and prizes by a proximal bundle method.

Each path found for a family is a linear function of the prices that lies above the family's
value. The next prices maximise the model made of these paths, less a penalty for straying from
the best prices so far. Any prices give a valid bound, so nothing here can cause a false claim.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnb.exact.lessons import Lesson
from bnb.exact.problem import Floats32, Ints
from bnb.exact.relaxation import Relaxation
from bnb.jit import inexact, inlined, kernel, lean_kernel

Floats = NDArray[np.float64]

PATHS = 96  # kept in all; with several parts, a third of that for each

# The places in the tally of a bundle.
LEARNT = 0  # paths so far, for each part
SHORTFALL = 1  # at the centre
PROMISED = 2  # the gain that the model expects of `point`


class Bundle(NamedTuple):
    """A vector of prices holds the rent of each tick, then the prize of each job.

    From a single label, each family is a part with a model of its own, which converges faster.
    From several, the choice of label ties the families together, and there is one part.
    """

    usage: Floats32  # [part, path, price] how the path's cost grows with the price
    cost: Floats  # [part, path] at zero prices
    weight: Floats  # [part, path] its share in the model's solution
    last_used: Ints  # [part, path] how many had been learnt when it last had a share
    stride: Floats32  # [price] how far one unit of excess usage moves the price, at a pace of 1
    pace: Floats  # [1]
    centre: Floats  # [price] the best so far; whole numbers
    point: Floats  # [price] the ones being tried; whole numbers
    tally: Ints

    @property
    def shortfall(self) -> int:
        return int(self.tally[SHORTFALL])


@kernel
def new_bundle(r: Relaxation, parts: int) -> Bundle:
    """A bundle centred on the relaxation's present prices."""
    jobs = len(r.problem.volume)
    rents = len(r.grid.after) if len(r.problem.first) > 2 else 0  # a lone family never collides
    size = rents + jobs
    paths = PATHS if parts == 1 else PATHS // 3
    bundle = Bundle(
        np.empty((parts, paths, size), np.float32),
        np.empty((parts, paths), np.float64),
        np.empty((parts, paths), np.float64),
        np.empty((parts, paths), np.int64),
        np.empty(size, np.float32),
        np.empty(1, np.float64),
        np.empty(size, np.float64),
        np.empty(size, np.float64),
        np.empty(3, np.int64),
    )
    bundle.tally[LEARNT] = 0
    typical = min(r.problem.capacity, 2 * r.problem.before[jobs] / jobs)
    unit = typical * (1 << r.scale.up) / (1 << r.scale.down)
    for price in range(size):
        if price < rents:
            stride = min(r.grid.time[price + 1] - r.grid.time[price], r.problem.p) * unit
            value = r.prices.rents_from[price] - r.prices.rents_from[price + 1]
        else:
            # Fluid tables do not know which jobs finish, so they are valid only without prizes.
            stride = r.problem.p * unit / 20 if r.tables.width else 0.0
            value = r.prices.prize[price - rents]
        bundle.stride[price] = stride
        bundle.centre[price] = bundle.point[price] = value
    return bundle


@lean_kernel
def learn(bundle: Bundle, lesson: Lesson) -> None:
    """Add paths that were found at the prices of `point`."""
    parts, paths = bundle.cost.shape
    for part in range(parts):
        # A path that costs less than the best one has been ruled out since it was found.
        for old in range(min(bundle.tally[LEARNT], paths)):
            priced = dot(bundle.usage[part, old], bundle.point)
            bundle.cost[part, old] = max(bundle.cost[part, old], lesson.value[0, part] - priced)

        for rank in range(len(lesson.value)):
            learnt = bundle.tally[LEARNT] + rank
            path = learnt if learnt < paths else _free_place(bundle, part)
            usage, found = bundle.usage[part, path], lesson.usage[rank, part]
            for price in range(len(usage)):
                usage[price] = found[price]
            bundle.cost[part, path] = lesson.value[rank, part] - dot(usage, bundle.point)
            bundle.weight[part, path], bundle.last_used[part, path] = learnt == 0, learnt
    bundle.tally[LEARNT] += len(lesson.value)


@inlined
def _free_place(bundle: Bundle, part: int) -> int:
    """The place of the path that has been of least use. Its weight goes to the heaviest."""
    weight, last_used = bundle.weight[part], bundle.last_used[part]
    worst = heaviest = 0
    for path in range(len(weight)):
        if (last_used[path], weight[path]) < (last_used[worst], weight[worst]):
            worst = path
    for path in range(len(weight)):
        if heaviest == worst or (path != worst and weight[path] > weight[heaviest]):
            heaviest = path
    weight[heaviest] += weight[worst]
    return worst


@inexact
def dot(usage: Floats32, prices: Floats) -> float:
    total = 0.0
    for price in range(len(usage)):
        total += usage[price] * prices[price]
    return total

"""Choose the next prices: the best for the bundle's model, not too far from its centre."""

import numpy as np

from bnb.exact.bundle import LEARNT, PROMISED, Bundle, Floats, dot
from bnb.exact.problem import Floats32
from bnb.exact.relaxation import Relaxation, most_rent
from bnb.exact.rows import HIGH
from bnb.jit import inexact, inlined, kernel, lean_kernel

# The working rows of a proposal, with an entry for each price.
EXCESS = 0  # the weighted paths' usage
REACH = 1  # how far one unit of it moves the price
LOWEST = 2  # move, since no rent may be negative
MOVE = 3  # from the centre


@kernel
def propose(r: Relaxation, bundle: Bundle, sweeps: int) -> None:
    """Set new prices. Each sweep moves weight from a part's dearest path to its cheapest."""
    parts, paths = len(bundle.cost), min(bundle.tally[LEARNT], bundle.cost.shape[1])
    rows = np.empty((4, len(bundle.point)), np.float32)
    surplus = np.empty((parts, paths), np.float64)  # at the centre, over the part's cheapest path
    _begin(r, bundle, rows, surplus)
    for sweep in range(sweeps):
        for part in range(parts):
            weight, usage = bundle.weight[part], bundle.usage[part]
            cheapest = dearest = 0
            low, high = np.inf, -np.inf
            for path in range(paths):
                if weight[path] == 0 and sweep % 3:  # most stay idle, so look at them less often
                    continue
                cost = surplus[part, path] + _rough_dot(usage[path], rows[MOVE])
                if cost < low:
                    cheapest, low = path, cost
                if cost > high and weight[path] > 0:
                    dearest, high = path, cost
            if high > low:
                to, away = usage[cheapest], usage[dearest]
                share = min(weight[dearest], (high - low) / _curvature(rows[REACH], to, away))
                weight[dearest] -= share
                weight[cheapest] += share
                _shift(rows, to, away, share)

    promised = float(_rough_dot(rows[EXCESS], rows[MOVE]))
    for part in range(parts):
        for path in range(paths):
            promised += bundle.weight[part, path] * surplus[part, path]
            if bundle.weight[part, path] > 0:
                bundle.last_used[part, path] = bundle.tally[LEARNT]
    bundle.tally[PROMISED] = int(min(max(promised, 1.0), 1e18))
    for price in range(len(bundle.point)):
        bundle.point[price] = bundle.centre[price] + rows[MOVE, price]
    set_prices(r, bundle.point)


@lean_kernel
def set_prices(r: Relaxation, vector: Floats) -> None:
    """This is where floating point ends: `vector` is rounded to valid prices, whatever it holds.

    Rents must not be negative, and fluid tables allow no prizes. The caps keep every sum of
    prices within its integer type.
    """
    prices, jobs = r.prices, len(r.problem.volume)
    rents, top_rent = len(vector) - jobs, most_rent(r.scale, len(r.grid.after))
    for tick in range(rents - 1, -1, -1):
        vector[tick] = rent = _whole(vector[tick], 0, top_rent)
        prices.rents_from[tick] = prices.rents_from[tick + 1] + rent
    top_prize = HIGH // jobs if r.tables.width else 0
    for job in range(jobs):
        vector[rents + job] = prize = _whole(vector[rents + job], -top_prize, top_prize)
        prices.prize[job], prices.prizes_before[job + 1] = prize, prices.prizes_before[job] + prize


@inlined
def _whole(value: float, low: int, high: int) -> int:
    """The nearest integer within the limits, or `low` if it is not a number."""
    return low if not value > low else high if value >= high else int(np.floor(value + 0.5))


@inlined
def _begin(r: Relaxation, bundle: Bundle, rows: Floats32, surplus: Floats) -> None:
    rents = len(bundle.point) - len(r.problem.volume)
    for price in range(len(bundle.point)):
        rows[EXCESS, price], rows[REACH, price] = 0, bundle.pace[0] * bundle.stride[price]
        rows[LOWEST, price] = -bundle.centre[price] if price < rents else -HIGH
    excess = rows[EXCESS]
    for part in range(len(surplus)):
        low = np.inf
        for path in range(surplus.shape[1]):
            usage, weight = bundle.usage[part, path], np.float32(bundle.weight[part, path])
            surplus[part, path] = bundle.cost[part, path] + dot(usage, bundle.centre)
            low = min(low, surplus[part, path])
            for price in range(len(usage) if weight else 0):
                excess[price] += weight * usage[price]
        for path in range(surplus.shape[1]):
            surplus[part, path] -= low
    _shift(rows, excess, excess, 0.0)


@inexact
def _shift(rows: Floats32, to: Floats32, away: Floats32, share: float) -> None:
    excess, reach, lowest, move = rows[EXCESS], rows[REACH], rows[LOWEST], rows[MOVE]
    for price in range(len(excess)):
        excess[price] += np.float32(share) * (to[price] - away[price])
        move[price] = max(reach[price] * excess[price], lowest[price])


@inexact
def _curvature(reach: Floats32, to: Floats32, away: Floats32) -> float:
    total = np.float32(1e-9)
    for price in range(len(reach)):
        total += reach[price] * (to[price] - away[price]) * (to[price] - away[price])
    return float(total)


@inexact
def _rough_dot(usage: Floats32, move: Floats32) -> np.float32:
    """Single precision will do for a move, which is small wherever precision matters."""
    total = np.float32(0)
    for price in range(len(usage)):
        total += usage[price] * move[price]
    return total

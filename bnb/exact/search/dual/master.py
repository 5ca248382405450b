"""The bundle method's master problem: the best multipliers for the cuts, near the centre.

It is solved roughly, through its own dual, which asks for the best convex weights on the cuts.
"""

import numpy as np

from bnb.exact.arrays import Floats, Floats32
from bnb.exact.search.dual.bundle import ADDED, PREDICTED, Bundle, dot
from bnb.jit import inexact, inlined, kernel

FAR = 1 << 28  # no multiplier falls further in one step

# The working rows, with an entry for each multiplier.
DIRECTION = 0  # the weighted sum of the subgradients
REACH = 1  # how far one unit of it moves the multiplier
LOWEST = 2  # move that the multiplier allows
MOVE = 3  # from the centre


@kernel
def solve_master(bundle: Bundle, sweeps: int) -> None:
    """Set `bundle.trial`. Each sweep moves weight from the highest cut to the lowest."""
    weight, subgradient = bundle.weight, bundle.subgradient
    rows = np.empty((4, len(bundle.trial)), np.float32)
    # How far each cut lies above the lowest, at the centre.
    error = np.empty(min(bundle.scalars[ADDED], len(weight)), np.float64)
    _begin(bundle, rows, error)
    for sweep in range(sweeps):
        lowest = highest = 0
        low, high = np.inf, -np.inf
        for cut in range(len(error)):
            if weight[cut] == 0 and sweep % 3:  # most stay idle, so look at them less often
                continue
            value = error[cut] + _rough_dot(subgradient[cut], rows[MOVE])
            if value < low:
                lowest, low = cut, value
            if value > high and weight[cut] > 0:
                highest, high = cut, value
        if high > low:
            to, away = subgradient[lowest], subgradient[highest]
            share = min(weight[highest], (high - low) / _curvature(rows[REACH], to, away))
            weight[highest] -= share
            weight[lowest] += share
            _shift(rows, to, away, share)

    predicted = float(_rough_dot(rows[DIRECTION], rows[MOVE]))
    for cut in range(len(error)):
        predicted += weight[cut] * error[cut]
        if weight[cut] > 0:
            bundle.last_used[cut] = bundle.scalars[ADDED]
    bundle.scalars[PREDICTED] = int(min(max(predicted, 1.0), 1e18))
    for index in range(len(bundle.trial)):
        bundle.trial[index] = bundle.centre[index] + rows[MOVE, index]


@inlined
def _begin(bundle: Bundle, rows: Floats32, error: Floats) -> None:
    direction = rows[DIRECTION]
    for index in range(len(direction)):
        direction[index] = 0
        rows[REACH, index] = bundle.step_size[0] * bundle.scaling[index] * bundle.stretch[index]
        rows[LOWEST, index] = -bundle.centre[index] if index < bundle.nonnegative else -FAR
    low = np.inf
    for cut in range(len(error)):
        subgradient, weight = bundle.subgradient[cut], np.float32(bundle.weight[cut])
        error[cut] = bundle.intercept[cut] + dot(subgradient, bundle.centre)
        low = min(low, error[cut])
        for index in range(len(direction) if weight else 0):
            direction[index] += weight * subgradient[index]
    for cut in range(len(error)):
        error[cut] -= low
    _shift(rows, direction, direction, 0.0)


@inexact
def _shift(rows: Floats32, to: Floats32, away: Floats32, share: float) -> None:
    direction, reach, lowest, move = rows[DIRECTION], rows[REACH], rows[LOWEST], rows[MOVE]
    for index in range(len(direction)):
        direction[index] += np.float32(share) * (to[index] - away[index])
        move[index] = max(reach[index] * direction[index], lowest[index])


@inexact
def _curvature(reach: Floats32, to: Floats32, away: Floats32) -> float:
    total = np.float32(1e-9)
    for index in range(len(reach)):
        total += reach[index] * (to[index] - away[index]) * (to[index] - away[index])
    return float(total)


@inexact
def _rough_dot(subgradient: Floats32, move: Floats32) -> np.float32:
    """Single precision will do for a move, which is small wherever precision matters."""
    total = np.float32(0)
    for index in range(len(subgradient)):
        total += subgradient[index] * move[index]
    return total

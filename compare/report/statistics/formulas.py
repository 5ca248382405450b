"""The formulas of a report, on plain numbers. `per_run.py` decides which numbers go in."""

from collections.abc import Iterable, Sequence
from math import expm1, inf, log1p
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

RESOLUTION = 0.001  # seconds; a ratio of shorter times would measure noise


class Steps(NamedTuple):
    """A step function from time zero: from each of `seconds` on, it has that one of `values`."""

    seconds: Floats
    values: Floats


def shifted_geometric_mean(values: Iterable[float], shift: float) -> float:
    """(Π (value + shift)) ^ (1/n) - shift. The shift keeps the smallest values from ruling it."""
    return shift * expm1(fmean(log1p(value / shift) for value in values))


def distance(value: int, best: int) -> float:
    """The primal gap of Berthold (2013), from 0 to 1. It serves for bounds too."""
    return min(1.0, abs(value - best) / max(value, best, 1))


def distances(seconds: Sequence[float], values: Sequence[int | None], best: int) -> Steps:
    """The least `distance` from `best` that a run has reached, over time. It is 1 at first."""
    known = np.array(values, dtype=float)  # None becomes NaN, which fmin passes over
    gaps = np.abs(known - float(best)) / np.maximum(known, float(max(best, 1)))
    least = np.fmin.accumulate(np.append(1.0, gaps))
    falls = np.append(True, least[1:] < least[:-1])
    return Steps(np.maximum.accumulate(np.append(0.0, seconds))[falls], least[falls])


def integral(steps: Steps, horizon: float) -> float:
    """The area under `steps` up to `horizon`. Of incumbents' distances: the primal integral."""
    edges = np.append(np.minimum(steps.seconds, horizon), horizon)
    return float(steps.values @ (edges[1:] - edges[:-1]))


def mean_curve(curves: Sequence[Steps], times: Floats) -> Floats:
    """The mean of step functions, at each of `times`."""
    total = np.zeros(len(times))
    for seconds, values in curves:
        total += values[np.searchsorted(seconds, times, side="right") - 1]
    return total / len(curves)


def ratio(slower: float, faster: float) -> float:
    return max(slower, RESOLUTION) / max(faster, RESOLUTION)


def floor_matters(times: Sequence[float], shift: float) -> bool:
    """Whether counting shorter times as `RESOLUTION` raises their mean by more than a twentieth."""
    if min(times) >= RESOLUTION:
        return False
    floored = shifted_geometric_mean((max(time, RESOLUTION) for time in times), shift)
    return floored > 1.05 * shifted_geometric_mean(times, shift)


def performance_ratios(times: Sequence[Sequence[float]]) -> list[list[float]]:
    """Dolan and Moré (2002): each time over the best on its problem.

    `times[solver][problem]` is infinite where the solver did not solve it, and so is its ratio.
    """
    best = [min(problem) for problem in zip(*times, strict=True)]
    return [
        [inf if own == inf else ratio(own, least) for own, least in zip(row, best, strict=True)]
        for row in times
    ]


def counts_within(values: Iterable[float]) -> list[tuple[float, int]]:
    """Each finite value in order, with how many are at most that: a profile or a cactus plot."""
    ordered = sorted(value for value in values if value < inf)
    return list({value: count for count, value in enumerate(ordered, start=1)}.items())

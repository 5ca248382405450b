"""Bounds that take near-linear time and need no multipliers."""

from heapq import heappop, heappush

from bnb.exact.arrays import Ints
from bnb.exact.general.problem import Problem


def costs_alone(problem: Problem) -> Ints:
    """What each job would cost if it had all the reactors to itself."""
    rounds = (problem.volume - 1) // problem.capacity // problem.reactors + 1
    late: Ints = (problem.release + rounds * problem.length - problem.due).clip(0)
    return problem.weight * late


def fluid_bound(problem: Problem) -> int:
    """The lateness if all reactors were one fluid, which always serves the densest job.

    A job needs `volume * length` of room times time, and completes at least half its length after
    the mean time at which it gets that. No other order has a lower weighted sum of those means.
    """
    release, volume, length, weight, due = (column.tolist() for column in problem[:5])
    rate = problem.reactors * problem.capacity  # times are multiplied by it
    area = [v * p for v, p in zip(volume, length, strict=True)]
    finest = max(area) ** 2  # so that unequal densities stay unequal when they are rounded
    left, moment = area.copy(), [0] * len(area)
    coming = sorted(range(len(area)), key=release.__getitem__, reverse=True)
    waiting: list[tuple[int, int]] = []
    now = 0
    while coming or waiting:
        if coming and (not waiting or release[coming[-1]] * rate <= now):
            job = coming.pop()
            now = max(now, release[job] * rate)
            heappush(waiting, (-(weight[job] * finest // area[job]), job))
            continue
        job = waiting[0][1]
        served = min(left[job], release[coming[-1]] * rate - now) if coming else left[job]
        moment[job] += served * (2 * now + served)
        now, left[job] = now + served, left[job] - served
        if not left[job]:
            heappop(waiting)
    means = sum(w * total // size for w, total, size in zip(weight, moment, area, strict=True))
    rest = sum(w * (p - 2 * d) for w, p, d in zip(weight, length, due, strict=True))
    return int(-(-(means + rest * rate) // (2 * rate)))

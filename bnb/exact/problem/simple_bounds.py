"""Bounds that take linear time and need no multipliers."""

from bnb.exact.problem.reduced import Problem


def fluid_bound(problem: Problem) -> int:
    """The cost if all families were one fluid that drains at `B / p`.

    Let each batch drain evenly while it runs. That is a valid way to drain the fluid, and on
    average a unit leaves `p / 2` before its batch ends. Draining without pause is the cheapest.
    """
    capacity, p = problem.capacity, problem.p
    releases, volumes = problem.release[problem.by_release], problem.volume[problem.by_release]
    total = int(problem.before[-1])
    twice_the_cost, drained_at = total * p * capacity, 0  # both in units of 1 / capacity
    for release, volume in zip(releases.tolist(), volumes.tolist(), strict=True):
        begins = max(drained_at, release * capacity)
        drained_at = begins + volume * p
        twice_the_cost += volume * (begins + drained_at - 2 * release * capacity)
    return -(-twice_the_cost // (2 * capacity))


def lone_bound(problem: Problem) -> int:
    """The cost if every job had a reactor of its own, and so took `ceil(v / B)` batches."""
    return int(-(-problem.volume // problem.capacity) @ problem.volume) * problem.p

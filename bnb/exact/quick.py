"""A first schedule and a first bound, in near-linear time."""

from heapq import heappop, heappush

from bnb.exact.plan import Plan
from bnb.exact.problem import Problem


def greedy(problem: Problem) -> Plan:
    """Never idle, serve the family with the most waiting, and take its jobs in order."""
    release, volume = problem.release.tolist(), problem.volume.tolist()
    family_of, before = problem.family.tolist(), problem.before.tolist()
    arrivals = problem.by_release[::-1].tolist()
    oldest = problem.first.tolist()[:-1]
    processed = [before[job] for job in oldest]
    waiting = [0] * len(oldest)
    fullest: list[tuple[int, int]] = []  # a heap of (-waiting, family), with outdated entries
    plan = Plan([], [], [0] * len(release))
    now = 0
    while arrivals or fullest:
        if not fullest:
            now = max(now, release[arrivals[-1]])
        while arrivals and release[arrivals[-1]] <= now:
            job = arrivals.pop()
            waiting[family_of[job]] += volume[job]
            heappush(fullest, (-waiting[family_of[job]], family_of[job]))
        minus_waiting, family = heappop(fullest)
        if waiting[family] != -minus_waiting:
            continue
        batch = min(waiting[family], problem.capacity)
        waiting[family] -= batch
        processed[family] += batch
        if waiting[family]:
            heappush(fullest, (-waiting[family], family))
        while oldest[family] < len(volume) and before[oldest[family] + 1] <= processed[family]:
            plan.finish[oldest[family]] = len(plan.start)
            oldest[family] += 1
        plan.start.append(now)
        plan.family.append(family)
        now += problem.p
    return plan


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

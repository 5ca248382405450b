"""A first schedule, in near-linear time."""

from heapq import heappop, heappush

from bnb.exact.problem.plans import Plan, Solution, cost_of
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.simple_bounds import fluid_bound, lone_bound
from bnb.exact.search.incumbent import Incumbent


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


def greedy_incumbent(problem: Problem) -> Incumbent[Solution]:
    plan, bound = greedy(problem), max(fluid_bound(problem), lone_bound(problem))
    return Incumbent(Solution(problem, plan, cost_of(problem, plan)), bound)

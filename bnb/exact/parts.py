"""Solve some of a problem's jobs as a problem of their own."""

from typing import NamedTuple

from bnb.exact.budget import Budget
from bnb.exact.opening import first_incumbent
from bnb.exact.plan import Plan, finishes
from bnb.exact.problem import Problem, reduce
from bnb.exact.prover import prove


class PlacedBatch(NamedTuple):
    start: int
    family: int
    portions: list[tuple[int, int]]  # (job, volume)


def solve_part(
    problem: Problem,
    jobs: list[int],
    releases: list[int],
    volumes: list[int],
    budget: Budget,
    work: int,
) -> tuple[list[PlacedBatch], int]:
    """A schedule and a bound for `jobs`, in the numbering and units of `problem`."""
    families = problem.family[jobs].tolist()
    part, units = reduce(releases, volumes, families, problem.capacity, problem.p, problem.rules)
    best = first_incumbent(part, budget, work // 4)
    prove(best, budget, work)
    budget.spend(0)
    batches = [
        PlacedBatch(
            units.start(start),
            families[units.source[portions[0][0]]],
            [(jobs[units.source[job]], volume * units.volume) for job, volume in portions],
        )
        for start, portions in zip(best.plan.start, best.portions, strict=True)
        if portions
    ]
    return batches, units.cost(best.bound)


def plan_of(problem: Problem, batches: list[PlacedBatch]) -> Plan:
    """The batches in the order given, each delayed as far as the one before demands."""
    plan, free = Plan([], [], finishes(problem, [batch.portions for batch in batches])), 0
    for start, family, _ in batches:
        plan.start.append(max(start, free))
        plan.family.append(family)
        free = plan.start[-1] + problem.p
    return plan

"""Solve some of a problem's jobs as a problem of their own."""

from typing import NamedTuple

from bnb.exact.adapter import prove_with_tables
from bnb.exact.problem.plans import Plan, Solution, carry_out, finishes
from bnb.exact.problem.reduced import Problem, Units, reduce
from bnb.exact.search.budget import Budget
from bnb.exact.small_families.entry import first_incumbent
from instances import Instance, Schedule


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
    prove_with_tables(part, best, budget, work)
    budget.spend(0)
    batches = [
        PlacedBatch(
            units.start(start),
            families[units.source[portions[0][0]]],
            [(jobs[units.source[job]], volume * units.volume) for job, volume in portions],
        )
        for start, portions in zip(best.solution.plan.start, best.solution.portions, strict=True)
        if portions
    ]
    return batches, units.cost(best.bound)


def joined(problem: Problem, batches: list[PlacedBatch]) -> Solution:
    """The batches in the order given, each delayed as far as the one before demands."""
    plan, free = Plan([], [], finishes(problem, [batch.portions for batch in batches])), 0
    for start, family, _ in batches:
        plan.start.append(max(start, free))
        plan.family.append(family)
        free = plan.start[-1] + problem.p
    return carry_out(problem, plan)


def solution_of(instance: Instance, schedule: Schedule, problem: Problem, units: Units) -> Solution:
    """A valid schedule of the instance, in the terms of the problem that it reduces to."""
    number = {instance.jobs[position].id: job for job, position in enumerate(units.source)}
    batches = [
        PlacedBatch(
            (batch.start - units.origin) // units.time,
            int(problem.family[number[batch.portions[0].job]]),
            [(number[portion.job], portion.volume) for portion in batch.portions],
        )
        for batch in schedule.batches
    ]
    return joined(problem, sorted(batches))

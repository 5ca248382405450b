"""The first incumbent. Where families are small, the search on their graphs proves it at once."""

from bnb.exact.budget import Budget
from bnb.exact.graphs.attempt import attempt
from bnb.exact.graphs.values import MOST_COST
from bnb.exact.incumbent import Incumbent
from bnb.exact.plan import Plan
from bnb.exact.problem import Problem
from bnb.exact.rules import GRAPHS

STEPS_PER_WORK = 16
MOST_WORK = 400_000  # a few hundredths of a second with the last dive, which no clock can stop


def first_incumbent(problem: Problem, budget: Budget, work: int = MOST_WORK) -> Incumbent:
    if not problem.rules & GRAPHS or budget.due():
        return Incumbent.quick(problem)
    steps = min(work, MOST_WORK) * STEPS_PER_WORK
    try:
        found = attempt(problem, MOST_COST, budget.nodes_left(), steps)
    except MemoryError:
        return Incumbent.quick(problem)
    budget.nodes += found.nodes
    budget.work += found.steps // STEPS_PER_WORK
    if not found.batches:
        return Incumbent.quick(problem)

    start, family, finish = found.plan.tolist()
    plan = Plan(start[: found.batches], family[: found.batches], finish[: len(problem.volume)])
    if found.bound == found.cost:
        return Incumbent(problem, plan, found.cost, found.bound)
    incumbent = Incumbent.quick(problem)
    incumbent.offer(plan)
    incumbent.raise_bound(found.bound)
    return incumbent

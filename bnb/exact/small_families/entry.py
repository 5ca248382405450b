"""The first incumbent. Where families are small, the search on their graphs proves it at once."""

from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.problem.plans import Plan, Solution, carry_out
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import GRAPHS
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.small_families.main_loop import search_graphs
from bnb.exact.small_families.values import MOST_COST

STEPS_PER_WORK = 16
MOST_WORK = 400_000  # up to a tenth of a second with the last search; no clock can stop it


def first_incumbent(problem: Problem, budget: Budget, work: int = MOST_WORK) -> Incumbent[Solution]:
    if not problem.rules & GRAPHS or budget.due():
        return greedy_incumbent(problem)
    steps = min(work, MOST_WORK) * STEPS_PER_WORK
    try:
        found = search_graphs(problem, MOST_COST, budget.nodes_left(), steps)
    except MemoryError:
        return greedy_incumbent(problem)
    budget.nodes += found.nodes
    budget.work += found.steps // STEPS_PER_WORK
    if not found.batches:
        return greedy_incumbent(problem)

    start, family, finish = found.plan.tolist()
    plan = Plan(start[: found.batches], family[: found.batches], finish[: len(problem.volume)])
    if found.bound == found.cost:
        return Incumbent(Solution(problem, plan, found.cost), found.bound)
    incumbent = greedy_incumbent(problem)
    incumbent.offer(carry_out(problem, plan))
    incumbent.raise_bound(found.bound)
    return incumbent

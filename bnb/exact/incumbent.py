"""The best schedule and the best bound so far."""

from functools import cached_property

from bnb.exact.plan import Plan, Portions, cost_of, finishes, pour
from bnb.exact.problem import Problem
from bnb.exact.quick import fluid_bound, greedy, lone_bound


class Incumbent:
    """It holds a schedule and a valid bound from the moment that it exists."""

    def __init__(self, problem: Problem, plan: Plan, cost: int, bound: int) -> None:
        self.problem, self.plan, self.cost, self.bound = problem, plan, cost, bound

    @classmethod
    def quick(cls, problem: Problem) -> "Incumbent":
        plan, bound = greedy(problem), max(fluid_bound(problem), lone_bound(problem))
        return cls(problem, plan, cost_of(problem, plan), bound)

    @cached_property
    def portions(self) -> Portions:
        return pour(self.problem, self.plan)

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    def offer(self, plan: Plan) -> None:
        # Pouring can finish a job before its plan demands.
        portions = pour(self.problem, plan)
        plan = plan._replace(finish=finishes(self.problem, portions))
        cost = cost_of(self.problem, plan)
        if cost < self.cost:
            self.plan, self.portions, self.cost = plan, portions, cost

    def raise_bound(self, bound: int) -> None:
        """Record that no schedule better than the incumbent costs less than `bound`."""
        self.bound = max(self.bound, min(bound, self.cost))

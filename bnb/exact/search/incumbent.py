"""The best solution and the best bound so far."""

from copy import copy
from typing import Generic, Protocol, Self, TypeVar


class HasCost(Protocol):
    @property
    def cost(self) -> int: ...


Kept = TypeVar("Kept", bound=HasCost)


class Incumbent(Generic[Kept]):
    """It holds a solution and a valid bound from the moment that it exists."""

    _whole: "Incumbent[Kept] | None" = None

    def __init__(self, solution: Kept, bound: int) -> None:
        self.solution, self.cost, self.bound = solution, solution.cost, bound

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    def offer(self, solution: Kept) -> None:
        if solution.cost < self.cost:
            self.solution, self.cost = solution, solution.cost
            if self._whole:
                self._whole.offer(solution)

    def for_case(self) -> Self:
        """A copy that passes its solutions on at once, but keeps its bounds to itself."""
        own = copy(self)
        own._whole = self
        return own

    def raise_bound(self, bound: int) -> None:
        """Record that no solution better than the incumbent costs less than `bound`."""
        self.bound = max(self.bound, min(bound, self.cost))

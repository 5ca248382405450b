"""What a user's `build(instance)` returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from instances import Schedule

if TYPE_CHECKING:
    import pulp


@dataclass(frozen=True)
class Formulation:
    """A PuLP problem whose objective is the instance's, and the way to read a schedule from it.

    `schedule(value)` gets a function that gives the value of a variable or an expression, with
    integer variables rounded. `start(schedule)` is the way back, for a warm start: it gives each
    variable's value, and may leave out zeros.
    """

    problem: "pulp.LpProblem"
    schedule: Callable[[Callable[[Any], float]], Schedule]
    start: Callable[[Schedule], Mapping["pulp.LpVariable", float] | None] | None = None

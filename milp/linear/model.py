"""What the PuLP models have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, Self

import pulp

from instances import Control, Schedule
from milp.claims.plan import Plan
from milp.claims.progress import on_the_clock
from milp.data import Data

Rows = Iterator[tuple[tuple[int, ...], pulp.LpConstraint]]  # each with the indices that name it
Values = Mapping[pulp.LpVariable, float]


class Fault(Exception):
    """A user's model is wrong, as the message says. `schedule` is one that it should not allow."""

    def __init__(self, message: str, schedule: Schedule | None = None) -> None:
        super().__init__(message)
        self.schedule = schedule


class Size(NamedTuple):
    variables: int
    integers: int
    rows: int
    nonzeros: int


def name_of(stem: str, *indices: int) -> str:
    """Names come from numbers alone: users' ids can collide once a file format has cleaned them."""
    return "_".join([stem, *map(str, indices)])


def weighted_sum(terms: Iterable[tuple[pulp.LpVariable, int]]) -> pulp.LpAffineExpression:
    """Far quicker than `lpSum` of products. PuLP 4 moved this constructor to `from_list`."""
    build = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    return build(list(terms))


class LinearModel(ABC):
    """A PuLP problem, and the way between its variables and a plan."""

    def __init__(self, name: str, data: Data) -> None:
        self.data = data
        self.problem = pulp.LpProblem(name, pulp.LpMinimize)
        self.rows: dict[str, list[pulp.LpConstraint]] = {}  # by the function that made them
        self.caveat: str | None = None  # why the model's optimum may not be the problem's
        self.notes: list[str] = []  # for the run's message

    def constrain(
        self, constraints: Iterable[Callable[[Self], Rows]], control: Control | None
    ) -> None:
        for constraint in constraints:
            self.add_rows(constraint.__name__, constraint(self), control)

    def add_rows(self, name: str, rows: Rows, control: Control | None) -> None:
        added = self.rows[name] = []
        for indices, row in on_the_clock(rows, control):
            self.problem.add(row, name_of(name, *indices))
            added.append(row)

    @property
    def size(self) -> Size:
        variables, rows = self.problem.variables(), self.problem.constraints()
        integers = sum(variable.cat == pulp.LpInteger for variable in variables)
        return Size(len(variables), integers, len(rows), sum(map(len, rows)))

    @abstractmethod
    def plan(self, values: Values) -> Plan | None:
        """The plan that a solution describes, or None if its batches cannot hold the jobs."""

    @abstractmethod
    def values(self, plan: Plan) -> Values | None:
        """The solution that describes a plan, zeros left out. None if the model has no room."""

    def audit(self, values: Values, bound: int | None, best: Plan | None) -> None:  # noqa: B027
        """Raise `Fault` if the engine's last solution and bound show the model to be wrong."""

"""A PuLP problem as the arrays that engines take, and whether floats can be trusted with it."""

from collections.abc import Iterator
from copy import copy
from itertools import pairwise
from math import inf
from typing import Self

import numpy as np
import pulp
from numpy.typing import ArrayLike, NDArray

from instances import Control
from milp.claims.limits import refuse_large_number, unsafe_number
from milp.claims.progress import on_the_clock
from milp.engines import Engine
from milp.linear.model import Values

Vector = NDArray[np.float64]

MAX_COEFFICIENT = 10**14  # HiGHS rejects a matrix with an entry of 1e15
MAX_COST = 10**19  # and the engines take a cost of 1e20 as infinite
SAFE_SIDE = 10**9  # up to here, a row's rounding error is below a tolerance of 1e-7
SAFE_CONSTANT = 10**11  # which is taken off the objective, and must not swamp it

_SENSES = {pulp.LpConstraintLE: "L", pulp.LpConstraintEQ: "E", pulp.LpConstraintGE: "G"}
_TOLERANCE = 1e-4


class Matrix:
    """Row `k` has the `entries` from `starts[k]` to `starts[k + 1]`, in the columns `indices`."""

    def __init__(self, problem: pulp.LpProblem, control: Control | None = None) -> None:
        self.columns = columns = sorted(problem.variables(), key=str)  # PuLP 4 does not sort them
        self.lower = np.array([-inf if c.lowBound is None else c.lowBound for c in columns], float)
        self.upper = np.array([inf if c.upBound is None else c.upBound for c in columns], float)
        self.integer = np.array([column.cat == pulp.LpInteger for column in columns], bool)
        costs = dict(problem.objective.items())
        self.costs = np.array([costs.get(column, 0) for column in columns], float)
        self.constant: float = problem.objective.constant

        rows = problem.constraints()
        place = {variable: i for i, variable in enumerate(columns)}
        starts, indices, entries = [0], [], []
        for row in on_the_clock(rows, control):
            indices += [place[variable] for variable in row.keys()]  # noqa: SIM118
            entries += row.values()
            starts.append(len(indices))
        self.starts, self.indices = np.array(starts, np.int32), np.array(indices, np.int32)
        self.entries = np.array(entries, float)
        self.senses = np.array([_SENSES[row.sense] for row in rows], str)
        self.sides = np.array([-row.constant for row in rows], float)

    @property
    def size(self) -> dict[str, int]:
        return {
            "rows": len(self.sides),
            "columns": len(self.columns),
            "integers": int(self.integer.sum()),
            "nonzeros": int(np.count_nonzero(self.entries)),
        }

    def refuse_large_numbers(self, engine: Engine) -> None:
        refuse_large_number(engine.name, _largest(self.entries), MAX_COEFFICIENT)
        refuse_large_number(engine.name, _largest(self.costs), MAX_COST)

    def caveat(self, engine: Engine) -> str | None:
        """Why the engine's word cannot be taken on this matrix, if it cannot."""
        # A side that its row cannot reach, such as a vast capacity, counts as what the row can.
        extent = np.maximum(np.abs(self.lower), np.abs(self.upper)).clip(max=1e20)
        reach = self._row_sums(np.abs(self.entries) * extent[self.indices])
        sides = np.concatenate([np.minimum(np.abs(self.sides), reach), self.lower, self.upper])
        for what, number, safe in (
            ("a coefficient", _largest(self.entries), engine.safe_coefficient),
            ("a cost", _largest(self.costs), engine.safe_cost),
            ("a right-hand side or bound", _largest(sides[np.abs(sides) < 1e20]), SAFE_SIDE),
            ("a constant", int(abs(self.constant)), SAFE_CONSTANT),
        ):
            if caveat := unsafe_number(engine.name, what, number, safe):
                return caveat
        # A row that is divided by its large coefficient is no safer for it.
        least = np.abs(self.entries[self.entries != 0]).min(initial=1)
        if least * engine.safe_coefficient < 1:
            return (
                f"a coefficient of {least:.2g} is numerically unsafe in {engine.name} "
                f"(under 1 / {engine.safe_coefficient:,})"
            )
        return None

    def relaxed(self) -> Self:
        relaxed = copy(self)
        relaxed.integer = np.zeros_like(self.integer)
        return relaxed

    def without_costs(self) -> Self:
        free = copy(self)
        free.costs = np.zeros_like(self.costs)
        return free

    def by_column(self, infinity: float) -> Iterator[tuple[float, float, float, bool]]:
        """Each column's cost, its bounds, and whether it is an integer."""
        lower, upper = (bounds.clip(-infinity, infinity) for bounds in (self.lower, self.upper))
        arrays = (self.costs, lower, upper, self.integer)
        return zip(*(array.tolist() for array in arrays), strict=True)

    def by_row(self, control: Control) -> Iterator[tuple[list[int], list[float], str, float]]:
        """Each row's columns and entries, its sense (L, E or G), and its right-hand side."""
        indices, entries = self.indices.tolist(), self.entries.tolist()
        spans = pairwise(self.starts.tolist())
        rows = zip(spans, self.senses.tolist(), self.sides.tolist(), strict=True)
        for (start, end), sense, side in on_the_clock(rows, control):
            yield indices[start:end], entries[start:end], sense, side

    def row_bounds(self) -> tuple[Vector, Vector]:
        senses, sides = self.senses, self.sides
        return np.where(senses == "L", -inf, sides), np.where(senses == "G", inf, sides)

    def rounded(self, solution: Vector) -> Vector:
        return np.where(self.integer, solution.round(), solution)

    def admits(self, solution: Vector) -> bool:
        """Whether it is a solution, even with its integers rounded."""
        x, (least, most) = self.rounded(solution), self.row_bounds()
        sums = self._row_sums(self.entries * x[self.indices])
        errors = (least - sums, sums - most, self.lower - x, x - self.upper, abs(x - solution))
        return all((error <= _TOLERANCE).all() for error in errors)

    def _row_sums(self, terms: Vector) -> Vector:
        rows = np.repeat(np.arange(len(self.sides)), np.diff(self.starts))
        return np.asarray(np.bincount(rows, terms, len(self.sides)), float)

    def objective(self, solution: Vector) -> float:
        return float(self.costs @ solution + self.constant)

    def vector(self, values: Values) -> Vector:
        return np.array([values.get(column, 0) for column in self.columns], float)

    def values(self, solution: ArrayLike) -> Values:
        return dict(zip(self.columns, np.asarray(solution).tolist(), strict=True))


def _largest(numbers: Vector) -> int:
    return int(np.abs(numbers).max(initial=0))

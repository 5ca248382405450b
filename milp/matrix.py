"""A PuLP problem as the arrays that HiGHS takes, and whether floats can be trusted with it."""

from math import inf

import highspy
import numpy as np
import pulp
from numpy.typing import ArrayLike

from instances import Control
from milp.limits import refuse_large_number, unsafe_number
from milp.linear import Values
from milp.progress import on_the_clock

# HiGHS takes a value within 1e-6 of a whole number as whole. Times a larger coefficient than
# this, the error moves a row by over half a unit, and jobs can overlap or overflow.
SAFE_COEFFICIENT = 500_000
# Up to here, a cost's rounding error (1e-16 of it) is below HiGHS's dual tolerance of 1e-7.
SAFE_COST = 10**9
MAX_COEFFICIENT = 10**14  # HiGHS rejects a matrix with an entry of 1e15
MAX_COST = 10**19  # and takes a cost of 1e20 as infinite


class Matrix:
    """The rows of a problem in compressed form."""

    def __init__(self, problem: pulp.LpProblem, control: Control | None = None) -> None:
        self.columns = sorted(problem.variables(), key=str)  # PuLP 3 sorts them, and 4 does not
        self._objective = problem.objective
        self._rows = problem.constraints()
        place = {variable: i for i, variable in enumerate(self.columns)}
        starts, indices, entries = [0], [], []
        for row in on_the_clock(self._rows, control):
            indices += [place[variable] for variable in row.keys()]  # noqa: SIM118
            entries += row.values()
            starts.append(len(indices))
        self._starts = np.array(starts, np.int32)
        self._indices = np.array(indices, np.int32)
        self._entries = np.array(entries, float)
        costs = dict(self._objective.items())
        self._costs = np.array([costs.get(column, 0) for column in self.columns], float)
        self._largest = int(np.abs(self._entries).max(initial=0))
        self._dearest = int(np.abs(self._costs).max(initial=0))
        refuse_large_number("HiGHS", self._largest, MAX_COEFFICIENT)
        refuse_large_number("HiGHS", self._dearest, MAX_COST)

    @property
    def caveat(self) -> str | None:
        """Why HiGHS's word cannot be taken on this matrix, if it cannot."""
        in_rows = unsafe_number("HiGHS", "a coefficient", self._largest, SAFE_COEFFICIENT)
        return in_rows or unsafe_number("HiGHS", "a cost", self._dearest, SAFE_COST)

    def load(self, highs: highspy.Highs, *, relaxed: bool = False) -> None:
        columns, rows = self.columns, self._rows
        status = highs.passModel(
            len(columns),
            len(rows),
            len(self._entries),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            self._objective.constant,
            self._costs,
            np.array([_or(column.lowBound, -inf) for column in columns], float),
            np.array([_or(column.upBound, inf) for column in columns], float),
            np.array([_or(row.getLb(), -inf) for row in rows], float),
            np.array([_or(row.getUb(), inf) for row in rows], float),
            self._starts,
            self._indices,
            self._entries,
            np.array([not relaxed and c.cat == pulp.LpInteger for c in columns], np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused the model")

    def values(self, solution: ArrayLike) -> Values:
        return dict(zip(self.columns, np.asarray(solution).tolist(), strict=True))


def _or(bound: float | None, default: float) -> float:
    return default if bound is None else bound

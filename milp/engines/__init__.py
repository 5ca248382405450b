"""The engines that solve a PuLP model, each behind a driver of the same name in this folder.

PuLP's own drivers are not used. At a limit they report Optimal, Infeasible or No Solution, and
they keep each engine's default gap. A driver is imported only when it is asked for.
"""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from instances import InputError

if TYPE_CHECKING:
    from milp.engines.search import Ending, Search

DEFAULT_ENGINE = "highs"
RELAXATION = "<relaxation>"  # in an engine's place: only measure the model and its LP bound

# The engines take a value within 1e-6 of a whole number as whole. Times a larger coefficient than
# this, the error moves a row by over half a unit, and jobs can overlap or overflow.
SAFE_COEFFICIENT = 500_000
# Up to here, a cost's rounding error (1e-16 of it) is below a dual tolerance of 1e-7.
SAFE_COST = 10**9


class Driver(Protocol):
    def version(self) -> str: ...

    def solve(self, search: "Search") -> "Ending": ...


class Engine(NamedTuple):
    """An engine, and the range in which its word is taken. docs/models.md has the measurements."""

    name: str
    package: str
    safe_coefficient: int = SAFE_COEFFICIENT
    safe_cost: int = SAFE_COST

    def driver(self) -> Driver:
        extra = self.name.lower()
        try:
            return cast(Driver, import_module(f"{__name__}.{extra}"))
        except ImportError as error:
            how = "" if isinstance(error, ModuleNotFoundError) else f" ({error})"
            raise InputError(
                f"the engine {self.name} is not installed{how}: run `pip install {self.package}`"
                + ("" if extra == DEFAULT_ENGINE else f', or `pip install ".[{extra}]"` in a clone')
            ) from None


ENGINES = {
    "highs": Engine("HiGHS", "highspy"),
    "scip": Engine("SCIP", "pyscipopt"),
    "cbc": Engine("CBC", '"pulp[cbc]"'),
    "gurobi": Engine("Gurobi", "gurobipy"),
    "cplex": Engine("CPLEX", "cplex"),
}


def find_engine(name: object) -> Engine:
    if (engine := ENGINES.get(str(name).lower())) is None:
        raise InputError(f"there is no engine {name!r}: choose from {', '.join(ENGINES)}")
    return engine

"""Gurobi, through gurobipy."""

from functools import cache
from math import inf
from typing import Any

import gurobipy
from gurobipy import GRB

from instances import InputError, Stop
from milp.engines.search import INTEGRALITY, Ending, Failure, Search

_REASONS: dict[int, Stop | Failure] = {
    GRB.OPTIMAL: Stop.DONE,
    GRB.TIME_LIMIT: Stop.TIME_LIMIT,
    GRB.NODE_LIMIT: Stop.NODE_LIMIT,
    GRB.ITERATION_LIMIT: Stop.ITERATION_LIMIT,
    GRB.MEM_LIMIT: Stop.MEMORY_LIMIT,
    GRB.INTERRUPTED: Stop.INTERRUPTED,
    GRB.INFEASIBLE: Failure.INFEASIBLE,
    GRB.UNBOUNDED: Failure.UNBOUNDED,
    GRB.INF_OR_UNBD: Failure.EITHER,
}
_SENSES = {"L": GRB.LESS_EQUAL, "E": GRB.EQUAL, "G": GRB.GREATER_EQUAL}


def version() -> str:
    _environment()  # so that a missing licence is refused before any run
    return ".".join(map(str, gurobipy.gurobi.version()))


def solve(search: Search) -> Ending:
    with gurobipy.Model(env=_environment()) as model:
        _configure(model, search)
        columns = _load(model, search)

        def on_event(_: object, where: int) -> None:
            if where == GRB.Callback.MIPSOL:
                search.found(model.cbGetSolution(columns))
            elif where == GRB.Callback.MIP:
                search.raise_bound(model.cbGet(GRB.Callback.MIP_OBJBND))

        model.setParam("TimeLimit", search.begin())
        try:
            with search.interruptible(model.terminate):
                model.optimize(on_event)
        except gurobipy.GurobiError as error:
            if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                search.refuse_for_licence("Gurobi")
            if error.errno == GRB.Error.OUT_OF_MEMORY:
                raise MemoryError from None
            raise
        is_solved_lp = model.Status == GRB.OPTIMAL and not model.IsMIP
        bound = getattr(model, "ObjBound", -inf) if model.IsMIP else -inf
        return Ending(
            _REASONS.get(model.Status, Failure.ERROR),
            str(model.Status),
            model.getAttr("X", columns) if model.SolCount else None,
            model.ObjVal if is_solved_lp else bound,
            int(model.NodeCount),
            int(model.IterCount),
        )


@cache
def _environment() -> Any:
    try:
        return gurobipy.Env(params={"OutputFlag": 0})
    except gurobipy.GurobiError as error:
        raise InputError(f"Gurobi does not start: {error}") from None


def _configure(model: Any, search: Search) -> None:
    control = search.control
    parameters = {
        "MIPGap": 0,
        "MIPGapAbs": 0,
        "IntFeasTol": INTEGRALITY,
        "NodeLimit": control.node_limit,
        "IterationLimit": control.iteration_limit,
        "Presolve": -1 if search.presolve else 0,
        "Seed": control.seed % GRB.MAXINT,
        "Threads": control.threads,
        **search.parameters,
    }
    for name, value in parameters.items():
        if value is not None:
            model.setParam(name, value)


def _load(model: Any, search: Search) -> list[Any]:
    columns = [
        model.addVar(lower, upper, cost, GRB.INTEGER if integer else GRB.CONTINUOUS)
        for cost, lower, upper, integer in search.matrix.by_column(infinity=GRB.INFINITY)
    ]
    for indices, entries, sense, side in search.matrix.by_row(search.control):
        row = gurobipy.LinExpr(entries, [columns[i] for i in indices])
        model.addLConstr(row, _SENSES[sense], side)
    model.update()
    if search.start is not None:
        model.setAttr("Start", columns, search.start.tolist())
    return columns

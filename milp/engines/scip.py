"""SCIP, through PySCIPOpt."""

from typing import Any

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Expr, ExprCons
from pyscipopt.scip import Term

from instances import Stop
from milp.engines.search import MAX_INT, Ending, Failure, Search

_REASONS: dict[str, Stop | Failure] = {
    "optimal": Stop.DONE,
    "timelimit": Stop.TIME_LIMIT,
    "totalnodelimit": Stop.NODE_LIMIT,
    "memlimit": Stop.MEMORY_LIMIT,
    "userinterrupt": Stop.INTERRUPTED,
    "infeasible": Failure.INFEASIBLE,
    "unbounded": Failure.UNBOUNDED,
    "inforunbd": Failure.EITHER,
}
# Not DUALBOUNDIMPROVED: it fires as an unfinished tree is freed, with the incumbent as the bound.
_EVENTS = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.LPEVENT, SCIP_EVENTTYPE.NODESOLVED]


def version() -> str:
    scip = pyscipopt.Model()
    release = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return f"{release} (pyscipopt {pyscipopt.__version__})"


def solve(search: Search) -> Ending:
    scip = _configured(search)
    try:
        columns = _load(scip, search)

        def best() -> list[float]:
            solution = scip.getBestSol()
            return [solution[column] for column in columns]

        def on_event(_: object, event: Any) -> None:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                search.found(best())
            else:
                search.raise_bound(scip.getDualbound())
                search.count(scip.getNLPIterations())
            if search.stop is not None:
                scip.interruptSolve()

        scip.attachEventHandlerCallback(on_event, _EVENTS)
        scip.setParam("limits/time", search.begin())
        with search.interruptible(scip.interruptSolve):
            scip.optimizeNogil()
        has_searched = scip.getStage() >= pyscipopt.SCIP_STAGE.SOLVING
        return Ending(
            _REASONS.get(scip.getStatus(), Failure.ERROR),
            scip.getStatus(),
            best() if scip.getNSols() else None,
            scip.getDualbound(),
            scip.getNTotalNodes(),
            scip.getNLPIterations() if has_searched else 0,
        )
    finally:
        scip.free()  # it and its event handler refer to each other, and would linger


def _configured(search: Search) -> Any:
    scip, control = pyscipopt.Model(), search.control
    scip.hideOutput()
    if not search.presolve:
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
    nodes = -1 if control.node_limit is None else min(control.node_limit, 2**63 - 1)
    scip.setParams(
        {
            # With this rule and its rounding cuts, SCIP 10.0 has cut off optima of a valid model.
            "constraints/linear/dualpresolving": False,
            "limits/gap": 0.0,
            "limits/absgap": 0.0,
            "limits/totalnodes": nodes,  # `limits/nodes` counts afresh after a restart
            "misc/catchctrlc": False,
            "randomization/randomseedshift": control.seed % MAX_INT,
            **search.parameters,
        }
    )
    if control.threads > 1:
        search.notes.append(f"SCIP searches on one thread, not {control.threads}")
    return scip


def _load(scip: Any, search: Search) -> list[Any]:
    matrix = search.matrix
    columns = [
        scip.addVar(vtype="I" if integer else "C", lb=lower, ub=upper, obj=cost)
        for cost, lower, upper, integer in matrix.by_column(infinity=scip.infinity())
    ]
    terms = list(map(Term, columns))
    for indices, entries, sense, side in matrix.by_row(search.control):
        row = Expr({terms[i]: entry for i, entry in zip(indices, entries, strict=True)})
        scip.addCons(ExprCons(row, None if sense == "L" else side, None if sense == "G" else side))
    if search.start is not None:
        solution = scip.createSol()
        for column, value in zip(columns, search.start.tolist(), strict=True):
            solution[column] = value
        scip.addSol(solution)
    return columns

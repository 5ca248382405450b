"""CPLEX, through its own Python package."""

from math import inf
from operator import attrgetter
from typing import Any

import cplex
from cplex.callbacks import MIPInfoCallback
from cplex.exceptions import CplexSolverError, error_codes

from instances import InputError, Stop
from milp.engines.search import INTEGRALITY, Ending, Failure, Search

_REASONS: dict[str, Stop | Failure] = {  # by the status, less "_feasible" or "_infeasible"
    "MIP_optimal": Stop.DONE,
    "optimal_tolerance": Stop.DONE,  # which is zero
    "MIP_time_limit": Stop.TIME_LIMIT,
    "node_limit": Stop.NODE_LIMIT,
    "mem_limit": Stop.MEMORY_LIMIT,
    "MIP_abort": Stop.INTERRUPTED,
    "MIP_infeasible": Failure.INFEASIBLE,
    "MIP_unbounded": Failure.UNBOUNDED,
    "MIP_infeasible_or_unbounded": Failure.EITHER,
}
_SEEDS = 2_100_000_000


class _Watcher(MIPInfoCallback):  # type: ignore[misc]
    """An informational callback: any other kind would change how CPLEX searches."""

    search: Search
    best = inf

    def __call__(self) -> None:
        if self.has_incumbent() and self.get_incumbent_objective_value() < self.best:
            self.best = self.get_incumbent_objective_value()
            self.search.found(self.get_incumbent_values())
        self.search.raise_bound(min(self.get_best_objective_value(), self.best))
        self.search.count(self.get_num_iterations())
        if self.search.stop is not None:
            self.abort()


def version() -> str:
    return str(cplex.__version__)


def solve(search: Search) -> Ending:
    with cplex.Cplex() as model:
        _configure(model, search)
        _load(model, search)
        model.register_callback(_Watcher).search = search
        model.parameters.timelimit.set(search.begin())
        try:
            with search.interruptible(model.use_aborter(cplex.Aborter()).abort):
                model.solve()
        except CplexSolverError as error:
            if error.args[2] == error_codes.CPXERR_RESTRICTED_VERSION:
                search.refuse_for_licence("CPLEX")
            if error.args[2] == error_codes.CPXERR_NO_MEMORY:
                raise MemoryError from None
            if error.args[2] == error_codes.CPXERR_INT_TOO_BIG:
                raise InputError(f"the numbers are too large for CPLEX: {error}") from None
            raise
        solution = model.solution
        status = solution.status[solution.get_status()]
        stem = status.removesuffix("_feasible").removesuffix("_infeasible")
        reason = _REASONS.get(status) or _REASONS.get(stem, Failure.ERROR)
        if isinstance(reason, Failure):
            return Ending(reason, solution.get_status_string())
        is_closed = status == "MIP_optimal"  # then its bound can lag behind the last cutoff
        return Ending(
            reason,
            solution.get_status_string(),
            solution.get_values() if solution.is_primal_feasible() else None,
            solution.get_objective_value() if is_closed else solution.MIP.get_best_objective(),
            solution.progress.get_num_nodes_processed(),
            solution.progress.get_num_iterations(),
        )


def _configure(model: Any, search: Search) -> None:
    for stream in ("log", "results", "warning", "error"):
        getattr(model, f"set_{stream}_stream")(None)
    parameters, control = model.parameters, search.control
    parameters.mip.tolerances.mipgap.set(0)
    parameters.mip.tolerances.absmipgap.set(0)
    parameters.mip.tolerances.integrality.set(INTEGRALITY)
    parameters.preprocessing.presolve.set(int(search.presolve))
    parameters.randomseed.set((parameters.randomseed.default() + control.seed) % _SEEDS)
    parameters.threads.set(control.threads)
    if control.node_limit is not None:
        parameters.mip.limits.nodes.set(min(control.node_limit, parameters.mip.limits.nodes.max()))
    for name, value in search.parameters.items():
        attrgetter(name)(parameters).set(value)


def _load(model: Any, search: Search) -> None:
    costs, lower, upper, integer = zip(*search.matrix.by_column(cplex.infinity), strict=True)
    types = "".join("I" if each else "C" for each in integer)  # with types, even an LP is a MIP
    model.variables.add(obj=costs, lb=lower, ub=upper, types=types)
    rows = [[indices, entries] for indices, entries, _, _ in search.matrix.by_row(search.control)]
    senses, sides = "".join(search.matrix.senses), search.matrix.sides.tolist()
    model.linear_constraints.add(lin_expr=rows, senses=senses, rhs=sides)
    if search.start is not None:
        start = [list(range(len(costs))), search.start.tolist()]
        model.MIP_starts.add(start, model.MIP_starts.effort_level.check_feasibility)

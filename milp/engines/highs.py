"""HiGHS, through highspy."""

import re
from math import inf

import highspy
import numpy as np
from highspy import HighsCallbackEvent, HighsModelStatus, HighsStatus

from instances import InputError, Stop
from milp.engines.search import MAX_INT, Ending, Failure, Parameter, Search

_REASONS: dict[HighsModelStatus, Stop | Failure] = {
    HighsModelStatus.kOptimal: Stop.DONE,
    HighsModelStatus.kTimeLimit: Stop.TIME_LIMIT,
    HighsModelStatus.kSolutionLimit: Stop.NODE_LIMIT,
    HighsModelStatus.kMemoryLimit: Stop.MEMORY_LIMIT,
    HighsModelStatus.kInterrupt: Stop.INTERRUPTED,
    HighsModelStatus.kInfeasible: Failure.INFEASIBLE,
    HighsModelStatus.kUnbounded: Failure.UNBOUNDED,
    HighsModelStatus.kUnboundedOrInfeasible: Failure.EITHER,
}
# A line of the search log ends with the iteration count and the time: "1042k  88.0s".
_LOG_LINE = re.compile(r"%.*\s(\d+)([km]?)\s+[\d.]+s$")


def version() -> str:
    return highspy.Highs().version()  # type: ignore[no-untyped-call]


def solve(search: Search) -> Ending:
    highs = _configured(search)
    _load(highs, search)

    def check(event: HighsCallbackEvent) -> None:
        search.raise_bound(event.data_out.mip_dual_bound)
        if search.stop is not None:
            event.interrupt()

    highs.cbMipImprovingSolution.subscribe(lambda event: search.found(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(check)
    # HiGHS ignores `simplex_iteration_limit` for a MIP.
    highs.cbLogging.subscribe(lambda event: search.count(iterations_in(event.message) or 0))
    highs.setOptionValue("time_limit", search.begin())
    # The scheduler keeps the thread count of its first solve, and refuses any other.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)
        highs.clearCallbacks()  # type: ignore[no-untyped-call]
        highs.disableCallbacks()  # type: ignore[no-untyped-call]

    status, info = highs.getModelStatus(), highs.getInfo()
    reason = _REASONS.get(status, Failure.ERROR)
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    bound = info.mip_dual_bound
    if not search.matrix.integer.any():
        bound = info.objective_function_value if reason is Stop.DONE else -inf
    return Ending(
        reason,
        highs.modelStatusToString(status),
        highs.getSolution().col_value if found else None,
        bound,
        max(0, info.mip_node_count),
        max(0, info.simplex_iteration_count),
    )


def iterations_in(log_line: str) -> int | None:
    """The simplex iterations so far. No callback of a MIP gets the count; only the log has it."""
    match = _LOG_LINE.search(log_line)
    return None if match is None else int(match[1]) * {"": 1, "k": 10**3, "m": 10**6}[match[2]]


def _configured(search: Search) -> highspy.Highs:
    highs, control = highspy.Highs(), search.control  # type: ignore[no-untyped-call]
    nodes = MAX_INT if control.node_limit is None else control.node_limit
    options: dict[str, Parameter] = {
        "log_to_console": False,
        "output_flag": control.iteration_limit is not None,
        "mip_min_logging_interval": 0.0,
        "mip_rel_gap": 0.0,  # the default, 1e-4, calls a near miss optimal
        "mip_abs_gap": 0.0,
        "mip_heuristic_run_feasibility_jump": False,  # on a small model, most of the solve time
        "mip_max_nodes": min(nodes, MAX_INT),
        "presolve": "on" if search.presolve else "off",
        "random_seed": control.seed % MAX_INT,
        "threads": control.threads,
        **search.parameters,
    }
    for name, value in options.items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise InputError(f"HiGHS does not accept {value!r} for {name}")
    return highs


def _load(highs: highspy.Highs, search: Search) -> None:
    matrix = search.matrix
    status = highs.passModel(
        len(matrix.columns),
        len(matrix.sides),
        len(matrix.entries),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        matrix.costs,
        matrix.lower,
        matrix.upper,
        *matrix.row_bounds(),
        matrix.starts,
        matrix.indices,
        matrix.entries,
        matrix.integer.astype(np.int32),
    )
    if status == HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    if search.start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = search.start.tolist()
        if highs.setSolution(solution) != HighsStatus.kOk:
            raise RuntimeError("HiGHS refused the starting solution")

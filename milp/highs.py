"""Solve a PuLP model with HiGHS.

PuLP's own driver is not used. It reports Optimal after a time limit, fails on a node limit,
and ignores warm starts and misspelt options.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

import highspy
import numpy as np
from highspy import HighsCallbackEvent, HighsModelStatus, HighsStatus
from numpy.typing import ArrayLike

from instances import Claim, Control, InputError, Stop
from milp.linear import LinearModel, Values
from milp.matrix import Matrix
from milp.progress import Progress, Stopped
from milp.supervisor import Supervisor

Parameter = bool | int | float | str

_MAX_INT = 2**31 - 1
_STOPS = {
    HighsModelStatus.kOptimal: Stop.DONE,
    HighsModelStatus.kTimeLimit: Stop.TIME_LIMIT,
    HighsModelStatus.kSolutionLimit: Stop.NODE_LIMIT,
    HighsModelStatus.kMemoryLimit: Stop.MEMORY_LIMIT,
}
_INFEASIBLE = (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)
# A line of the search log ends with the iteration count and the time: "1042k  88.0s".
_LOG_LINE = re.compile(r"%.*\s(\d+)([km]?)\s+[\d.]+s$")


@dataclass(frozen=True)
class Outcome:
    claim: Claim
    values: Values | None = None  # HiGHS's own best solution, which need not be a valid schedule


def run(
    model: LinearModel,
    progress: Progress,
    *,
    presolve: bool = True,
    parameters: Mapping[str, Parameter] | None = None,
) -> Outcome:
    """Search within the limits of `progress.control`, starting from its best plan."""
    highs = _configured(progress.control, presolve, parameters or {})
    try:
        matrix = Matrix(model.problem, progress.control)
    except Stopped as stopped:
        return Outcome(progress.claim(stopped.stop))
    progress.distrust(model.caveat or matrix.caveat)
    matrix.load(highs)
    return _Search(highs, model, matrix, progress).run()


def relaxation(model: LinearModel, time_limit: float = inf) -> float | None:
    """The optimum of the LP relaxation in the instance's units; None if it was not reached."""
    control = Control(time_limit=time_limit)
    highs = _configured(control, True, {})
    Matrix(model.problem).load(highs, relaxed=True)
    _solve(highs, control)
    if highs.getModelStatus() != HighsModelStatus.kOptimal:
        return None
    return highs.getObjectiveValue() * model.data.cost_unit


def iterations_in(log_line: str) -> int | None:
    """The simplex iterations so far. No callback of a MIP gets the count; only the log has it."""
    match = _LOG_LINE.search(log_line)
    return None if match is None else int(match[1]) * {"": 1, "k": 10**3, "m": 10**6}[match[2]]


def _configured(
    control: Control, presolve: bool, parameters: Mapping[str, Parameter]
) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    nodes = _MAX_INT if control.node_limit is None else control.node_limit
    options: dict[str, Parameter] = {
        "log_to_console": False,
        "output_flag": control.iteration_limit is not None,
        "mip_min_logging_interval": 0.0,
        "mip_rel_gap": 0.0,  # the default, 1e-4, calls a near miss optimal
        "mip_abs_gap": 0.0,
        "mip_heuristic_run_feasibility_jump": False,  # on a small model, most of the solve time
        "mip_max_nodes": min(nodes, _MAX_INT),
        "presolve": "on" if presolve else "off",
        "random_seed": control.seed % _MAX_INT,
        "threads": control.threads,
        **parameters,
    }
    for name, value in options.items():
        if highs.setOptionValue(name, value) != HighsStatus.kOk:
            raise InputError(f"HiGHS does not accept {value!r} for {name}")
    return highs


def _solve(highs: highspy.Highs, control: Control) -> None:
    highs.setOptionValue("time_limit", control.remaining())
    # The scheduler keeps the thread count of its first solve, and refuses any other.
    highspy.Highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highspy.Highs.resetGlobalScheduler(True)


class _Search:
    """One run of HiGHS. The `_on` methods are called in its thread."""

    def __init__(
        self, highs: highspy.Highs, model: LinearModel, matrix: Matrix, progress: Progress
    ) -> None:
        self.highs, self.model, self.matrix, self.progress = highs, model, matrix, progress
        self.control = progress.control
        self.supervisor = Supervisor(self.control)
        self.stop: Stop | None = None
        self.bound = -inf

    def run(self) -> Outcome:
        highs = self.highs
        if self.progress.best is not None:
            self._start_from(self.model.values(self.progress.best))
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_check)
        highs.cbLogging.subscribe(self._on_log)
        try:
            self.supervisor.run(lambda: _solve(highs, self.control), self._ask_to_stop)
        finally:
            highs.clearCallbacks()  # type: ignore[no-untyped-call]
            highs.disableCallbacks()  # type: ignore[no-untyped-call]
        values = None
        if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            values = self.matrix.values(highs.getSolution().col_value)
            self.progress.offer(self.model.plan(values))
        return Outcome(self._claim(found=values is not None), values)

    def _start_from(self, values: Values | None) -> None:
        if values is not None:
            solution = highspy.HighsSolution()
            solution.col_value = [values.get(column, 0) for column in self.matrix.columns]
            if self.highs.setSolution(solution) != HighsStatus.kOk:
                raise RuntimeError("HiGHS refused the starting solution")

    def _ask_to_stop(self) -> None:
        self.stop = self.stop or self.control.due() or Stop.INTERRUPTED

    def _on_solution(self, event: HighsCallbackEvent) -> None:
        # HiGHS reuses the array, so it is copied.
        self.supervisor.post(self._offer, np.array(event.data_out.mip_solution))

    def _offer(self, solution: ArrayLike) -> None:
        self.progress.offer(self.model.plan(self.matrix.values(solution)))

    def _on_check(self, event: HighsCallbackEvent) -> None:
        if event.data_out.mip_dual_bound > self.bound:
            self.bound = event.data_out.mip_dual_bound
            self.supervisor.post(self.progress.raise_bound, self.bound)
        if self.stop is not None:
            event.interrupt()

    def _on_log(self, event: HighsCallbackEvent) -> None:
        # HiGHS ignores `simplex_iteration_limit` for a MIP.
        count, limit = iterations_in(event.message), self.control.iteration_limit
        if count is not None and limit is not None and count >= limit:
            self.stop = self.stop or Stop.ITERATION_LIMIT

    def _claim(self, found: bool) -> Claim:
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        said = f"HiGHS ended with the status {self.highs.modelStatusToString(status)!r}"
        stop = self.stop if status == HighsModelStatus.kInterrupt else _STOPS.get(status)
        if stop is None:
            return self.progress.failure(said, infeasible=status in _INFEASIBLE)
        if stop is not Stop.MEMORY_LIMIT:
            self.progress.raise_bound(info.mip_dual_bound)
        measures: dict[str, float] = {"iterations": max(0, info.simplex_iteration_count)}
        if found:
            measures["model_objective"] = info.objective_function_value * self.model.data.cost_unit
        return self.progress.claim(stop, nodes=max(0, info.mip_node_count), measures=measures)

"""Solve the constraint model with CP-SAT."""

from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model

from instances import Claim, Control, InputError, Instance, Stop
from milp.constraint_model import ConstraintModel
from milp.data import Data
from milp.grid import refuse_large_grid
from milp.plan import longest_queue_first
from milp.progress import Progress, Stopped
from milp.supervisor import Supervisor

_MAX_INT = 2**31 - 1


def solve(
    instance: Instance,
    control: Control,
    *,
    presolve: bool = True,
    linearization_level: int = 2,
    cp_model_probing_level: int = 0,
    symmetry_level: int = 0,
) -> Claim:
    """The solver `cpsat`. The `_level` options are CP-SAT's own; none can weaken a proof."""
    solver = _configured(control)
    solver.parameters.cp_model_presolve = presolve
    for name, level, most in (
        ("linearization_level", linearization_level, 2),
        ("cp_model_probing_level", cp_model_probing_level, 3),
        ("symmetry_level", symmetry_level, 4),
    ):
        if not 0 <= level <= most:
            raise InputError(f"{name} must be from 0 to {most}, not {level}")
        setattr(solver.parameters, name, level)
    if linearization_level == 2:
        # Several workers each set their own level, and the first few would all set it lower.
        solver.parameters.extra_subsolvers.append("max_lp")

    data = Data.of(instance)
    refuse_large_grid(data)
    progress = Progress(data, control)
    progress.offer(longest_queue_first(data))
    try:
        model = ConstraintModel(data, control=control)
        if progress.best is not None:
            model.hint(progress.best)
    except Stopped as stopped:
        return progress.claim(stopped.stop)
    return search(solver, model, progress)


def _configured(control: Control) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = _workers(control)  # the default is every core
    parameters.random_seed = control.seed % _MAX_INT
    parameters.catch_sigint_signal = False  # it would keep Ctrl-C for the life of the process
    parameters.absolute_gap_limit = 0  # the gap is taken in floats, which can hide a unit
    # The linear relaxation is nearly exact, so it pays to solve all of it, and soon.
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 100_000
    parameters.max_presolve_iterations = 1
    if control.node_limit is not None:
        parameters.max_number_of_conflicts = min(control.node_limit, 2**63 - 1)
    return solver


def _workers(control: Control) -> int:
    """Several workers each count their own conflicts, and go on searching past the limit."""
    return control.threads if control.node_limit is None else 1


class _Incumbents(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: ConstraintModel, progress: Progress, supervisor: Supervisor) -> None:
        super().__init__()
        self._model, self._progress, self._supervisor = model, progress, supervisor

    def on_solution_callback(self) -> None:
        self._supervisor.post(self._offer, list(self.response_proto.solution))

    def _offer(self, solution: Sequence[int]) -> None:
        self._progress.offer(self._model.plan(solution))


def search(solver: cp_model.CpSolver, model: ConstraintModel, progress: Progress) -> Claim:
    """Search within the limits of `progress.control`."""
    control = progress.control
    progress.distrust(model.caveat)
    supervisor = Supervisor(control)
    incumbents = _Incumbents(model, progress, supervisor)
    solver.best_bound_callback = lambda bound: supervisor.post(progress.raise_bound, bound)
    solver.parameters.max_time_in_seconds = control.remaining()
    status = supervisor.run(lambda: solver.solve(model.cp, incumbents), solver.stop_search)

    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        said = f"CP-SAT ended with the status {status.name}: {solver.solution_info()}".rstrip(": ")
        return progress.failure(said, infeasible=status == cp_model.INFEASIBLE)
    response = solver.response_proto
    measures = {
        "branches": response.num_branches,
        "iterations": response.num_lp_iterations,
        "deterministic_time": response.deterministic_time,
    }
    if status != cp_model.UNKNOWN:  # after which its values and its bound are junk
        progress.offer(model.plan(list(response.solution)))
        progress.raise_bound(response.inner_objective_lower_bound)
        measures["model_objective"] = response.objective_value * model.data.cost_unit
    return progress.claim(
        Stop.DONE if status == cp_model.OPTIMAL else _limit_met(control, response.num_conflicts),
        nodes=response.num_conflicts,
        measures=measures,
        message="; ".join(_settings_not_kept(control)) or None,
    )


def _settings_not_kept(control: Control) -> Iterator[str]:
    if control.iteration_limit is not None:
        yield "CP-SAT has no iteration limit"
    if _workers(control) != control.threads:
        yield f"CP-SAT ran on one thread, not {control.threads}: only so does it keep a node limit"


def _limit_met(control: Control, conflicts: int) -> Stop:
    """CP-SAT does not say why it stopped, and stops a little early when time is running out."""
    out_of_nodes = control.node_limit is not None and conflicts >= control.node_limit
    return control.due() or (Stop.NODE_LIMIT if out_of_nodes else Stop.TIME_LIMIT)

"""Solve a constraint model with CP-SAT: the solvers `cpsat` and `cpsat-intervals`."""

from collections.abc import Iterator, Sequence

from ortools.sat.python import cp_model

from instances import Claim, Control, InputError, Instance, Stop
from milp.claims.progress import Progress, Stopped
from milp.constraint.intervals import IntervalModel
from milp.constraint.sizes import refuse_many_intervals
from milp.constraint.time_indexed import ConstraintModel, WholeConstraintModel
from milp.constraint.whole_intervals import WholeIntervalModel, refuse_many_pairs
from milp.data import Data
from milp.engines.supervisor import Supervisor
from milp.times.grid import refuse_large_grid

Model = ConstraintModel | WholeConstraintModel | IntervalModel | WholeIntervalModel
MODELS: dict[tuple[str, bool], type[Model]] = {  # by solver, and whether jobs may be split
    ("cpsat", True): ConstraintModel,
    ("cpsat", False): WholeConstraintModel,
    ("cpsat-intervals", True): IntervalModel,
    ("cpsat-intervals", False): WholeIntervalModel,
}

_MAX_INT = 2**31 - 1
_SUBSOLVERS = ("no_lp", "default_lp", "max_lp")  # CP-SAT's names for each level of linearization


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
    solver = _configured(
        control, presolve, linearization_level, cp_model_probing_level, symmetry_level
    )
    # The linear relaxation is nearly exact, so it pays to solve all of it, and soon.
    solver.parameters.add_lp_constraints_lazily = False
    solver.parameters.root_lp_iterations = 100_000
    data = Data.of(instance)
    refuse_large_grid(data)
    return _build_and_search(solver, MODELS["cpsat", data.splitting], Progress(data, control))


def solve_intervals(
    instance: Instance,
    control: Control,
    *,
    presolve: bool = True,
    linearization_level: int = 0,
    cp_model_probing_level: int = 0,
    symmetry_level: int = 0,
) -> Claim:
    """The solver `cpsat-intervals`. Its linear relaxation costs more than it prunes."""
    solver = _configured(
        control, presolve, linearization_level, cp_model_probing_level, symmetry_level
    )
    # This gives each pair of batches a literal for their order, to branch on and to learn from.
    solver.parameters.use_strong_propagation_in_disjunctive = True
    data = Data.of(instance)
    (refuse_many_intervals if data.splitting else refuse_many_pairs)(data)
    return _build_and_search(
        solver, MODELS["cpsat-intervals", data.splitting], Progress(data, control)
    )


def _build_and_search(solver: cp_model.CpSolver, build: type[Model], progress: Progress) -> Claim:
    progress.start_greedily()
    try:
        model = build(progress.data, control=progress.control)
        if progress.best is not None:
            model.hint(progress.best)
    except Stopped as stopped:
        return progress.claim(stopped.stop)
    return search(solver, model, progress)


def _configured(
    control: Control, presolve: bool, linearization: int, probing: int, symmetry: int
) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = _workers(control)  # the default is every core
    parameters.random_seed = control.seed % _MAX_INT
    parameters.catch_sigint_signal = False  # it would keep Ctrl-C for the life of the process
    parameters.absolute_gap_limit = 0  # the gap is taken in floats, which can hide a unit
    parameters.cp_model_presolve = presolve
    parameters.max_presolve_iterations = 1
    for name, level, most in (
        ("linearization_level", linearization, 2),
        ("cp_model_probing_level", probing, 3),
        ("symmetry_level", symmetry, 4),
    ):
        if not 0 <= level <= most:
            raise InputError(f"{name} must be from 0 to {most}, not {level}")
        setattr(parameters, name, level)
    # Several workers each set their own level, and the first few might all set another.
    parameters.extra_subsolvers.append(_SUBSOLVERS[linearization])
    if control.node_limit is not None:
        parameters.max_number_of_conflicts = min(control.node_limit, 2**63 - 1)
    return solver


def _workers(control: Control) -> int:
    """Several workers each count their own conflicts, and go on searching past the limit."""
    return control.threads if control.node_limit is None else 1


class _Incumbents(cp_model.CpSolverSolutionCallback):
    def __init__(self, model: Model, progress: Progress, supervisor: Supervisor) -> None:
        super().__init__()
        self._model, self._progress, self._supervisor = model, progress, supervisor

    def on_solution_callback(self) -> None:
        self._supervisor.post(self._offer, list(self.response_proto.solution))

    def _offer(self, solution: Sequence[int]) -> None:
        self._progress.offer(self._model.plan(solution))


def search(solver: cp_model.CpSolver, model: Model, progress: Progress) -> Claim:
    """Search within the limits of `progress.control`."""
    control = progress.control
    progress.distrust(model.caveat)
    supervisor = Supervisor(control)
    incumbents = _Incumbents(model, progress, supervisor)
    solver.best_bound_callback = lambda bound: supervisor.post(progress.raise_bound, bound)
    progress.measures |= {"build_seconds": control.elapsed()}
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

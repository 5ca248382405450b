"""Solve a PuLP model on any engine. The built-in models and users' own all come through here."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from math import inf

import numpy as np

from instances import Claim, Control, InputError, Stop
from milp.claims.progress import Progress, Stopped
from milp.data import Data
from milp.engines import DEFAULT_ENGINE, RELAXATION, Engine, find_engine
from milp.engines.matrix import Matrix, Vector
from milp.engines.search import INFINITE, Ending, Failure, Parameter, Search
from milp.engines.supervisor import Supervisor
from milp.linear.model import Fault, LinearModel, Values

Parameters = Mapping[str, Parameter]

_MEANINGS: dict[object, str] = {
    Failure.INFEASIBLE: "infeasible: its constraints forbid every schedule",
    Failure.UNBOUNDED: "unbounded: a variable lacks a bound, or a constraint is missing",
    Failure.EITHER: "infeasible or unbounded",
}


@dataclass(frozen=True)
class Outcome:
    claim: Claim
    values: Values | None = None  # the engine's best solution, which need not be a valid schedule


def solve(
    build: Callable[..., LinearModel],
    data: Data,
    control: Control,
    *,
    engine: str = DEFAULT_ENGINE,
    presolve: bool = True,
    greedy: bool = False,
    tuning: Mapping[str, Parameters] | None = None,
) -> Claim:
    """Solve `build(data, control=control)`; with `greedy`, from the greedy schedule.

    `tuning` has the parameters that suit this model, by engine.
    """
    progress = Progress(data, control)
    if greedy:
        progress.start_greedily()
    try:
        model = build(data, control=control)
        if engine == RELAXATION:
            return _measured(model, progress)
    except Stopped as stopped:
        return progress.claim(stopped.stop)
    except Fault as fault:
        return progress.failure(str(fault))
    parameters = (tuning or {}).get(engine.lower())
    return run(model, progress, engine=engine, presolve=presolve, parameters=parameters).claim


def run(
    model: LinearModel,
    progress: Progress,
    *,
    engine: str = DEFAULT_ENGINE,
    presolve: bool = True,
    parameters: Parameters | None = None,
) -> Outcome:
    """Search within the limits of `progress.control`, starting from its best plan."""
    try:
        return _Run(model, progress, find_engine(engine)).search(presolve, parameters or {})
    except Stopped as stopped:
        return Outcome(progress.claim(stopped.stop))
    except Fault as fault:
        claim = progress.failure(str(fault))
        if fault.schedule is not None:  # for the runner's checker to list its violations
            claim = replace(claim, schedule=fault.schedule, objective=None)
        return Outcome(claim)


def relaxation(model: LinearModel, time_limit: float = inf) -> float | None:
    """The optimum of the LP relaxation in the instance's units; None if it was not reached."""
    return _lp_bound(Matrix(model.problem), model.data, Control(time_limit=time_limit))


def _lp_bound(matrix: Matrix, data: Data, control: Control) -> float | None:
    """Always by HiGHS, so that it is one figure for all engines."""
    highs = find_engine(DEFAULT_ENGINE)
    matrix.refuse_large_numbers(highs)
    ending = highs.driver().solve(Search(matrix.relaxed(), control))
    return (ending.bound + matrix.constant) * data.cost_unit if ending.reason is Stop.DONE else None


def _measured(model: LinearModel, progress: Progress) -> Claim:
    matrix = Matrix(model.problem, progress.control)
    progress.measures |= matrix.size
    with suppress(InputError):
        if (bound := _lp_bound(matrix, model.data, progress.control)) is not None:
            progress.measures["lp_bound"] = bound
    return progress.claim(Stop.DONE)


class _Run:
    """One model on one engine. All of this happens in the caller's thread."""

    def __init__(self, model: LinearModel, progress: Progress, engine: Engine) -> None:
        self.model, self.progress, self.engine = model, progress, engine
        self.driver = engine.driver()
        self.matrix = matrix = Matrix(model.problem, progress.control)
        matrix.refuse_large_numbers(engine)
        progress.distrust(model.caveat or matrix.caveat(engine))
        progress.measures |= matrix.size
        self.supervisor = Supervisor(progress.control)

    def search(self, presolve: bool, parameters: Parameters) -> Outcome:
        matrix, progress, post = self.matrix, self.progress, self.supervisor.post
        search = Search(matrix, progress.control, presolve, parameters, self._start())
        search.on_solution = partial(post, self._offer)
        search.on_bound = partial(post, self._raise_bound)
        ending = self._drive(search)
        progress.measures |= {"build_seconds": search.build_seconds}
        if isinstance(ending.reason, Failure):
            return Outcome(self._failure(ending))

        values = None
        if ending.reason is not Stop.MEMORY_LIMIT and abs(ending.bound) < INFINITE:
            self._raise_bound(ending.bound)
        progress.measures |= {"iterations": ending.iterations}
        if ending.solution is not None:
            solution = np.asarray(ending.solution, float)
            values = matrix.values(solution)
            objective = matrix.objective(solution) * self.model.data.cost_unit
            progress.measures |= {"model_objective": objective}
            self._offer(solution)
            if progress.caveat is None and matrix.admits(solution):
                self.model.audit(values, progress.bound, progress.best)
        notes = "; ".join(dict.fromkeys([*search.notes, *self.model.notes])) or None
        return Outcome(progress.claim(ending.reason, nodes=ending.nodes, message=notes), values)

    def _drive(self, search: Search) -> Ending:
        ending = self.supervisor.run(lambda: self.driver.solve(search), search.ask_to_stop)
        if ending.reason is not Stop.INTERRUPTED:
            return ending
        if (stop := search.stop or search.control.due()) is None:
            raise KeyboardInterrupt  # which the engine has caught for itself
        return ending._replace(reason=stop)

    def _start(self) -> Vector | None:
        best = self.progress.best
        values = None if best is None else self.model.values(best)
        return None if values is None else self.matrix.vector(values)

    def _raise_bound(self, bound: float) -> None:
        self.progress.raise_bound(float(bound + self.matrix.constant))

    def _offer(self, solution: Vector) -> None:
        try:
            self.progress.offer(self.model.plan(self.matrix.values(solution)))
        except Fault as fault:
            if self.progress.caveat is None and self.matrix.admits(solution):
                raise
            if not any(note.startswith("an inexact") for note in self.model.notes):
                self.model.notes.append(f"an inexact solution was dropped. {fault}")

    def _failure(self, ending: Ending) -> Claim:
        reason = ending.reason
        said = f"{self.engine.name} ended with the status {ending.status!r}"
        if reason is not Failure.ERROR and self.progress.caveat is not None:  # which may explain it
            return self.progress.claim(Stop.DONE, message=said)
        if reason is Failure.EITHER:  # without costs, it can only be infeasible
            second = self._drive(Search(self.matrix.without_costs(), self.progress.control))
            if second.reason in (Failure.INFEASIBLE, Failure.EITHER):
                reason = Failure.INFEASIBLE
            elif second.solution is not None:
                is_bounded = _lp_bound(self.matrix, self.model.data, self.progress.control)
                reason = Failure.UNBOUNDED if is_bounded is None else Failure.ERROR
        message = f"The model is {_MEANINGS[reason]} ({said})." if reason in _MEANINGS else said
        return self.progress.failure(message, infeasible=reason is Failure.INFEASIBLE)

"""The models as files for other solvers. A file's optimum is the one that the checker sees."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import pulp

from instances import InputError, Instance
from instances.features import in_words, parse_features
from instances.formats.disk import write_bytes
from instances.problem import objective_in_words
from milp import strong
from milp.data import Data
from milp.engines import DEFAULT_ENGINE, find_engine
from milp.engines.matrix import Matrix
from milp.linear.lindo import lindo_text
from milp.linear.model import Fault, LinearModel
from milp.linear.own_model import Builder, OwnModel
from milp.slots import SlotModel
from milp.thesis import ThesisModel

PULP_SUFFIXES = (".lp", ".mps")
SUFFIXES = {
    "milp-thesis": (*PULP_SUFFIXES, ".ltx"),
    "milp": PULP_SUFFIXES,
    "milp-slots": PULP_SUFFIXES,
    "cpsat": (".pb", ".pbtxt"),
    "cpsat-intervals": (".pb", ".pbtxt"),
}

_LINEAR: dict[str, Callable[[Data], LinearModel]] = {
    "milp-thesis": ThesisModel,
    "milp": strong.build,
    "milp-slots": SlotModel,
}
_DIGITS = 12  # as many as PuLP writes


def write(
    instance: Instance, model: str | Builder, path: str | PathLike[str], *, rescale: bool = True
) -> None:
    """Write `model` in the format that the suffix of `path` names (`.ltx` is LINDO's).

    `model` is a built-in model's name, or a user's `build`. With `rescale`, a built-in one is as
    its solver has it, and a comment gives its units. Without, it has the instance's own.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if not callable(model) and model not in SUFFIXES:
        raise InputError(f"there is no model {model!r}: choose from {', '.join(SUFFIXES)}")
    name, suffixes = ("a model", PULP_SUFFIXES) if callable(model) else (model, SUFFIXES[model])
    if suffix not in suffixes:
        endings = " or ".join(suffixes)
        raise InputError(f"cannot write {name} to {path.name}: the name must end in {endings}")
    data = Data.of(instance, rescale=rescale and not callable(model))
    try:
        if callable(model):
            _refuse_undeclared(model, instance)
            content = _milp(OwnModel(data, model, lambda *_: None), suffix)
        elif model in _LINEAR:
            content = _milp(_LINEAR[model](data), suffix)
        else:
            content = _proto(data, model, suffix)
    except (Fault, pulp.PulpError) as error:
        raise InputError(str(error)) from None
    write_bytes(path, content)


def _refuse_undeclared(build: Builder, instance: Instance) -> None:
    """A model that knows nothing of a feature would be a file with a false optimum."""
    while isinstance(build, partial) and not hasattr(build, "features"):
        build = build.func
    taken = parse_features(getattr(build, "features", ())) if instance.features else ()
    if lacking := [feature for feature in instance.features if feature not in taken]:
        raise InputError(
            f"the model has not declared that it takes {in_words(lacking)}; if it does, "
            f"set its function's `features` to {[*map(str, instance.features)]}"
        )


def _milp(model: LinearModel, suffix: str) -> bytes:
    problem, data = model.problem, model.data
    objective = problem.objective * data.cost_unit
    if constant := objective.constant:  # which PuLP's files would drop
        objective += constant * (problem.add_variable("objective_constant", 1, 1) - 1)
    problem.setObjective(objective)
    matrix, engine = Matrix(problem), find_engine(DEFAULT_ENGINE)  # with the costs of the file
    matrix.refuse_large_numbers(engine)
    notes = _notes(data, matrix.caveat(engine))
    if isinstance(model, OwnModel):
        del notes[:3]  # its names and units are the user's
    _refuse_rounding(model)
    if suffix == ".ltx":
        return lindo_text(model, notes).encode()
    if suffix == ".lp":
        return _comments("\\", notes) + _written(problem.writeLP, suffix)
    return _comments("*", notes) + _written(problem.writeMPS, suffix)


def _proto(data: Data, name: str, suffix: str) -> bytes:
    from milp.cpsat import MODELS  # OR-Tools is slow to load

    model = MODELS[name, data.splitting](data)
    cp = model.cp
    cp.proto.objective.scaling_factor = data.cost_unit
    if suffix == ".pb":
        if model.caveat:
            cp.name = f"Warning: {model.caveat}"  # a binary file has no comments
        return _written(cp.export_to_file, suffix)
    return _comments("#", _notes(data, model.caveat)) + _written(cp.export_to_file, suffix)


def _notes(data: Data, caveat: str | None) -> list[str]:
    """No text of the user's goes into a file, not even into a comment."""
    return [
        "Jobs count from 1 in the instance's order, families in order of first appearance.",
        f"Time t is {data.origin} + {data.time_unit} * t in the instance.",
        f"Volume v is {data.volume_unit} * v.",
        f"The objective is the {objective_in_words(data.instance)} in the instance's own units.",
        *([_steps(data.instance)] if data.instance.units else []),
        *([f"Warning: {caveat}."] if caveat else []),
    ]


def _steps(instance: Instance) -> str:
    step = instance.terms.step
    return (
        f"Those are whole numbers. For the order book's figures, multiply a time by "
        f"{step('time')}, a volume by {step('volume')} and the objective by {step('cost')}."
    )


def _comments(mark: str, notes: list[str]) -> bytes:
    return "".join(f"{mark} {note}\n" for note in notes).encode()


def _refuse_rounding(model: LinearModel) -> None:
    problem = model.problem
    numbers = {
        bound or 0 for each in problem.variables() for bound in (each.lowBound, each.upBound)
    }
    for row in (problem.objective, *problem.constraints()):
        numbers.update(row.values(), [row.constant])
    for number in numbers:
        if abs(number) >= 10**_DIGITS and float(f"{number:.{_DIGITS}g}") != number:
            raise InputError(
                f"the model holds the number {abs(number):,.0f}, and the file would round it "
                f"to {_DIGITS} digits; use coarser units"
            )


def _written(writer: Callable[[str], object], suffix: str) -> bytes:
    """The libraries write only to a path, and leave half a file when they fail."""
    with TemporaryDirectory() as folder:
        draft = Path(folder) / f"model{suffix}"
        if writer(str(draft)) is False:
            raise InputError(f"cannot write a draft of the model in {folder}")
        return draft.read_bytes()

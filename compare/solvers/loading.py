"""Importing a solver and checking its options. Only `export` does so outside a worker process."""

import importlib
import importlib.util
import inspect
import os
import re
import sys
from collections.abc import Callable, Mapping
from functools import cache, partial, reduce
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from compare.solvers import functions, models, source_files
from compare.solvers.engines import (
    FILE_MODULE,
    Origin,
    origin_of_function,
    origin_of_program,
    python_module,
)
from compare.solvers.entry import RUNNER_OPTIONS
from compare.solvers.gate import Gate, gate_of
from compare.solvers.programs import executable
from compare.solvers.registry import (
    BUILT_IN,
    CPSAT,
    EXECUTABLE,
    HIGHS,
    MODEL,
    PICKLED,
    SOLVER_FILE,
    built_in_name,
    engine_of,
)
from instances import Control, Feature, InputError, Instance, Job
from instances.text import did_you_mean

Prepare = Callable[[Callable[[str], None], tuple[Feature, ...]], None]

_KINDS = {bool: "true or false", int: "a whole number", float: "a number"}


class Solver(NamedTuple):
    solve: Callable[..., object]
    prepare: Prepare | None
    origin: Origin
    files: list[Path]  # those that its name refers to
    imports: list[Path]  # the rest of its code
    gate: Gate = Gate()


def load_solver(target: str, search_path: list[str], is_model: bool = False) -> Solver:
    """`search_path` is searched last, so that a user's random.py cannot replace Python's."""
    name, _, attribute = target.rpartition(":")
    is_file = name.endswith(".py") and not target.startswith(EXECUTABLE)
    beside = [os.path.dirname(name)] if is_file else []
    sys.path += [folder for folder in dict.fromkeys(beside + search_path) if folder not in sys.path]
    if target.startswith(EXECUTABLE):
        return _load_program(target)
    if target.startswith(PICKLED):
        return _load_function(is_model)
    if target in BUILT_IN.values():
        module = importlib.import_module(name)
        origin = Origin(engine_of(target), "", built_in_name(target) or "")
        built_in = getattr(module, attribute)
        return Solver(built_in, _prepare_of(module), origin, [], [], gate_of(built_in))

    files = [Path(name)] if is_file else source_files.files_of(name, _folders())
    source_files.drop_stale_bytecode(source_files.follow(files, _folders()))
    module = _import_file(Path(name)) if is_file else importlib.import_module(name)
    file = getattr(module, "__file__", None)
    try:
        solve: object = reduce(getattr, attribute.split("."), module)
    except AttributeError:
        raise InputError(f"{file or name} has nothing called {attribute!r}") from None
    if not callable(solve):
        raise InputError(f"{attribute} is not a function")
    return _solver(solve, module, [Path(file)] if file else [], functions.declared(solve), is_model)


@cache
def unpickled() -> functions.Unpacked:
    """The function that this worker serves."""
    return functions.unpack(Path(os.environ[SOLVER_FILE]).read_bytes())


def _load_function(is_model: bool) -> Solver:
    solve, _, imports, declared = unpickled()
    *_, inner = functions.layers(solve)
    found = (file for name in imports for file in source_files.files_of(name, _folders()))
    later = source_files.follow(
        (f for f in found if not source_files.is_installed(str(f))), _folders()
    )
    source_files.drop_stale_bytecode(later)
    solver = _solver(
        solve, sys.modules.get(getattr(inner, "__module__", "")), [], declared, is_model
    )
    code = list(dict.fromkeys([*solver.imports, *later]))
    return solver._replace(imports=code)


def _load_program(target: str) -> Solver:
    command, files = executable.locate(target)
    code = [file.resolve() for file in (*files, *python_module(command))]
    scripts = [file.parent for file in code if file.suffix == ".py"]
    used = source_files.follow(code, [*scripts[:1], *_folders()])
    source_files.drop_stale_bytecode(used)
    imports = [file for file in used if file not in code[: len(files)]]
    return Solver(partial(executable.run, command), None, origin_of_program(target), files, imports)


def _solver(
    solve: Callable[..., object],
    module: ModuleType | None,
    files: list[Path],
    declared: Mapping[str, Any],
    is_model: bool,
) -> Solver:
    package = module.__name__.partition(".")[0] if module else ""
    is_ours = package in (*source_files.OWN_PACKAGES, "__main__")
    used = source_files.follow(
        [*files, *source_files.loaded("" if is_ours else package)], _folders()
    )
    imports = [file for file in used if file not in files]
    names = dict(declared)
    gate = gate_of(solve, names.pop("features", ()))
    origin = origin_of_function(solve, names, is_model)
    solve = models.as_solver(solve) if is_model else solve
    return Solver(solve, _prepare_of(module), origin, files, imports, gate)


def _folders() -> list[Path]:
    return [Path(folder).absolute() for folder in sys.path]


def takes_label(solve: Callable[..., object]) -> bool:
    """Whether it has a parameter of that name, and so gets the option that is otherwise ours."""
    try:
        return "label" in list(inspect.signature(solve).parameters)[2:]
    except ValueError:
        return False


def own_options(solve: Callable[..., object], options: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key != "label" or takes_label(solve)}


def check_options(solve: Callable[..., object], options: Mapping[str, Any]) -> None:
    """Refuse a misspelt option, and a value of another kind than the option's default."""
    try:
        signature = inspect.signature(solve)
    except ValueError:  # a compiled function need not have one
        return
    parameters = list(signature.parameters.values())
    named = {p.name: p for p in parameters[2:] if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters)
    for key, value in options.items():
        if key in named:
            kind = type(named[key].default)
            if kind in _KINDS and type(value) not in ((int, float) if kind is float else (kind,)):
                raise InputError(f"the option {key} must be {_KINDS[kind]}, not {value!r}")
        elif not takes_any:
            known = [*named, *RUNNER_OPTIONS]
            raise InputError(
                f"unknown option {key!r}{did_you_mean(key, known)}: choose from {', '.join(known)}"
            )
    try:
        signature.bind("instance", "control", **options)
    except TypeError as error:
        hint = f"; if it builds a Formulation, put {MODEL} before its name"
        raise InputError(
            f"it cannot be called as solve(instance, control): {error}"
            + hint * models.is_builder(solve)
        ) from None


def try_options(target: str, solver: Solver, options: Mapping[str, Any]) -> None:
    """Only the models and their engines know which values they take, so give them one job."""
    if built_in_name(target) and engine_of(target) in (HIGHS, CPSAT):
        solver.solve(Instance([Job("1", 0, 1, "1")]), Control(time_limit=5), **options)


def _prepare_of(module: ModuleType | None) -> Prepare | None:
    """A user's module may well have a `prepare` of its own, so ours is known by its parameter."""
    prepare = getattr(module, "prepare", None)
    if inspect.isfunction(prepare):
        parameters = list(inspect.signature(prepare).parameters)
        if parameters == ["announce"]:
            return lambda announce, _: prepare(announce)
        if parameters == ["announce", "features"]:
            return prepare
    return None


def _import_file(path: Path) -> ModuleType:
    """Under its own name if that is free: a file called milp.py must not replace our milp."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    name = path.stem
    spec = None if "." in name or name.startswith("__") else importlib.util.find_spec(name)
    if spec is None or spec.origin != str(path):
        name = FILE_MODULE + re.sub(r"\W", "_", name)
        os.environ[SOLVER_FILE] = str(path)
        if getattr(sys.modules.get(name), "__file__", None) != str(path):
            spec = importlib.util.spec_from_file_location(name, path)
            assert spec is not None
            assert spec.loader is not None
            sys.modules[name] = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])
    return importlib.import_module(name)

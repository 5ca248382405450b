"""Which of the users' solvers are one engine or formulation, and so cannot confirm each other.

An engine is known by its code: one function or program is one engine under any name, and two are
two even if their files have one name. In doubt they are one, which can only withhold a verdict.
Where an option gives the engine, as for a model, the code stands for the formulation instead.
"""

import inspect
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from compare.solvers import functions, source_files
from compare.solvers.entry import Entry
from compare.solvers.registry import (
    BUILT_IN,
    EXECUTABLE,
    built_in_name,
    command_of,
    engine_of,
    find_target,
    known_engine,
)
from instances import InputError
from instances.fields import label
from instances.text import printable

FILE_MODULE = "reactorbench_solver_"  # begins the name of a file whose own name is taken

_SETTINGS = (
    *(".cfg", ".conf", ".csv", ".ini", ".json", ".log", ".prm"),
    *(".set", ".toml", ".txt", ".xml", ".yaml", ".yml"),
)


class Origin(NamedTuple):
    """A name for an engine, and where its code is. A declared or built-in engine has no place."""

    name: str
    place: str = ""
    formulation: str = ""  # if it is declared or built in


def origin_of_function(solve: Any, declared: Mapping[str, str], is_model: bool) -> Origin:
    said = {key: label(name, f"the {key} that it declares") for key, name in declared.items()}
    engine, formulation = said.get("engine"), said.get("formulation", "")
    if engine is not None and not is_model:
        solver = engine if engine in BUILT_IN else ""
        return Origin(known_engine(engine) or engine, "", formulation or solver)
    target = functions.target_of(solve)
    if target.startswith(("bnb.", "milp.")):
        return Origin(engine_of(target), "", built_in_name(target) or "")
    module, _, name = target.rpartition(":")
    prefix = "" if module == "__main__" else f"{module.removeprefix(FILE_MODULE)}:"
    places = "\n".join(_places(solve, []))
    return Origin(prefix + name.rpartition("<locals>.")[2], places, formulation)


def identified(entry: Entry, origin: Origin, name: str) -> Entry:
    """The entry with its engine and formulation. `name` is what `name_engines` calls its code."""
    by_code = name if origin.place else entry.formulation or printable(entry.name)
    return replace(
        entry,
        engine=entry.engine if entry.engine_is_given else name,
        formulation=origin.formulation or by_code,
    )


def origin_of_program(target: str) -> Origin:
    """The program and its scripts. Flags and files of settings are options of one engine."""
    program, *arguments = words = command_of(target)
    module = map(str, python_module(words)[-1:])
    code = [
        os.path.realpath(word)
        for word in (shutil.which(program) or program, *arguments, *module)
        if os.path.isfile(word) and Path(word).suffix.lower() not in _SETTINGS
    ]
    if scripts := [file for file in code if file.lower().endswith(source_files.SCRIPTS)]:
        # Whichever interpreter runs them. A script may be handed the program that does the work.
        code = scripts + [file for file in code[1:] if file not in scripts and shutil.which(file)]
    elif _is_python(program) and arguments[:1] in (["-c"], ["-m"]):
        code = arguments[:2]
    return Origin(engine_of(target), "\n".join(code) or program)


def python_module(command: Sequence[str]) -> list[Path]:
    """The files of the module in `python -m module`."""
    if not _is_python(command[0]) or "-m" not in command[:-1]:
        return []
    module, folders = command[command.index("-m") + 1], source_files.search_path()
    return source_files.files_of(f"{module}.__main__", folders) or source_files.files_of(
        module, folders
    )


def name_engines(origins: Mapping[str, Origin], stored: Mapping[str, str]) -> dict[str, str]:
    """Each solver's engine. `stored` has those of a store's solvers, whose names are kept."""
    guesses = {solver: _guess(solver) for solver in {*origins, *stored}} if stored else {}
    declared = {origin.name for origin in origins.values() if not origin.place}
    own = {solver: origin for solver, origin in origins.items() if origin.place}
    names: dict[str, str] = {}  # by place
    for solver, origin in own.items():
        for other, name in stored.items():
            here, there = guesses[solver], guesses[other]
            same = other == solver or (here and there and here.place == there.place)
            if same and name not in (*names.values(), *declared):
                names.setdefault(origin.place, name)
    for solver, origin in own.items():
        taken = set(names.values())
        for other, name in stored.items():
            here, there = guesses[solver], guesses[other]
            if here and there and here.name == there.name:  # a namesake in another place
                taken.add(name)
        numbered = (f"{origin.name} ({n})" if n > 1 else origin.name for n in count(1))
        names.setdefault(origin.place, next(name for name in numbered if name not in taken))
    return {solver: names.get(origin.place, origin.name) for solver, origin in origins.items()}


def _guess(solver: str) -> Origin | None:
    """The origin as far as the name tells it, since what a store names must not be run."""
    try:
        target = find_target(solver)
    except InputError:
        return None
    if target.startswith(EXECUTABLE):
        words = command_of(target)
        scripts = (word for word in words if word.lower().endswith(source_files.SCRIPTS))
        is_here = shutil.which(words[0]) and all(map(os.path.isfile, scripts))
        return origin_of_program(target) if is_here else None
    module, _, function = target.rpartition(":")
    is_file = module.endswith(".py")
    files = [Path(module)] if is_file else source_files.files_of(module, source_files.search_path())
    if not files or not os.path.isfile(files[-1]):
        return None
    return Origin(engine_of(target), f"{files[-1].resolve()}:{function}")


def _places(solve: Any, seen: list[object]) -> Iterator[str]:
    """Where it is defined, and the functions that it encloses: a wrapper is what it wraps."""
    *_, solve = functions.layers(solve)
    if any(solve is other for other in seen):
        return
    seen.append(solve)
    if inspect.ismethod(solve) or not inspect.isroutine(solve):
        owner = getattr(solve, "__self__", solve)
        yield str(type(owner).__qualname__)
        solve = getattr(solve, "__func__", type(solve).__call__)
    if not inspect.isfunction(solve):
        yield f"{getattr(solve, '__module__', '')}:{solve.__qualname__}"
        return
    code = solve.__code__
    file = os.path.realpath(code.co_filename) if solve.__module__ != "__main__" else ""
    yield f"{file}:{code.co_qualname}:{functions.checksum(code)}"
    for cell in solve.__closure__ or ():
        with suppress(ValueError):  # an empty cell
            if callable(inner := cell.cell_contents) and not isinstance(inner, type):
                yield from _places(inner, seen)


def _is_python(program: str) -> bool:
    return Path(program).name.lower().startswith(("python", "pypy"))

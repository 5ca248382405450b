"""From a solver's name to where its code is. Nothing here imports a solver."""

import os
import re
import shlex
from pathlib import Path

from instances import InputError
from instances.text import did_you_mean

BUILT_IN = {
    "bnb": "bnb.exact.solver:solve",
    "bnb-fdlb": "bnb.thesis.solvers:search_fdlb",
    "bnb-filb": "bnb.thesis.solvers:search_filb",
    "heuristic": "bnb.thesis.solvers:heuristic",
    "milp-thesis": "milp.thesis:solve",
    "milp": "milp.strong:solve",
    "milp-slots": "milp.slots:solve",
    "cpsat": "milp.cpsat:solve",
    "cpsat-intervals": "milp.cpsat:solve_intervals",
}
COLD_ONLY = ("bnb", "bnb-fdlb", "bnb-filb", "heuristic")  # they would ignore a warm start
# These can prove an optimum.
EXACT = ("bnb", "milp", "cpsat", "milp-thesis", "milp-slots", "cpsat-intervals")
LINEAR = ("milp", "milp-thesis", "milp-slots")  # written in PuLP, and so for any engine
GENERAL = ("bnb", "milp", "cpsat", "cpsat-intervals")  # they take every feature
DEFAULT_SOLVERS = ("bnb", "milp", "cpsat")
ENTRY_POINTS = "reactorbench.solvers"
EXECUTABLE = "exec:"
MODEL = "model:"
PICKLED = "<function>:"  # how the target of a function that has no file begins
SOLVER_FILE = "REACTORBENCH_SOLVER_FILE"  # tells `workers/boot.py` where a solver is
HOW_TO_QUOTE = "put a word that has a space, a comma or an apostrophe in double quotes"

OWN, HIGHS, CPSAT = "own", "HiGHS", "CP-SAT"
LINEAR_ENGINES = {name.lower(): name for name in (HIGHS, "SCIP", "CBC", "Gurobi", "CPLEX")}
_ENGINES = {"bnb.": OWN, "milp.cpsat": CPSAT, "milp.": HIGHS}  # by how the target begins


def find_target(name: str) -> str:
    """`module:function`, `/path/file.py:function` or `exec:command`."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    if name.startswith(EXECUTABLE):
        command_of(name)
        return name
    if is_model(name):
        name = name.removeprefix(MODEL)
        if name.endswith(".py"):
            raise InputError(f"name the model's function too, as in {MODEL}{name}:build")
    module, _, function = name.rpartition(":")
    if quoted := re.fullmatch(r"""(["'])(.+\.py)(?:\1:([\w.]+)|:([\w.]+)\1)""", name):
        module, function = quoted[2], quoted[3] or quoted[4]
    if module.endswith(".py") and function:
        return f"{Path(module).expanduser().resolve()}:{function}"
    if re.fullmatch(r"\w[\w.]*:[\w.]+", name):
        return name

    from importlib.metadata import entry_points

    installed = {point.name: point for point in entry_points(group=ENTRY_POINTS)}
    if name in installed:
        return f"{installed[name].module}:{installed[name].attr}"
    known = [*BUILT_IN, *sorted(installed)]
    raise InputError(
        f"unknown solver {name!r}{did_you_mean(name, known)}: choose from {', '.join(known)}, "
        "or name your own as file.py:function, module:function, model:file.py:function or "
        "exec:COMMAND. A path that has a "
        'comma can go in quotes, as in "a,b/mine.py":solve'
    )


def is_model(name: str) -> bool:
    """`model:solve` is no model, but a function in a module of that name."""
    return name.startswith(MODEL) and (name.count(":") > 1 or name.endswith(".py"))


def built_in_name(target: str) -> str | None:
    return next((name for name, each in BUILT_IN.items() if each == target), None)


def known_engine(name: object) -> str | None:
    """`highs` and `milp` both mean HiGHS, the engine of the built-in `milp`."""
    known = {solver: engine_of(target) for solver, target in BUILT_IN.items()}
    known |= {engine.casefold(): engine for engine in known.values()}
    known |= LINEAR_ENGINES
    return known.get(str(name).casefold())


def engine_of(target: str) -> str:
    """The engine's name, as far as the target tells it. `engines.py` keeps namesakes apart."""
    if target.startswith(EXECUTABLE):
        program, *arguments = command_of(target)
        files = [word for word in arguments if os.path.isfile(word)]
        return EXECUTABLE + shlex.join(Path(word).name for word in (program, *files))
    module = target.rpartition(":")[0]
    if module.endswith(".py"):  # the same engine as when it is named as a module
        return Path(module).stem + target.removeprefix(module)
    return next((name for start, name in _ENGINES.items() if target.startswith(start)), target)


def command_of(target: str) -> list[str]:
    """The words of an `exec:` target. No shell ever sees them."""
    words = shlex.shlex(target.removeprefix(EXECUTABLE), posix=True)
    words.whitespace_split, words.commenters = True, ""
    words.escape = ""  # a backslash is a part of a Windows path
    try:
        command = list(words)
    except ValueError as error:
        raise InputError(f"solver {target!r}: {str(error).lower()}; {HOW_TO_QUOTE}") from None
    if not command:
        raise InputError(f"solver {target!r} names no command")
    return command

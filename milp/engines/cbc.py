"""CBC, as a child process. Its bounds come from its log, and its solution only at the end."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pulp

from instances import InputError, Stop
from milp.engines.search import MAX_INT, Ending, Failure, Search

_REASONS: dict[str, Stop | Failure] = {  # by how its solution file begins
    "Optimal": Stop.DONE,
    "Stopped on time": Stop.TIME_LIMIT,
    "Stopped on iterations": Stop.NODE_LIMIT,
    "Infeasible": Failure.EITHER,  # it says this of some unbounded models
    "Integer infeasible": Failure.EITHER,
    "Unbounded": Failure.EITHER,
}
_NUMBER = r"(-?\d[\d.]*(?:e[-+]\d+)?)"
_BOUNDS = re.compile(
    rf"^Continuous objective value is {_NUMBER}"
    rf"|^Cbc0010I .* {_NUMBER} best solution, best possible {_NUMBER}"
    rf"|^Cbc0005I .* best objective {_NUMBER} \(best possible {_NUMBER}"
)
_LOG_ERROR = 1e-5  # relative: some lines have only six digits
_PATIENCE = 0.7  # seconds from the order to stop until a kill; CBC does not hear it within an LP


def _find_program() -> str:
    """PuLP 3 has one inside it. For PuLP 4, `pulp[cbc]` installs the package cbcbox."""
    with suppress(ImportError):
        import cbcbox

        return str(cbcbox.cbc_bin_path())
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", "cbc")
    if found := shutil.which(bundled) or shutil.which("cbc"):
        return os.path.abspath(found)
    raise ModuleNotFoundError("cbc")


PROGRAM = _find_program()


@cache
def version() -> str:
    try:
        banner = subprocess.run([PROGRAM, "-quit"], capture_output=True, text=True).stdout
    except OSError as error:
        raise InputError(f"CBC does not start ({error}): run `pip install cbcbox`") from None
    return ", built ".join(re.findall(r"(?:Version|Build Date): *(.*\S)", banner)) or "unknown"


def solve(search: Search) -> Ending:
    with TemporaryDirectory(prefix="reactorbench-") as name:
        folder = Path(name)
        with (folder / "model.mps").open("w") as file:
            file.writelines(_mps(search))
        if search.start is not None:
            lines = (f"{i} c{i} {value!r}\n" for i, value in enumerate(search.start.tolist()))
            (folder / "start.txt").write_text("".join(lines))
        log, code = _run(_arguments(search), folder, search)
        has_answered = code == 0 and (folder / "values.bin").exists()
        if not has_answered:
            said = f"exit code {code}, after: {log.strip().splitlines()[-1:]}"
            return Ending(Stop.INTERRUPTED if search.stop else Failure.ERROR, said)
        with (folder / "status.txt").open() as file:
            status = file.readline().partition(" - objective")[0]
        # The text has only eight digits. This has two counts, the objective, and two numbers for
        # each row and each column, of which the columns' values come last but one.
        numbers, count = np.fromfile(folder / "values.bin", offset=8), len(search.matrix.columns)
    solution = numbers[-2 * count : -count]
    reason = next((r for start, r in _REASONS.items() if status.startswith(start)), Failure.ERROR)
    # An LP that a limit cuts short can pass for infeasible, so nothing said after one is a proof.
    reason = search.stop or search.control.due() or reason
    found = status.startswith(("Optimal", "Stopped")) and search.matrix.admits(solution)
    if "No match for threads" in log:
        search.notes.append("this build of CBC has only one thread")
    return Ending(
        reason,
        status,
        solution if found else None,
        float(numbers[0]) if reason is Stop.DONE else -inf,
        *(_count(label, log) for label in ("Enumerated nodes", "Total iterations")),
    )


def bound_in(log_line: str) -> float:
    """The bound that a line states, less what printing may have added to it."""
    match = _BOUNDS.search(log_line)
    bound = min(map(float, filter(None, match.groups()))) if match else -inf
    return bound - _LOG_ERROR * abs(bound)


def _count(label: str, log: str) -> int:
    match = re.search(rf"{label}: *(\d+)", log)
    return int(match[1]) if match else 0


def _arguments(search: Search) -> list[str]:
    control = search.control
    options = {
        "ratioGap": 0,
        "allowableGap": 0,
        "maxNodes": None if control.node_limit is None else min(control.node_limit, MAX_INT),
        "threads": control.threads if control.threads > 1 else None,
        "mipStart": None if search.start is None else "start.txt",
        "timeMode": "elapsed",
        **({} if search.presolve else {"presolve": "off", "preprocess": "off"}),
        # A seed of 0 would mean the time of day.
        **dict.fromkeys(("randomSeed", "randomCbcSeed"), control.seed % MAX_INT or None),
        **search.parameters,
        "seconds": search.begin(),
    }
    if control.iteration_limit is not None:
        search.notes.append("CBC has no iteration limit")
    given = [(f"-{name}", str(value)) for name, value in options.items() if value is not None]
    ending = ["-solve", "-solution", "status.txt", "-saveSolution", "values.bin"]
    return [PROGRAM, "model.mps", *(word for pair in given for word in pair), *ending]


def _run(arguments: list[str], folder: Path, search: Search) -> tuple[str, int]:
    """Its log and its exit code. It writes each line at once only to a terminal, so it gets one."""
    reading, writing = getattr(os, "openpty", os.pipe)()
    lines, deadline = [], inf
    with open(reading, errors="replace") as log:
        with open(writing, "wb") as output:
            process = subprocess.Popen(
                arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )

        def interrupt() -> None:
            nonlocal deadline
            if deadline == inf:
                deadline = perf_counter() + _PATIENCE
                if os.name == "posix":  # only once: after its search, this would end it
                    process.send_signal(signal.SIGINT)
            elif perf_counter() > deadline:
                process.kill()

        # Reading a terminal fails once its writer has ended.
        with process, search.interruptible(interrupt), suppress(OSError):
            for line in log:
                lines.append(line)
                search.raise_bound(bound_in(line))
    return "".join(lines), process.returncode


def _mps(search: Search) -> Iterator[str]:
    """With every digit, which PuLP's own file does not keep."""
    matrix = search.matrix
    yield "NAME model FREE\nROWS\n N cost\n"
    entries: list[list[str]] = [[] for _ in matrix.columns]
    for k, (indices, values, sense, _) in enumerate(matrix.by_row(search.control)):
        yield f" {sense} r{k}\n"
        for i, value in zip(indices, values, strict=True):
            entries[i].append(f" c{i} r{k} {value!r}\n")
    yield "COLUMNS\n"
    columns = list(enumerate(matrix.by_column(infinity=1e30)))
    for i, (cost, _, _, integer) in columns:
        column = f" c{i} cost {cost!r}\n" + "".join(entries[i])
        yield f" M 'MARKER' 'INTORG'\n{column} M 'MARKER' 'INTEND'\n" if integer else column
    yield "RHS\n"
    yield from (f" side r{k} {side!r}\n" for k, side in enumerate(matrix.sides.tolist()))
    yield "BOUNDS\n"
    for i, (_, lower, upper, _) in columns:
        yield f" LO bound c{i} {lower!r}\n UP bound c{i} {upper!r}\n"
    yield "ENDATA\n"

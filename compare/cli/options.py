"""The arguments and options that commands share."""

import inspect
import os
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from instances import InputError

OneInstance = Annotated[
    str,
    Argument(metavar="INSTANCE", help="A file, 'sample', or a set name such as J25/F4/B/F."),
]
Solvers = Annotated[
    list[str] | None,
    Option(
        metavar="LIST",
        help="Solvers, with commas between: bnb, milp, cpsat, milp-slots, cpsat-intervals, "
        "milp-thesis, bnb-fdlb, bnb-filb, heuristic, file.py:function, module:function, "
        "model:file.py:function or exec:COMMAND. "
        "Options go in brackets, as in 'milp[engine=scip,label=SCIP]'. [default: bnb,milp,cpsat]",
    ),
]
TimeLimit = Annotated[float, Option(metavar="S", help="Seconds for each run.")]
NodeLimit = Annotated[int | None, Option(metavar="N", help="Search nodes for each run.")]
IterationLimit = Annotated[
    int | None, Option(metavar="N", help="Simplex iterations for each run of a MILP engine.")
]
MemoryLimit = Annotated[
    str | None,
    Option(metavar="SIZE", help="Resident memory for each run, such as 500M or 4G."),
]
Threads = Annotated[int, Option(metavar="N", help="Threads for each run.")]
Workers = Annotated[int, Option(metavar="N", help="Runs to make at a time.")]
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Send the runs to this Dask cluster."),
]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="Save the runs in this folder, and skip those already there."),
]
Verify = Annotated[
    bool, Option("--verify", help="Certify each instance's best proof, and verify the certificate.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]


@dataclass(frozen=True)
class Settings:
    """What replaces an instance's own settings. The names are keywords of `instances.read`."""

    capacity: Annotated[
        int | None,
        Option(metavar="B", help="A reactor's capacity. [default: the file's, or 100]"),
    ] = None
    processing_time: Annotated[
        int | None,
        Option(
            metavar="P",
            help="The time of a job that has none of its own. [default: the file's, or 10]",
        ),
    ] = None
    reactors: Annotated[
        int | None,
        Option(metavar="N", help="The number of reactors. [default: the file's, or 1]"),
    ] = None
    splitting: Annotated[
        bool | None,
        Option(
            "--splitting/--no-splitting",
            help="Whether batches may share a job. [default: the file's, or they may]",
        ),
    ] = None
    objective: Annotated[
        Literal["flow-time", "tardiness"] | None,
        Option(
            help="The weighted sum to minimise. [default: the file's, or tardiness if jobs have "
            "due dates]"
        ),
    ] = None


@dataclass(frozen=True)
class Reading(Settings):
    """The options of every command that takes an instance, and the keywords of `read`."""

    format: Annotated[
        Literal["queiroga", "chiang", "or-library", "or-library-parallel"] | None,
        Option(help="Read the files in this format of a published benchmark."),
    ] = None
    pick: Annotated[
        str | None,
        Option(metavar="N", help="Take only this instance of a file, by its number or its name."),
    ] = None


NO_SETTINGS, NO_READING = Settings(), Reading()


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take `Settings` or `Reading` as one parameter. Typer sees each field."""
    parameters = inspect.signature(command).parameters
    groups = {
        name: p.annotation for name, p in parameters.items() if isinstance(p.default, Settings)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def run(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field: values.pop(field) for field in fields[name]})
        command(**values)

    flat = [p for name, own in parameters.items() for p in fields.get(name, {name: own}).values()]
    vars(run)["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def bytes_of(size: str | None) -> int | None:
    """`500M` or `1.5G` in bytes, by powers of 1024. A bare number is megabytes."""
    if size is None:
        return None
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) *(?:([KMGT])(?:I?B)?)?", size.strip().upper())
    if match is None:
        raise InputError(f"the memory limit {size!r} is not a size such as 500M or 4G")
    return int(float(match[1]) * 1024 ** ("KMGT".index(match[2] or "M") + 1))


def check_output(path: Path, inputs: Iterable[str] = (), suffixes: Collection[str] = ()) -> None:
    """Refuse a file that cannot be written now, and not after hours of solving."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {path}: end its name with one of {', '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
    for name in filter(os.path.exists, inputs):
        if path.exists() and (path.samefile(name) or path.parent.samefile(name)):
            raise InputError(f"will not write over {path}, which is read as input")

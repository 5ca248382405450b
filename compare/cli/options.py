"""The arguments and options that commands share."""

import inspect
import os
import re
import shlex
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Context, Option

from instances import InputError
from instances.formats.questions import Keywords, Unsettled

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
        str | None,
        Option(
            metavar="B",
            help="A reactor's capacity, such as 12.5 or 12.5t. [default: the file's, or 100 for "
            "plain numbers]",
        ),
    ] = None
    processing_time: Annotated[
        str | None,
        Option(
            metavar="P",
            help="The time of a job that has none of its own, such as 8, 1.5h, 90min or 1:30. "
            "[default: the file's, or 10 for plain numbers]",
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

    columns: Annotated[
        list[str] | None,
        Option(
            "--column",
            metavar="FIELD=HEADING",
            help="What a column is: job, release, volume, family, processing_time, weight, due or "
            "capacity. Give it once for each column.",
        ),
    ] = None
    ignore: Annotated[
        list[str] | None, Option(metavar="HEADING", help="Leave this column out.")
    ] = None
    units: Annotated[
        list[str] | None,
        Option("--unit", metavar="FIELD=UNIT", help="A field's unit, as in processing_time=min."),
    ] = None
    fill: Annotated[
        list[str] | None,
        Option(
            metavar="FIELD=VALUE",
            help="The release or the family of the jobs that have none, as in release=2027-03-01.",
        ),
    ] = None
    sheet: Annotated[
        str | None, Option(metavar="NAME", help="The workbook's sheet that holds the jobs.")
    ] = None
    date_order: Annotated[
        Literal["dmy", "mdy", "ymd"] | None,
        Option(help="The order of day, month and year, for dates such as 03/04/2026."),
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None,
        Option(help="The decimal mark, for numbers such as 1.234."),
    ] = None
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
    def run(context: Context, **values: Any) -> None:
        for name, group in groups.items():
            values[name] = group(**{field: values.pop(field) for field in fields[name]})
        try:
            command(**values)
        except Unsettled as error:
            raise InputError(error.proposing(_command_line(context, error.answers))) from None

    flat = [p for name, own in parameters.items() for p in fields.get(name, {name: own}).values()]
    flat.insert(0, inspect.Parameter("context", flat[0].kind, annotation=Context))
    vars(run)["__signature__"] = inspect.Signature(flat)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run


def _command_line(context: Context, answers: Keywords) -> str:
    """The command that is running, with the answers put in, quoted for a shell."""
    arguments, options = [], []
    for parameter in context.command.params:
        name = str(parameter.name)
        value, answer = context.params[name], answers.get(name)
        values = list(value) if isinstance(value, list | tuple) else [value]
        if isinstance(answer, dict):
            lists = {key: [v] if isinstance(v, str) else v for key, v in answer.items()}
            answer = [f"{field}={text}" for field, texts in lists.items() for text in texts]
        if answer is not None:
            values = [*values, *map(_on_one_line, answer)] if isinstance(answer, list) else [answer]
        for each in (each for each in values if each not in (None, parameter.default)):
            if parameter.param_type_name == "argument":
                arguments.append(str(each))
            elif isinstance(each, bool):
                options.append((parameter.opts if each else parameter.secondary_opts)[0])
            else:
                options += [
                    parameter.opts[0],
                    str(each).removesuffix(".0" * isinstance(each, float)),
                ]
    is_dashed = any(argument.startswith("-") for argument in arguments)
    words = [*options, "--", *arguments] if is_dashed else [*arguments, *options]
    return shlex.join(["reactorbench", str(context.info_name), *words])


def _on_one_line(heading: str) -> str:
    return " ".join(heading.split())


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

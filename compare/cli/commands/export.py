"""`reactorbench export`."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from compare.cli import options
from compare.cli.instance_argument import read_instance
from compare.presentation.terminal import say
from compare.solvers.entry import parse_entry
from compare.solvers.registry import is_model
from instances import InputError, Instance
from instances.formats.disk import write_bytes
from instances.problem import settings_in_words


@options.grouped
def export(
    source: options.OneInstance,
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="A built-in model, such as milp or cpsat, or your own as model:file.py:function.",
        ),
    ],
    to: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="Its ending gives the format: .lp, .mps or .tex for a MILP, .ltx (LINDO) for "
            "milp-thesis, .pb or .pbtxt for cpsat and cpsat-intervals.",
        ),
    ],
    own_units: Annotated[
        bool,
        typer.Option(
            "--own-units",
            help="Keep the instance's times and volumes. The solvers start time at the first "
            "release and divide out common factors.",
        ),
    ] = False,
    reading: options.Reading = options.NO_READING,
) -> None:
    """Write a model for another solver, or its formulation in LaTeX."""
    from compare.lesson.formulation import FORMULATIONS
    from compare.lesson.formulation_latex import document
    from milp.export import PULP_SUFFIXES, SUFFIXES, write

    if model not in SUFFIXES and not is_model(model):
        raise InputError(
            f"there is no model {model!r}: choose from {', '.join(SUFFIXES)}, "
            "or name your own as model:file.py:function"
        )
    suffixes = SUFFIXES.get(model, PULP_SUFFIXES) + (".tex",) * (model in FORMULATIONS)
    options.check_output(to, [source], suffixes)
    instance = read_instance(source, reading)
    if to.suffix.lower() == ".tex":
        write_bytes(to, document(instance, model).encode())
    else:
        write(instance, _builder(model) if is_model(model) else model, to, rescale=not own_units)
    say(f"Wrote {model} for {instance.name} ({settings_in_words(instance)}) to {to}.")
    if instance.units:
        say(f"It is made from the instance's whole numbers, in which {instance.terms.legend()}.")


def _builder(model: str) -> Callable[[Instance], object]:
    """The user's function, with those of its options that are its own."""
    from compare.solvers.loading import check_options, load_solver
    from compare.solvers.models import as_solver

    entry = parse_entry(model)
    try:
        loaded = load_solver(entry.target, [os.getcwd()])
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"cannot load {model}: {type(error).__name__}: {error}") from None
    own = {k: v for k, v in entry.options.items() if k not in ("engine", "presolve", "label")}
    check_options(as_solver(loaded.solve), own)

    def build(instance: Instance) -> object:
        try:
            admitted = loaded.gate.admit(instance, own)
        except InputError as refusal:
            raise InputError(f"{model} refuses {instance.name}: {refusal}") from None
        return loaded.solve(admitted, **own)

    vars(build)["features"] = "all"  # as the gate decides
    return build

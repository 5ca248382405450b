"""`reactorbench export`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from compare.cli import options
from compare.cli.instance_argument import read_instance
from compare.presentation.terminal import say
from instances.formats.disk import write_bytes
from instances.problem import settings_in_words


@options.grouped
def export(
    source: options.OneInstance,
    model: Annotated[Literal["milp-thesis", "milp", "cpsat"], typer.Option(help="The model.")],
    to: Annotated[
        Path,
        typer.Option(
            metavar="FILE",
            help="Its ending gives the format: .lp, .mps or .tex for a MILP, .ltx (LINDO) for "
            "milp-thesis, .pb or .pbtxt for cpsat.",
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
    from milp.export import SUFFIXES, write

    options.check_output(to, [source], SUFFIXES[model] + (".tex",) * (model in FORMULATIONS))
    instance = read_instance(source, reading)
    if to.suffix.lower() == ".tex":
        write_bytes(to, document(instance, model).encode())
    else:
        write(instance, model, to, rescale=not own_units)
    say(f"Wrote {model} for {instance.name} ({settings_in_words(instance)}) to {to}.")

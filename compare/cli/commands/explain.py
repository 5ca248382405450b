"""`reactorbench explain`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.cli.views import say_instance
from compare.presentation.terminal import say, tell
from compare.runs.run import Limits
from compare.solvers.entry import parse_entry
from compare.solvers.registry import BUILT_IN, EXACT
from instances import InputError
from instances.formats.disk import write_bytes
from instances.text import did_you_mean

_PAGE = Path("lesson.html")


@options.grouped
def explain(
    source: options.OneInstance,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help=f"The page. [default: {_PAGE}]")
    ] = None,
    parts: Annotated[
        str,
        typer.Option(
            metavar="LIST",
            help="Only these, with commas between: problem, model, relaxations, lp-branching, "
            "big-m, slots, heuristic, bounds, tree, fill-rule, exact-search.",
            show_default=False,
        ),
    ] = "",
    bound: Annotated[
        Literal["fdlb", "filb"], typer.Option(help="The bound in the tree that is drawn.")
    ] = "fdlb",
    nodes: Annotated[
        int, typer.Option(metavar="N", min=1, max=300, help="The most nodes to draw.")
    ] = 60,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="The exact solver that finds the optima.")
    ] = "bnb",
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each solve.")] = 10,
    reading: options.Reading = options.NO_READING,
) -> None:
    """Teach the MILP and the branch-and-bound on one instance.

    The lesson is shown here, and written as a page with formulas and pictures.
    """
    if out is not None:
        options.check_output(out, [source], (".html", ".htm"))
    if parse_entry(solver, Limits(time_limit=time_limit)).solver in BUILT_IN.keys() - EXACT:
        raise InputError(f"{solver} cannot prove an optimum: choose bnb, milp or cpsat")
    instance = read_instance(source, reading)

    from compare.lesson.console import show
    from compare.lesson.outline import lesson
    from compare.lesson.study import SolverFault, Study
    from compare.lesson.web_page import page

    names = _part_names(parts)
    study = Study(
        instance=replace(instance, units=None),
        terms=instance.terms,
        solver=solver,
        time_limit=time_limit,
        bound=bound,
        nodes=nodes,
    )
    say_instance(instance)
    say()
    done = []
    try:
        for part in lesson(study, names):
            show(part)
            done.append(part)
    except SolverFault as fault:
        tell(f"Error: {fault}")
        raise typer.Exit(Exit.FAULT) from None
    if (path := out or _default_page()) is not None:
        write_bytes(path, page(study, done))
        tell(f"The lesson, with formulas and pictures, is in {path}.")


def _part_names(text: str) -> list[str]:
    from compare.lesson.outline import PARTS

    names = text.lower().replace(",", " ").split()
    for name in names:
        if name not in PARTS:
            raise InputError(
                f"there is no part {name!r}{did_you_mean(name, PARTS)}: "
                f"choose from {', '.join(PARTS)}"
            )
    return names


def _default_page() -> Path | None:
    """Nobody named this file, so it replaces nothing but a lesson, and failing is no error."""
    from compare.lesson.web_page import is_page

    try:
        options.check_output(_PAGE)
        if _PAGE.exists() and not is_page(_PAGE):
            raise InputError(f"{_PAGE} holds something else")
    except InputError as reason:
        tell(f"No page was written ({reason}). Name a file with --out.")
        return None
    return _PAGE

"""`reactorbench generate`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from compare.cli import options
from compare.cli.instance_argument import generate_sets
from compare.presentation.terminal import say
from instances import InputError, Instance, read, write
from instances.display import counted
from instances.formats.notices import ignore


@options.grouped
def generate(
    sets: Annotated[
        list[str],
        typer.Argument(
            metavar="SET",
            help="J<jobs>/F<families>/<S|B|M>/<F|A|L>, and then any of /R<reactors>, /P (own "
            "times), /W (weights), /T (tardiness) and /N (no splitting); or 'all' for the "
            "thesis's 126 sets.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write to.")],
    count: Annotated[int, typer.Option(metavar="N", help="Instances of each set.")] = 10,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed, other instances.")] = 0,
    suffix: Annotated[
        Literal["json", "csv", "tsv", "xlsx"], typer.Option("--format", help="The files' format.")
    ] = "json",
    settings: options.Settings = options.NO_SETTINGS,
) -> None:
    """Write random instances by the thesis's design."""
    files = {
        out / f"{instance.name}.{suffix}": instance
        for name in sets
        for instance in generate_sets(name, count, seed, settings)
    }
    for path, instance in files.items():
        if path.exists() and not _holds(path, instance):
            raise InputError(f"{path} holds something else: remove it, or use another folder")
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {out}: {error.strerror}") from None
    for path, instance in files.items():
        write(instance, path)
    say(f"Wrote {counted(len(files), 'instance')} to {out}.")


def _holds(path: Path, instance: Instance) -> bool:
    try:
        return read(path, notify=ignore) == instance
    except InputError:
        return False

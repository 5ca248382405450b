"""`reactorbench example`."""

import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from compare.cli import options
from compare.presentation.terminal import say
from instances import InputError
from instances.formats.disk import write_bytes

_BOOK = Path("week.xlsx")


def example(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it.")] = _BOOK,
) -> None:
    """Write a made-up order book, to try solve on or to fill with your own orders."""
    book = files("instances").joinpath("data", _BOOK.name).read_bytes()
    options.check_output(path, suffixes=[".xlsx"])
    if path.exists() and path.read_bytes() != book:
        raise InputError(f"{path} holds something else: name another file")
    write_bytes(path, book)
    say(f"Wrote {path}. To plan it for two reactors of 12.5 tonnes, run:\n")
    outputs = "--save plan.xlsx --plot plan.png"
    say(f"reactorbench solve {shlex.quote(str(path))} --capacity 12.5 --reactors 2 {outputs}")

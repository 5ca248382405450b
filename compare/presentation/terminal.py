"""Writing to the terminal. Users' text stays text: no markup, and no control characters."""

import json
import sys
from collections.abc import Collection, Sequence
from itertools import zip_longest
from math import inf
from textwrap import wrap
from typing import TYPE_CHECKING

import typer

from instances.text import printable

if TYPE_CHECKING:
    from compare.presentation.table import Table

_NARROWEST = 8  # characters, for a column of text


def say(text: str = "", colour: str | None = None, bold: bool = False) -> None:
    """A result, on standard output."""
    typer.secho(printable(text), fg=colour, bold=bold or None)


def tell(text: str) -> None:
    """Progress, a warning or an error, on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def say_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False), flush=True)


def say_table(rows: Sequence[Sequence[str]], left: Collection[str]) -> None:
    heading, *body = aligned(rows, left)
    say(heading, bold=True)
    if body:
        say("\n".join(body))


def say_captioned(table: "Table") -> None:
    """Cells are never folded, so that a figure stays on the line of its name."""
    say(f"{table.caption}\n", bold=True)
    say_table(*cells_of(table))
    say(f"\n{table.note}\n")


def cells_of(table: "Table") -> tuple[list[list[str]], list[str]]:
    headings, rows, numeric = table.shown(str)
    return [headings, *rows], [h for h, number in zip(headings, numeric, strict=True) if not number]


def aligned(rows: Sequence[Sequence[str]], left: Collection[str], width: float = inf) -> list[str]:
    """A text for the heading and for each row. Columns align right unless named in `left`.

    No cell is ever cut. To fit the `width`, the headings of numbers are folded, and then the text.
    """
    from rich.cells import cell_len

    heading, *_ = cells = [[printable(cell) for cell in row] for row in rows]
    columns = list(zip(*cells, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    least = [
        _NARROWEST if title in left else max(map(cell_len, [*title.split(), *body]), default=0)
        for title, *body in columns
    ]
    while sum(widths) + 2 * (len(widths) - 1) > width:
        if not (spare := [k for k, room in enumerate(widths) if room > least[k]]):
            break
        widths[max(spare, key=lambda k: (heading[k] not in left, widths[k]))] -= 1

    def line(row: Sequence[str]) -> str:
        padded = []
        for title, cell, room in zip(heading, row, widths, strict=True):
            space = " " * (room - cell_len(cell))
            padded.append(cell + space if title in left else space + cell)
        return "  ".join(padded).rstrip()

    def folded(cell: str, room: int) -> list[str]:  # wide characters take two cells each
        size = cell_len(cell)
        return wrap(cell, room * len(cell) // size) if size > room else [cell]

    parts = (zip_longest(*map(folded, row, widths), fillvalue="") for row in cells)
    return ["\n".join(map(line, lines)) for lines in parts]

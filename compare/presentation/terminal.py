"""Writing to the terminal. Users' text stays text: no markup, and no control characters."""

import json
import sys
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

import typer

from instances.text import printable

if TYPE_CHECKING:
    from compare.presentation.table import Table


def say(text: str = "", colour: str | None = None, bold: bool = False) -> None:
    """A result, on standard output."""
    typer.secho(printable(text), fg=colour, bold=bold or None)


def tell(text: str) -> None:
    """Progress, a warning or an error, on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def say_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False), flush=True)


def say_table(rows: Sequence[Sequence[str]], left: Collection[str]) -> None:
    """A heading and its rows. Columns align right unless named in `left`; no cell is ever cut."""
    from rich.cells import cell_len

    heading, *body = cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]

    def line(row: Sequence[str]) -> str:
        padded = []
        for title, cell, width in zip(heading, row, widths, strict=True):
            space = " " * (width - cell_len(cell))
            padded.append(cell + space if title in left else space + cell)
        return "  ".join(padded).rstrip()

    say(line(heading), bold=True)
    if body:
        say("\n".join(map(line, body)))


def say_captioned(table: "Table") -> None:
    """Cells are never folded, so that a figure stays on the line of its name."""
    columns = table.columns
    rows = [[c.show(cell) for c, cell in zip(columns, row, strict=True)] for row in table.rows]
    say(f"{table.caption}\n", bold=True)
    say_table([[c.heading for c in columns], *rows], [c.heading for c in columns if not c.format])
    say(f"\n{table.note}\n")

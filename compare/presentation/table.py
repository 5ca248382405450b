"""One table, written as HTML, Markdown, LaTeX or CSV. `terminal.py` shows it in a terminal."""

import csv
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from compare.presentation.escaping import markdown, one_line
from compare.presentation.latex import latex_table
from instances.formats.cells import safe_cell
from instances.formats.disk import write_bytes

Cell = str | int | float | None

_MISSING = "\N{EN DASH}"
_ROWS_ON_A_SCREEN = 40  # a longer table scrolls under its headings


@dataclass(frozen=True)
class Column:
    """A heading, and how the numbers under it are shown. CSV keeps them at full precision."""

    heading: str
    format: str | Callable[[float], str] = ""  # a format specification such as ",.2f"

    def show(self, cell: Cell) -> str:
        if cell is None:
            return _MISSING
        if isinstance(cell, str):
            return one_line(cell)
        return self.format(cell) if callable(self.format) else format(cell, self.format)


class Shown(NamedTuple):
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


class Table:
    """Rows of text, numbers and None. Text is never markup, so callers escape nothing."""

    def __init__(
        self,
        columns: Iterable[Column | str],
        rows: Iterable[Sequence[Cell]],
        caption: str = "",
        note: str = "",
    ) -> None:
        self.columns = [Column(each) if isinstance(each, str) else each for each in columns]
        self.rows = [tuple(row) for row in rows]
        self.caption, self.note = caption, note

    def head(self, count: int) -> "Table":
        """The same table with at most `count` rows."""
        return Table(self.columns, self.rows[:count], self.caption, self.note)

    def html(self) -> str:
        headings, rows, numeric = self.shown(escape)
        kinds = [' class="number"' if number else "" for number in numeric]

        def line(tag: str, cells: list[str]) -> str:
            pairs = zip(kinds, cells, strict=True)
            tags = (f"<{tag}{kind}><span>{cell}</span></{tag}>" for kind, cell in pairs)
            return f"<tr>{''.join(tags)}</tr>"

        box = "scroll long" if len(rows) > _ROWS_ON_A_SCREEN else "scroll"
        caption, note = escape(one_line(self.caption)), escape(one_line(self.note))
        return "\n".join(
            [
                '<figure class="table">',
                *[f"<figcaption>{caption}</figcaption>"] * bool(caption),
                f'<div class="{box}" tabindex="0"><table>',
                f"<thead>{line('th', headings)}</thead><tbody>",
                *(line("td", row) for row in rows),
                "</tbody></table></div>",
                *[f'<p class="note">{note}</p>'] * bool(note),
                "</figure>",
            ]
        )

    __html__ = html  # so that a template can say {{ table }}
    _repr_html_ = html

    def markdown(self) -> str:
        headings, rows, numeric = self.shown(markdown)
        rule = ["---:" if number else ":---" for number in numeric]
        grid = "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, rule, *rows))
        caption = self.caption and f"**{markdown(self.caption.strip())}**"
        return "\n\n".join(filter(None, [caption, grid, markdown(self.note)])) + "\n"

    def latex(self, name: str = "") -> str:
        """With a `name`, its label is `tab:name`."""
        return latex_table(*self.shown(str), f"{self.caption} {self.note}".strip(), name)

    def csv(self) -> str:
        text = StringIO()
        csv.writer(text).writerows(
            map(safe_cell, row) for row in ([column.heading for column in self.columns], *self.rows)
        )
        return text.getvalue()

    def save(self, folder: Path, name: str) -> None:
        """Write `name`.md, `name`.tex and `name`.csv into `folder`."""
        write_bytes(folder / f"{name}.md", self.markdown().encode())
        write_bytes(folder / f"{name}.tex", self.latex(name).encode())
        # Without a byte-order mark, Excel reads UTF-8 as a legacy code page.
        write_bytes(folder / f"{name}.csv", self.csv().encode("utf-8-sig", "backslashreplace"))

    def shown(self, escaped: Callable[[str], str]) -> Shown:
        columns = self.columns
        return Shown(
            [escaped(one_line(column.heading)) for column in columns],
            [
                [escaped(column.show(cell)) for column, cell in zip(columns, row, strict=True)]
                for row in self.rows
            ],
            [
                bool(column.format) or any(isinstance(row[k], int | float) for row in self.rows)
                for k, column in enumerate(columns)
            ],
        )

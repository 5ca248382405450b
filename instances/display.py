"""How the problem's types are shown: in a few words, and as a table in a notebook."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from enum import Enum
from html import escape
from itertools import islice
from typing import Any

_MAX_ROWS = 40
_MAX_CELL = 200
_MAX_PLAIN = 2000


def short_repr(value: object, printer: Any, cycle: bool) -> None:
    """IPython's `_repr_pretty_`. Notebooks save this plain form beside the HTML one."""
    printer.text(_clipped(repr(value), _MAX_PLAIN))
    if (terms := getattr(value, "terms", None)) and terms.units:
        printer.text(f"\nIn these whole numbers, {terms.legend()}.")


def repr_without(value: Any, usual: Mapping[str, object]) -> str:
    """A dataclass's repr, less the fields that have their `usual` values."""
    shown = (
        f"{field.name}={(content.value if isinstance(content, Enum) else content)!r}"
        for field in fields(value)
        if (content := getattr(value, field.name)) != usual.get(field.name, MISSING)
    )
    return f"{type(value).__name__}({', '.join(shown)})"


def html_table(
    caption: str,
    headings: Sequence[str],
    rows: Iterable[Iterable[object]],
    count: int,
    notes: Iterable[str] = (),
) -> str:
    """The first of `count` rows, and under them `notes` in full. Every value is shown as text."""
    lines = [_row("td", row) for row in islice(rows, _MAX_ROWS)]
    rest = f"<p>and {count - len(lines):,} more</p>" if count > len(lines) else ""
    rest += "".join(f"<p>{escape(note)}</p>" for note in notes)
    # The classes keep MathJax away from names with dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{_text(caption)}</b></p>'
        f"<table><thead>{_row('th', headings)}</thead><tbody>{''.join(lines)}</tbody></table>"
        f"{rest}</div>"
    )


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def share(job: str, volume: int | str, whole: int | str) -> str:
    """A job's portion, such as `1 (50)` or `3 (20 of 48)`."""
    return f"{job} ({volume})" if volume == whole else f"{job} ({volume} of {whole})"


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _text(value: object) -> str:
    return "&ndash;" if value is None else escape(_clipped(str(value), _MAX_CELL))


def _clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[:length] + "..."

"""CSV and TSV."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.limits import MAX_HEADING_ROW, MAX_ROWS, MAX_VALUES, check_limit

_SEPARATORS = ",;\t|"


def read_grid(
    text: str, headings: Callable[[Grid], int], check_rows: Callable[[int], None]
) -> Grid:
    """The cells of `text`, split at the separator that reveals the most `headings`."""
    check_limit(max(map(text.count, "\r\n")), MAX_ROWS, "rows")
    check_limit(max(map(text.count, _SEPARATORS)), MAX_VALUES, "cells")

    def headings_found(separator: str) -> tuple[int, int]:
        top: list[Line] = []
        with suppress(InputError):  # quotes make no sense with the wrong separator
            top.extend(islice(_lines(text, separator), MAX_HEADING_ROW + 1))
        return headings(Grid(top)), text.count(separator)

    separator = max((s for s in _SEPARATORS if s in text), key=headings_found, default=",")
    lines = []
    for line in _lines(text, separator):
        lines.append(line)
        check_rows(len(lines))
    return Grid(lines, separator=separator)


def format_rows(rows: Iterable[Iterable[object]], separator: str) -> bytes:
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(rows)
    text = out.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _lines(text: str, separator: str) -> Iterator[Line]:
    # Strict, or a quote that is never closed would swallow the jobs after it.
    rows = csv.reader(
        io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True
    )
    number = 0
    try:
        for number, row in enumerate(rows, start=1):
            cells = tuple(map(str.strip, row))
            if any(cells):
                yield Line(number, cells)
    except csv.Error as error:
        raise InputError(
            f"row {number + 1} cannot be split into cells ({error}); check its quotation marks"
        ) from None

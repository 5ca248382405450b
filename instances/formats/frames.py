"""A pandas DataFrame as a grid, so that it is read by the same rules as a file."""

import sys
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from instances.fields import native
from instances.formats.grid import Grid, Line
from instances.formats.limits import MAX_VALUES, check_limit
from instances.formats.values.names import fields_named
from instances.formats.values.numbers import StoredNumber
from instances.formats.values.stamps import StoredDate


def is_frame(source: object) -> bool:
    """Whoever has a frame has loaded pandas, so it is never imported here."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def read_grid(frame: Any) -> Grid:
    """The headings are row 1, as in a saved file. An index counts unless it only numbers rows."""
    check_limit(frame.size, MAX_VALUES, "cells")
    headings = [_heading(name) for name in frame.columns]
    columns = [frame.iloc[:, place] for place in range(len(headings))]
    for level, name in enumerate(frame.index.names):
        values = frame.index.get_level_values(level)
        if (
            name is None
            and values.inferred_type == "string"
            and not fields_named(headings, ["job"])
        ):
            name = "job"
        if name is not None and _heading(name) not in headings:
            headings.append(_heading(name))
            columns.append(values)
    texts = [
        [
            "" if is_missing else _text(value)
            for value, is_missing in zip(c.array, c.isna(), strict=True)
        ]
        for c in columns
    ]
    rows = enumerate([tuple(headings), *zip(*texts, strict=True)], start=1)
    return Grid([Line(number, cells) for number, cells in rows if any(cells)])


def _heading(name: object) -> str:
    return " ".join(map(str, name if isinstance(name, tuple) else [name])).strip()


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime):
        return StoredDate(value.isoformat(" "))
    if isinstance(value, date | timedelta):
        return str(value)
    number = native(value)
    if isinstance(number, float) and number.is_integer():
        return str(int(number))
    return StoredNumber(number) if isinstance(number, float | Decimal) else str(number)

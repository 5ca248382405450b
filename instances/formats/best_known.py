"""A table of the best published values and bounds, with a row for each instance."""

import re
from collections.abc import Iterator
from decimal import ROUND_CEILING, Decimal
from pathlib import Path
from typing import NamedTuple

from instances.errors import InputError
from instances.fields import label
from instances.formats import delimited
from instances.formats.cells import plain_cell
from instances.formats.decoding import decode
from instances.formats.disk import read_bytes
from instances.formats.grid import Grid
from instances.formats.json_text import parse_json
from instances.formats.notices import Notify
from instances.formats.values.numbers import number_in, parse_whole
from instances.schedule import MAX_START

_HEADINGS = {
    "name": "name|instance|instancename",
    "best": "best|value|objective|ub|upperbound|bks|best(known)?(solution)?(value)?",
    "bound": "bound|lb|lowerbound|best(known)?(lower)?bound",
    "source": "source|reference",
}
_NOTHING = (None, "", "-", "\N{EN DASH}")
_TOLERANCE = Decimal("1e-6")  # for bounds that were computed in floating point

Row = tuple[str, dict[str, object]]  # where it is, and its fields


class BestKnown(NamedTuple):
    best: int
    bound: int | None
    source: str


def read_best_known(path: Path, notify: Notify) -> dict[str, BestKnown]:
    """By name, from CSV, TSV, xlsx, or JSON with an object on each line."""
    found: dict[str, BestKnown] = {}
    where = ""
    try:
        for where, row in list(_rows(path, notify)):  # noqa: B007 (the error names it)
            name = label(row.get("name", ""), "the name")
            if name in found:
                raise InputError(f"{name!r} is listed twice; keep its best value and best bound")
            found[name] = _figures(row)
        if not found:
            raise InputError("it lists no instance")
    except InputError as error:
        raise InputError(f"{path}: {where}{error}") from None
    return found


def _figures(row: dict[str, object]) -> BestKnown:
    best = parse_whole(row.get("best", ""), "the best value", 0, MAX_START)
    given, bound = row.get("bound"), None
    if given not in _NOTHING:
        number = number_in(given) if isinstance(given, str) else given
        if isinstance(number, Decimal):  # every cost is whole, so a fraction rounds up
            given = (number - _TOLERANCE).to_integral_value(ROUND_CEILING)
        bound = parse_whole(given, "the bound", most=MAX_START)
        if bound > best:
            raise InputError(f"the bound of {bound} is above the best value of {best}")
    return BestKnown(best, bound, str(row.get("source") or ""))


def _rows(path: Path, notify: Notify) -> Iterator[Row]:
    data, suffix = read_bytes(path), path.suffix.lower()
    if suffix == ".jsonl":
        yield from _objects(decode(data, notify))
        return
    if suffix == ".xlsx":
        from instances.formats.xlsx.reader import read_grids

        grids = read_grids(data, lambda _: None)
    else:
        text = decode(data, notify)
        grids = [delimited.read_grid(text, lambda grid: len(_columns(grid)), lambda _: None)]
    tables = [grid for grid in grids if {"name", "best"} <= dict(_columns(grid)).keys()]
    if not tables:
        raise InputError(
            "its first row must have the headings name and best, and may have bound and source"
        )
    for grid in tables:
        columns, sheet = dict(_columns(grid)), f"sheet {grid.sheet}, " if grid.sheet else ""
        if twice := [field for field, place in _columns(grid) if columns[field] != place]:
            raise InputError(f"{sheet}two columns could be {twice[0]}; rename one of them")
        if ignored := grid.lines[0].without(columns.values()).text():
            notify(f"{path}: ignored the columns {ignored}")
        for line in grid.lines[1:]:
            if any(line.cells[len(grid.lines[0].cells) :]):  # as after 1,164 without quotes
                raise InputError(f"{sheet}row {line.number} has more cells than there are headings")
            cells = {field: plain_cell(line.cell(place)) for field, place in columns.items()}
            yield f"{sheet}row {line.number}: ", {**cells}


def _columns(grid: Grid) -> list[tuple[str, int]]:
    return [
        (field, place)
        for line in grid.lines[:1]
        for place, heading in enumerate(line.cells)
        for field, spellings in _HEADINGS.items()
        if re.fullmatch(spellings, re.sub(r"[\W_]", "", heading.lower()))
    ]


def _objects(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), start=1):
        try:
            row = parse_json(line) if line.strip() else None
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        if isinstance(row, dict):
            yield f"line {number}: ", row
        elif line.strip():
            raise InputError(f"line {number} is not an object with name and best")

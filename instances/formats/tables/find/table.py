"""A table found in a grid: its headings, each field's column, and the lines around them."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify
from instances.formats.tables.find.sheets import choose_sheet
from instances.formats.tables.shape import Shape
from instances.formats.values.names import key, match_names, spellings
from instances.text import brief


@dataclass(frozen=True)
class Table:
    shape: Shape
    grid: Grid
    above: Sequence[Line]
    headings: Line
    body: Sequence[Line]
    places: dict[str, int]
    other_sheets: Sequence[Grid] = ()

    def cell(self, line: Line, field: str) -> str:
        return line.cell(self.places[field]) if field in self.places else ""

    def column(self, lines: Sequence[Line], field: str) -> list[str]:
        if (place := self.places.get(field)) is None:
            return [""] * len(lines)
        return [cells[place] if place < len(cells) else "" for _, cells, _ in lines]

    def where(self, line: Line, field: str) -> str:
        names = self.grid.line_name(line), self.grid.place_name(self.places[field])
        return f"{', '.join(sorted(names, reverse=True))}: {field}"  # the row, then the column


def find_table(grids: Sequence[Grid], shape: Shape, notify: Notify) -> Table:
    """The one table among `grids` that has the required columns."""
    (grid, position, _), others = choose_sheet(grids, shape.required, notify)
    headings = grid.lines[position]
    try:
        places = _places(grid, headings, shape)
    except InputError as error:
        raise InputError(f"{grid.line_name(headings)}: {error}") from None
    for field, place in places.items():
        if key(headings.cells[place]) not in spellings(field)[0]:
            notify(f"read {brief(headings.cells[place])} as {field}")
    above, body = grid.lines[:position], grid.lines[position + 1 :]
    return Table(shape, grid, above, headings, body, places, others)


def _places(grid: Grid, headings: Line, shape: Shape) -> dict[str, int]:
    """Where two columns give one field, a visible one is preferred to a hidden one."""
    fields = [*shape.required, *shape.optional]
    places = range(len(headings.cells))
    hidden = {place for place in places if grid.place_number(place) in grid.marks.hidden_columns}
    shown = match_names(headings.without(hidden).cells, fields)
    rest = match_names(headings.cells, [field for field in fields if field not in shown])
    if both := [field for field in shown if hidden and _outranked(headings, field, shown[field])]:
        raise InputError(f"a hidden column and a visible one both give the {both[0]}; rename one")
    return shown | rest


def _outranked(headings: Line, field: str, place: int) -> bool:
    """Whether the heading at `place` is only a synonym, and another names the field itself."""
    own = spellings(field)[0]
    return key(headings.cells[place]) not in own and any(key(c) in own for c in headings.cells)

"""The line of a grid that holds the headings, across the top or down the side."""

from collections.abc import Collection
from typing import NamedTuple

from instances.formats.grid import Grid
from instances.formats.limits import MAX_HEADING_ROW
from instances.formats.tables.find.naming import named
from instances.formats.tables.shape import Shape

_MAX_HEADINGS = 1000


class Headings(NamedTuple):
    """The line of a grid that names the most fields."""

    grid: Grid
    position: int
    fields: Collection[str]


def find_headings(grid: Grid, shape: Shape) -> Headings:
    """The first line that names all required fields or, failing that, the closest one."""
    best = _best_line(grid.unmerged(), shape)
    if len(best.fields) < len(shape.required) and len(grid.lines) <= MAX_HEADING_ROW:
        sideways = _best_line(grid.turned().unmerged(), shape)
        return sideways if len(sideways.fields) > len(best.fields) else best
    return best


def _best_line(grid: Grid, shape: Shape) -> Headings:
    best = Headings(grid, 0, ())
    for position, line in enumerate(grid.lines[:MAX_HEADING_ROW]):
        fields = named(line.cells[:_MAX_HEADINGS], shape.required, shape)
        if len(fields) > len(best.fields):
            best = Headings(grid, position, fields)
        if len(fields) == len(shape.required):
            break
    return best

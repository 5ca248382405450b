"""The line of a grid that holds the headings, across the top or down the side."""

from collections.abc import Collection
from typing import NamedTuple

from instances.formats.grid import Grid
from instances.formats.limits import MAX_HEADING_ROW
from instances.formats.values.names import fields_named

_MAX_HEADINGS = 1000


class Headings(NamedTuple):
    """The line of a grid that names the most fields."""

    grid: Grid
    position: int
    fields: Collection[str]


def find_headings(grid: Grid, fields: Collection[str]) -> Headings:
    """The first line that names all of `fields` or, failing that, the one that comes closest."""
    best = _best_line(grid.unmerged(), fields)
    if len(best.fields) < len(fields) and len(grid.lines) <= MAX_HEADING_ROW:
        sideways = _best_line(grid.turned().unmerged(), fields)
        return sideways if len(sideways.fields) > len(best.fields) else best
    return best


def _best_line(grid: Grid, fields: Collection[str]) -> Headings:
    best = Headings(grid, 0, ())
    for position, line in enumerate(grid.lines[:MAX_HEADING_ROW]):
        named = fields_named(line.cells[:_MAX_HEADINGS], fields)
        if len(named) > len(best.fields):
            best = Headings(grid, position, named)
        if len(named) == len(fields):
            break
    return best

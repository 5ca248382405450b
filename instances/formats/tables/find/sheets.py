"""The sheet of a workbook that holds the table."""

from collections.abc import Sequence

from instances.errors import InputError
from instances.formats.grid import Grid
from instances.formats.notices import Notify, listed
from instances.formats.questions import Question
from instances.formats.tables.find.guesses import missing_headings
from instances.formats.tables.find.headings import Headings, find_headings
from instances.formats.tables.shape import Shape
from instances.text import brief


def choose_sheet(
    grids: Sequence[Grid], shape: Shape, notify: Notify
) -> tuple[Headings, list[Grid]]:
    """The headings of the one table, and the other sheets that hold no table of this kind."""
    required, grids = shape.required, [grid for grid in grids if grid.lines]
    if not grids:
        raise InputError("the file is empty")
    chosen = {grid.sheet for grid in _chosen(grids, shape.choices.sheet, notify)}
    # The problem's own names outrank an order book's, on whatever line or sheet they stand.
    for is_book in dict.fromkeys([False, shape.is_book]):
        sheets = [find_headings(grid, shape._replace(is_book=is_book)) for grid in grids]
        candidates = [found for found in sheets if found.grid.sheet in chosen]
        if any(len(s.fields) == len(required) and not s.grid.hidden for s in candidates):
            break
    # A visible table with a heading misspelt must not lose to last week's hidden one.
    shown = [s for s in candidates if not s.grid.hidden and len(s.fields) >= len(required) - 1]
    candidates = shown or candidates
    best = max(candidates, key=lambda found: len(found.fields))
    if len(best.fields) < len(required):
        if not best.fields:
            best = max(candidates, key=lambda found: (not found.grid.hidden, len(found.grid.lines)))
        sheet = f" of the sheet {brief(best.grid.sheet)}" if len(sheets) > 1 else ""
        raise missing_headings(*best, shape, sheet)
    tables = [str(found.grid.sheet) for found in candidates if len(found.fields) == len(required)]
    if len(tables) > 1:
        text = f"the sheets {listed(tables)} each hold a table"
        if shape.is_book:
            raise Question(f"{text}; choose one with --sheet", sheet=tables[0])
        raise InputError(f"{text}; save one to a file")
    if len(sheets) > 1 or best.grid.hidden:
        kind = "hidden sheet" if best.grid.hidden else "sheet"
        notify(f"read the table in the {kind} {brief(best.grid.sheet)}")
    if hidden := [str(s.grid.sheet) for s in sheets if s.grid.hidden and s is not best]:
        notify(f"skipped hidden sheets: {listed(hidden)}")
    others = {found.grid.sheet for found in sheets if len(found.fields) < len(required)}
    return best, [grid for grid in grids if grid.sheet in others]


def _chosen(grids: Sequence[Grid], name: str | None, notify: Notify) -> Sequence[Grid]:
    if name is None:
        return grids
    if grids[0].sheet is None:
        notify("--sheet is not used, since only a workbook has sheets")
        return grids
    found = [
        grid for grid in grids if str(grid.sheet).casefold().split() == name.casefold().split()
    ]
    if not found:
        titles = listed([str(grid.sheet) for grid in grids])
        raise InputError(f"there is no sheet {brief(name)} with anything in it; there are {titles}")
    return found

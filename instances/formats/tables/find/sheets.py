"""The sheet of a workbook that holds the table."""

from collections.abc import Collection, Sequence

from instances.errors import InputError
from instances.formats.grid import Grid
from instances.formats.notices import Notify, listed
from instances.formats.tables.find.headings import Headings, find_headings
from instances.formats.values.names import fields_named
from instances.text import brief


def choose_sheet(
    grids: Sequence[Grid], required: Collection[str], notify: Notify
) -> tuple[Headings, list[Grid]]:
    """The headings of the one table, and the other sheets that hold no table of this kind."""
    sheets = [find_headings(grid, required) for grid in grids if grid.lines]
    if not sheets:
        raise InputError("the file is empty")
    # A visible table with a heading misspelt must not lose to last week's hidden one.
    shown = [s for s in sheets if not s.grid.hidden and len(s.fields) >= len(required) - 1]
    candidates = shown or sheets
    best = max(candidates, key=lambda found: len(found.fields))
    if missing := [field for field in required if field not in best.fields]:
        line = best.grid.lines[best.position]
        sheet = f" of the sheet {brief(best.grid.sheet)}" if len(sheets) > 1 else ""
        may_be_volume = "volume" in missing and fields_named(line.cells, ["weight"])
        hint = "; if the weight is what fills the reactor, call it volume" if may_be_volume else ""
        raise InputError(
            f"no heading for {', '.join(missing)}: {best.grid.line_name(line)}{sheet} has "
            f"{listed([cell for cell in line.cells if cell])}{hint}"
        )
    tables = [str(found.grid.sheet) for found in candidates if len(found.fields) == len(required)]
    if len(tables) > 1:
        raise InputError(f"the sheets {listed(tables)} each hold a table; save one to a file")
    if len(sheets) > 1 or best.grid.hidden:
        kind = "hidden sheet" if best.grid.hidden else "sheet"
        notify(f"read the table in the {kind} {brief(best.grid.sheet)}")
    if hidden := [str(s.grid.sheet) for s in sheets if s.grid.hidden and s is not best]:
        notify(f"skipped hidden sheets: {listed(hidden)}")
    others = {found.grid.sheet for found in sheets if len(found.fields) < len(required)}
    return best, [grid for grid in grids if grid.sheet in others]

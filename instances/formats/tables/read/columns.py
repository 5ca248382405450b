"""The cells of the records as numbers and labels, with errors that name the row and the column."""

from collections.abc import Sequence

from instances.errors import InputError
from instances.fields import MAX_NUMBER, label
from instances.formats.cells import ERROR_VALUE, OUT_OF_DATE, UNCALCULATED, plain_labels
from instances.formats.grid import Line
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.find.table import Table
from instances.formats.values.numbers import parse_whole, split_unit
from instances.problem import OPTIONAL_FIELDS

_SAFE_DIGITS = len(str(MAX_NUMBER))
RECALCULATE = "open the workbook, have it calculated (Ctrl+Shift+Alt+F9 in Excel) and save it again"
FORMULA_FAULTS = {
    UNCALCULATED: " is a formula with no saved value; open the workbook and save it again",
    OUT_OF_DATE: f" is a formula whose saved value is not its result; {RECALCULATE}",
}


def numbers(
    table: Table,
    lines: Sequence[Line],
    field: str,
    least: int | None = None,
    most: int = MAX_NUMBER,
) -> list[int]:
    """A column of whole numbers. Their units are for `units.py` to compare."""
    cells = table.column(lines, field)
    if plain := plain_numbers(cells, least or 0):
        return plain
    values = []
    for line, cell in zip(lines, cells, strict=True):
        try:
            text = cell if cell.isdecimal() else split_unit(cell)[0]
            values.append(parse_whole(text, "", least, most))
        except InputError as error:
            raise fault(table, line, field, error) from None
    return values


def plain_numbers(cells: Sequence[str], least: int) -> list[int] | None:
    """The usual case, of nothing but digits, which is many times quicker to read."""
    if not (all(cells) and "".join(cells).isdecimal() and max(map(len, cells)) < _SAFE_DIGITS):
        return None
    values = list(map(int, cells))
    return values if min(values) >= least else None


def labels(table: Table, lines: Sequence[Line], field: str) -> list[str]:
    cells = table.column(lines, field)
    distinct = list(dict.fromkeys(cells))
    values = {}
    for cell, text in zip(distinct, plain_labels(distinct), strict=True):
        try:
            if ERROR_VALUE.fullmatch(cell):
                raise InputError(f" holds the spreadsheet error {cell}")
            values[cell] = label(text, "")
        except InputError as error:
            raise fault(table, lines[cells.index(cell)], field, error) from None
    return [values[cell] for cell in cells]


def is_filled(rows: Rows, field: str) -> bool:
    """Whether the field has a column with anything in it."""
    return field in rows.table.places and any(rows.table.column(rows.records, field))


def fault(table: Table, line: Line, field: str, error: InputError) -> InputError:
    cell, column = table.cell(line, field), table.grid.place_number(table.places[field])
    cause = FORMULA_FAULTS.get(cell, str(error))
    if not cell and any(
        span.top <= line.number <= span.bottom and span.left < column <= span.right
        for span in table.grid.marks.merged
    ):
        cause = " is merged with another field; give each its own cell"
    elif not cell and field in ("family", "start", "batch", "reactor"):
        cause += "; if it is the same as above, repeat it"
    elif field in OPTIONAL_FIELDS and not any(map(str.isdecimal, cell)) and cell[:1] != "#":
        cause += "; for the default, leave the cell empty"
    return InputError(table.where(line, field) + cause)

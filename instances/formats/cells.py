"""Text in the cells of a table: never run as a formula, and read back as it was written."""

import re
from collections.abc import Sequence
from decimal import Decimal

UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its value
OUT_OF_DATE = "#STALE!"  # and for one whose saved value is not its result
ERROR_VALUE = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!|##+)")
TOTAL = re.compile(r"(grand |sub)?(totals?|sum):?", re.IGNORECASE)

# Text that starts with an apostrophe gets another, so that the guard can always be undone.
_FORMULA = re.compile(r"['\s=+\-@\uff1d\uff0b\uff0d\uff20]")
# A whole number after a trip through floating point: 7.0, 7,00 or 7.0E+00, but not 7.000.
_FLOATED = re.compile(
    r"(0|[1-9][0-9]{0,14})([.,](0{1,2}|0{4,20})|([.,][0-9]{1,20})?[eE]\+[01]?[0-9])"
)


def safe_cell(value: object) -> str:
    """`value` for a CSV cell. Numbers stay numbers, and None is an empty cell."""
    if value is None:
        return ""
    if isinstance(value, str) and _FORMULA.match(value):
        return "'" + value
    return str(value)


def plain_cell(cell: str) -> str:
    """The text that `safe_cell` or `label_cell` was given."""
    guarded = cell.startswith("'") and (_FORMULA.match(cell, 1) or _has_a_meaning(cell[1:]))
    return cell[1:] if guarded else cell


def label_cell(text: str, typed: bool) -> str:
    """A cell that reads back as `text`. A `typed` cell, as in a workbook, cannot be a formula."""
    if _has_a_meaning(text) or text.startswith("'"):
        return "'" + text
    return text if typed else safe_cell(text)


def plain_labels(cells: Sequence[str]) -> list[str]:
    """A column of labels. If all are whole numbers, 7.0 is 7; beside 7.1 it stays as it is."""
    numbers = []
    for cell in cells:
        number = Decimal(cell.replace(",", ".")) if _FLOATED.fullmatch(cell) else None
        if number is not None and number == int(number):
            numbers.append(str(int(number)))
        elif cell.isdecimal() or not cell:
            numbers.append(cell)
        else:
            return [plain_cell(cell) for cell in cells]
    return numbers


def _has_a_meaning(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in (_FLOATED, ERROR_VALUE, TOTAL))

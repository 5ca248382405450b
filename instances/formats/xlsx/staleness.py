"""Which formulas' saved values can be trusted.

A spreadsheet saves each formula with its value. Other programs save no value, or 0, or the value
from before they changed its inputs.
"""

from collections.abc import Mapping
from contextlib import suppress
from enum import Enum
from math import isclose

from instances.formats.grid import Span
from instances.formats.xlsx.arithmetic import Operand, calculate
from instances.formats.xlsx.formulas import parse_formula
from instances.formats.xlsx.worksheet import Value, Worksheet

_UNKNOWN = "\0"  # text, so that no arithmetic can use it
_BUDGET = 3_000_000  # cells of ranges; a running total would otherwise take quadratic time


class Trust(Enum):
    CURRENT = "it was worked out again, or nothing speaks against it"
    UNCHECKED = "the workbook asks to be calculated, and the formula is not simple"
    STALE = "it has no value, the wrong one, or an input that is stale"


class Audit:
    def __init__(self, sheets: Mapping[str, Worksheet], asks: bool, exact: bool) -> None:
        """`asks`: the workbook asks to be calculated. `exact`: it keeps the digits not shown."""
        self._sheets, self._asks, self._exact = sheets, asks, exact
        self._trust: dict[tuple[str, int, int], Trust] = {}
        self._ranges: dict[tuple[str, Span], tuple[Operand, bool]] = {}
        self._budget = _BUDGET
        self._calculated = {  # the columns in which some formula has more than a placeholder
            (title, column)
            for title, sheet in sheets.items()
            for row, column in sheet.formulas
            if sheet.value(row, column) not in (None, 0, "", "0")
        }

    def trust(self, title: str, row: int, column: int) -> Trust:
        cell = title, row, column
        if (row, column) not in self._sheets[title].formulas:
            return Trust.CURRENT
        if cell not in self._trust:
            self._trust[cell] = Trust.UNCHECKED  # ends a circle of references
            with suppress(RecursionError):
                self._trust[cell] = self._judge(*cell)
        return self._trust[cell]

    def _judge(self, title: str, row: int, column: int) -> Trust:
        sheet = self._sheets[title]
        saved = sheet.value(row, column)
        if saved is None:
            return Trust.STALE
        formula = parse_formula(sheet.formulas[row, column])
        inputs = [self._input(other or title, span) for other, span in formula.references]
        if any(stale for _, stale in inputs):
            return Trust.STALE
        value = calculate(formula.pattern, [value for value, _ in inputs]) if self._exact else None
        if (agrees := _agrees(value, saved)) is not None:
            return Trust.CURRENT if agrees else Trust.STALE
        if not (self._asks or sheet.awaits_calculation):
            return Trust.CURRENT
        return Trust.UNCHECKED if (title, column) in self._calculated else Trust.STALE

    def _input(self, title: str, span: Span) -> tuple[Operand, bool]:
        """What a reference stands for, and whether it is stale."""
        if (sheet := self._sheets.get(title)) is None:
            return _UNKNOWN, False
        if span[:2] == span[2:]:
            return sheet.value(*span[:2]), self.trust(title, *span[:2]) is Trust.STALE
        bottom = min(span.bottom, next(reversed(sheet.values), 0))
        self._budget -= max(0, bottom - span.top + 1) * (span.right - span.left + 1)
        if self._budget < 0:
            return _UNKNOWN, (title, span) in self._ranges and self._ranges[title, span][1]
        if (title, span) not in self._ranges:
            rows, columns = range(span.top, bottom + 1), range(span.left, span.right + 1)
            cells = [(row, column) for row in rows for column in columns]
            values = (sheet.value(*cell) for cell in cells)
            numbers = [value for value in values if isinstance(value, int | float)]
            stale = any(self.trust(title, *cell) is Trust.STALE for cell in cells)
            self._ranges[title, span] = numbers, stale
        return self._ranges[title, span]


def _agrees(value: Value, saved: float | str) -> bool | None:
    """None if that cannot be told."""
    if value is None or value == _UNKNOWN:
        return None
    if isinstance(value, str):
        return value == saved
    if isinstance(saved, str):  # an error, or a date in Strict OOXML
        return None if saved else False
    return isclose(value, saved, rel_tol=1e-12, abs_tol=1e-6)

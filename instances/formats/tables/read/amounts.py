"""The columns of a table of jobs as exact quantities, each in one unit."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from instances.errors import InputError
from instances.formats.notices import Notify
from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.read.columns import fault, plain_numbers
from instances.formats.tables.read.units import column_unit, units_by_row
from instances.formats.values.amounts import HOURS, Amount, parse_amount
from instances.formats.values.choices import DATED, MARKS
from instances.formats.values.dates import Where
from instances.formats.values.numbers import (
    Exact,
    StoredNumber,
    decimal_marks,
    is_ambiguous,
    simplest,
)
from instances.formats.values.quantities import Quantity, conversion
from instances.formats.values.units import MEASURES, Unit
from instances.text import brief

_POSITIVE = ("volume", "capacity", "processing_time")
_MARK_BESIDE = {",": ".", ";": ","}  # by the separator, which a spreadsheet picks to differ from it
_LIKE_A_DATE = re.compile(r"\d[-/. ]+[^\W\d_]|[^\W\d_][-/. ]+\d|\d[-/]\d|\d\.\d+\.")
_WORDS = {mark: word for word, mark in MARKS.items()}

# A cell, its type, since a stored 1.234 need not be a typed one, and the unit of its row.
_Key = tuple[str, type, Unit | None]


@dataclass
class Amounts:
    """Reads the numbers of one table, whose columns settle each other's decimal mark."""

    rows: Rows
    notify: Notify

    def column(self, field: str) -> Quantity:
        """Empty cells are None, unless every job needs the field."""
        table, records = self.rows.table, self.rows.records
        cells, unit = table.column(records, field), column_unit(self.rows, field)
        by_row, where = units_by_row(self.rows, field), self.rows.where(field)
        if not by_row and (numbers := plain_numbers(cells, least=int(field in _POSITIVE))):
            return Quantity(field, numbers, unit, where)
        mark = self.mark(cells, where)
        keys: list[_Key] = list(
            zip(cells, map(type, cells), by_row or [None] * len(cells), strict=True)
        )
        amounts: dict[_Key, Amount] = {}
        for index, key in enumerate(keys):
            if key not in amounts and (key[0] or field in table.shape.required):
                try:
                    value, own = _parse(key[0], field, mark, unit)
                except InputError as error:
                    raise fault(table, records[index], field, error) from None
                own = own or key[2]
                amounts[key] = Amount(value, own and own._replace(where=where(index)))
        unit, values = _in_one_unit(field, amounts, unit, lambda key: where(keys.index(key)))
        return Quantity(field, list(map(values.get, keys)), unit, where)

    def mark(self, cells: Sequence[str], where: Where, is_note: bool = False) -> str | None:
        """The decimal mark, if a cell such as 1.234 needs it: the column's, else the table's.

        A note is typed by hand, so it may not follow the table.
        """
        table = self.rows.table
        typed = dict.fromkeys(cell for cell in cells if cell and not isinstance(cell, StoredNumber))
        doubtful = next(filter(is_ambiguous, typed), None)
        if doubtful is None or table.shape.choices.decimal:
            return MARKS.get(table.shape.choices.decimal or "")
        own = "," if "," in doubtful else "."
        beside = _MARK_BESIDE.get(table.grid.separator or "")
        marks = set() if is_note else decimal_marks(typed) or self._marks
        # Beside whole numbers, 1.234 is as likely to be one of them, whatever the separator.
        if not marks and own == beside and len(typed) > 1 and all(map(is_ambiguous, typed)):
            marks = {own}
        if len(marks) != 1:
            raise Question(
                f"{where(cells.index(doubtful))} is ambiguous: the {own!r} in {brief(doubtful)} "
                "could mark thousands or decimals; say which mark is the decimal one, with "
                "--decimal point or --decimal comma",
                decimal=_WORDS[beside or "."],
            )
        meaning = "decimals" if own in marks else "thousands"
        self.notify(f"took the {own!r} in {brief(doubtful)} to mark {meaning}")
        return next(iter(marks))

    @cached_property
    def _marks(self) -> set[str]:
        table = self.rows.table
        fields = [field for field in MEASURES if field in table.places]
        return decimal_marks(
            {c for field in fields for c in table.column(self.rows.records, field)}
        )


def _parse(cell: str, field: str, mark: str | None, unit: Unit | None) -> Amount:
    try:
        amount = parse_amount(cell, MEASURES[field], "", mark)
    except InputError:
        if field in DATED and _LIKE_A_DATE.search(cell):
            raise InputError(
                f" must be a number, or a date with its year, not {brief(cell)}"
            ) from None
        raise
    if unit and "mm" in unit.written and not amount.unit and not isinstance(amount.value, int):
        raise InputError(
            f" is {brief(cell)} in a column of {brief(unit.written)}; write it as 1:30"
        )
    if amount.value < 0 or (amount.value == 0 and field in _POSITIVE):
        raise InputError(
            f" must be {'above' if field in _POSITIVE else 'at least'} 0, not {amount}"
        )
    if amount.unit is HOURS and cell.count(":") == 1 and unit and unit.name != "h":
        raise InputError(
            f" is {brief(cell)} in a column of {brief(unit.written)}, so it may not be hours and "
            "minutes; write it as a number, or with its seconds, as in 1:30:00"
        )
    return amount


def _in_one_unit(
    field: str, amounts: Mapping[_Key, Amount], unit: Unit | None, where: Callable[[_Key], str]
) -> tuple[Unit | None, dict[_Key, Exact]]:
    """That of the heading, or else of the first cell. Pounds are last, as no other fits them."""
    own = [amount.unit for amount in amounts.values() if amount.unit]
    if unit is None and own:
        unit = min(own, key=lambda each: each.name == "lb")
        for key in (key for key, (value, has) in amounts.items() if value and not has):
            text = f"{where(key)} has no unit, while {unit.where} is in {brief(unit.written)}"
            if field == "weight":
                raise InputError(f"{text}; a weight needs none")
            raise Question(
                f"{text}; say which with --unit {field}=UNIT", units={field: unit.written}
            )
    return unit, {
        key: simplest(value * conversion(has, unit)) if has and unit else value
        for key, (value, has) in amounts.items()
    }

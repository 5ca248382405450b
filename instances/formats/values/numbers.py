"""Whole numbers as people type them: 50, 50.0, 50,0, 5E+01, 1 600 and 1,600.00."""

import re
from decimal import Decimal, InvalidOperation

from instances.errors import InputError
from instances.fields import MAX_NUMBER, whole
from instances.formats.values.units import is_unit
from instances.text import brief

_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[.,'\u2019 ])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?"
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DATE = re.compile(
    r"\d+[-/.]\d+[-/.]\d+|\d+:\d\d|\d+ days?,"
    r"|(\d+[-/. ]+)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b",
    re.IGNORECASE,
)
_RATIO = re.compile(r"(\d+ )?\d+/\d+|\d* ?[\xbc-\xbe]")
_DIGIT = re.compile(r"\d")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+[3³]?\.?)")
_LARGEST_DUSTY = 10**14  # beyond this a float has no digits to spare
_UNTYPED_DIGITS = 13  # more than anyone types
_LONGEST = 100  # characters; no number within the limits needs more


class StoredNumber(str):
    """The text of a value that its file stores as a number, so that a point is a decimal point."""


def parse_whole(value: object, what: str, least: int | None = None, most: int = MAX_NUMBER) -> int:
    """`instances.fields.whole` for values that may be text."""
    number = _parse(value, what) if isinstance(value, str) else value
    if isinstance(number, Decimal) and _is_dust(number):
        number = round(number)
    return whole(number, what, least, most)


def number_in(cell: str) -> int | Decimal | None:
    """The number in a cell, whole or not and with or without a unit, if it holds one."""
    if cell.isdecimal() and len(cell) <= _LONGEST:
        return int(cell)
    if not _DIGIT.search(cell):
        return None
    try:
        number = _parse(split_unit(cell)[0], "")
    except InputError:
        return int(re.sub("[.,]", "", cell)) if _AMBIGUOUS.fullmatch(cell) else None
    if isinstance(number, int):
        return number
    if not number.is_finite() or abs(number.adjusted()) > _LONGEST:
        return None
    return round(number) if _is_dust(number) else number


def split_unit(cell: str) -> tuple[str, str]:
    """`40 kg` as its number and its unit. Any other cell has the unit ""."""
    found = _WITH_UNIT.fullmatch(cell) if len(cell) <= _LONGEST else None
    return (type(cell)(found[1]), found[2]) if found and is_unit(found[2]) else (cell, "")


def has_dust(cell: str) -> bool:
    """Whether the cell's number is whole only once its rounding error is dropped."""
    return bool(_PLAIN.fullmatch(cell)) and _is_dust(Decimal(_parse(cell, "")))


def _is_dust(number: Decimal) -> bool:
    """Whether `number` misses a whole one only by the rounding error of floating point.

    That is an error in the last of a float's 16 digits or, after a subtraction of dates, one below
    a millionth in a number with more digits than anyone types.
    """
    if not number.is_finite() or not -_LARGEST_DUSTY < number < _LARGEST_DUSTY:
        return False
    error = abs(float(number) - round(number))
    if len(number.as_tuple().digits) >= _UNTYPED_DIGITS and 0 < error < 1e-6:
        return True
    return 0 < error < min(max(1e-11, abs(float(number)) * 1e-15), 0.01)


def _parse(text: str, what: str) -> int | Decimal:
    if text.isdecimal() and len(text) <= _LONGEST:
        return int(text)
    if isinstance(text, StoredNumber) and " " not in text:
        return Decimal(text)
    text = " ".join(text.split()).replace("\u2212", "-")
    if not text:
        raise InputError(f"{what} is empty")
    if _AMBIGUOUS.fullmatch(text):
        raise InputError(
            f"{what} is ambiguous: the {text[-4]!r} in {text!r} could mark thousands or decimals; "
            "write a whole number with no separator"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["mark"], "")
    if _PLAIN.fullmatch(text):
        try:
            return Decimal(text.replace(",", "."))
        except InvalidOperation:
            raise InputError(f"{what} is out of range: {brief(text)}") from None
    if _DATE.match(text):
        raise InputError(
            f"{what} is a date or a time, {brief(text)}; give the whole minutes (or hours) since "
            "a fixed start, in a spreadsheet with =ROUND((B2-MIN(B:B))*1440,0) formatted as a "
            "number; count due dates from the same start, and processing times in the same unit"
        )
    hint = "; use a finer unit, in which it is whole" if _RATIO.fullmatch(text) else ""
    raise InputError(f"{what} must be a whole number, not {brief(text)}{hint}")

"""Numbers as people type them, read exactly: 50, 12.5, 12,5, 5E+01, 1 600 and 1,600.25."""

import re
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from instances.errors import InputError
from instances.fields import MAX_NUMBER, whole
from instances.formats.values.units import is_unit
from instances.text import brief
from instances.units import as_decimal

Exact = int | Fraction

_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[.,'\u2019 ])((?<=,)(\d\d,)+)?"  # with the pairs of 1,25,000
    r"\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?"
)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DIGIT = re.compile(r"\d")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+[3³]?\.?)")
_LARGEST_DUSTY = 10**14  # beyond this a float has no digits to spare
_DUST = 1e-6
_UNTYPED_DIGITS = 13  # more than anyone types
# A float's noise can hide a decimal, or minutes or seconds that are given in hours or days.
_DENOMINATORS = (10, 60, 1000, 1440, 3600, 86_400, 10**6)
_OTHER_SIGNS = str.maketrans("\u2212\u066b\u066c\uff0e\uff0c", "-.,.,")
_LONGEST = 100  # characters; no number within the limits needs more


class StoredNumber(str):
    """The text of a value that its file stores as a number, so that a point is a decimal point."""


def parse_whole(value: object, what: str, least: int | None = None, most: int = MAX_NUMBER) -> int:
    """`instances.fields.whole` for values that may be text."""
    number = _parse(value, what, kind="a whole number") if isinstance(value, str) else value
    if isinstance(number, Decimal) and _is_dust(number):
        number = round(number)
    return whole(number, what, least, most)


def parse_number(text: str, what: str, mark: str | None = None) -> Exact:
    """`mark` is the decimal mark, for a number such as 1.234 that does not show it."""
    number = _parse(text, what, mark)
    if isinstance(number, Decimal) and not number.is_finite():
        raise InputError(f"{what} must be a number, not {brief(text)}")
    if not -MAX_NUMBER <= number <= MAX_NUMBER:
        raise InputError(f"{what} is too large: the limit is {MAX_NUMBER:.0e}; use coarser units")
    if isinstance(number, int):
        return number
    if number and not -_LONGEST < int(number.as_tuple().exponent) < _LONGEST:
        raise InputError(f"{what} is out of range: {brief(text)}")
    return simplest(_without_dust(number)) if number else 0


def simplest(value: Exact) -> Exact:
    """An int if it is whole."""
    return value.numerator if value.denominator == 1 else value


def exact_text(value: Exact) -> str:
    """With a decimal point. One whose decimals never end gets the digits that a float would."""
    number = as_decimal(Fraction(value))
    return repr(float(value)) if number is None else f"{number:f}"


def is_ambiguous(cell: str) -> bool:
    """Whether its one mark could be for thousands or for decimals, as in 1.234."""
    return not isinstance(cell, StoredNumber) and bool(_AMBIGUOUS.fullmatch(_tidy(cell, True)))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show beyond doubt."""
    marks = set()
    for cell in cells:
        if isinstance(cell, StoredNumber) or cell.isdecimal() or is_ambiguous(cell):
            continue
        text = _tidy(cell, without_unit=True)
        if (grouped := _GROUPED.fullmatch(text)) and grouped["mark"] in ".,":
            marks |= {".", ","} - {grouped["mark"]}
        elif grouped or _PLAIN.fullmatch(text):
            marks |= {".", ","} & set(text)
    return marks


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
    """Whether the cell's number changes when its rounding error is dropped."""
    is_sure = _PLAIN.fullmatch(cell) and not is_ambiguous(cell)
    return bool(is_sure) and parse_number(cell, "") != Fraction(_parse(cell, ""))


def _without_dust(number: Decimal) -> Fraction:
    """11.399999999999999 is 11.4, and 1.3333333333333333 is 4/3."""
    if _is_dust(number):
        return Fraction(round(number))
    for denominator in _DENOMINATORS if len(number.as_tuple().digits) >= _UNTYPED_DIGITS else ():
        count = number * denominator
        if abs(count - round(count)) < _DUST:
            return Fraction(round(count), denominator)
    return Fraction(number)


def _is_dust(number: Decimal) -> bool:
    """Whether `number` misses a whole one only by the rounding error of floating point.

    That is an error in the last of a float's 16 digits or, after a subtraction of dates, one below
    a millionth in a number with more digits than anyone types.
    """
    if not number.is_finite() or not -_LARGEST_DUSTY < number < _LARGEST_DUSTY:
        return False
    error = abs(float(number) - round(number))
    if len(number.as_tuple().digits) >= _UNTYPED_DIGITS and 0 < error < _DUST:
        return True
    return 0 < error < min(max(1e-11, abs(float(number)) * 1e-15), 0.01)


def _tidy(text: str, without_unit: bool = False) -> str:
    text = " ".join(text.split()).translate(_OTHER_SIGNS)
    return split_unit(text)[0] if without_unit else text


def _parse(text: str, what: str, mark: str | None = None, kind: str = "a number") -> int | Decimal:
    if text.isdecimal() and len(text) <= _LONGEST:
        return int(text)
    if isinstance(text, StoredNumber) and " " not in text:
        return Decimal(text)
    text = _tidy(text)
    if not text:
        raise InputError(f"{what} is empty")
    if _AMBIGUOUS.fullmatch(text):
        if mark is not None:
            return Decimal(text.replace(text[-4], "." if text[-4] == mark else ""))
        raise InputError(
            f"{what} is ambiguous: the {text[-4]!r} in {text!r} could mark thousands or decimals; "
            "write it with no mark for thousands, or with another count of decimals"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["mark"], "")
    if _PLAIN.fullmatch(text):
        try:
            return Decimal(text.replace(",", "."))
        except InvalidOperation:
            raise InputError(f"{what} is out of range: {brief(text)}") from None
    raise InputError(f"{what} must be {kind}, not {brief(text)}")

"""Validation of single values, shared by instances, schedules and the public functions."""

import os
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Rational
from pathlib import Path
from typing import Any, TypeVar

from instances.errors import InputError
from instances.text import UNPRINTABLE, brief

MAX_NUMBER = 10**18
MAX_LABEL = 500

_EXACT_FLOATS = {2: 2**11, 4: 2**24, 8: 2**53}  # by the float's size in bytes
# Soft hyphens, zero-width spaces and direction marks. Joiners stay: some scripts spell with them.
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")

T = TypeVar("T")


class TooLarge(InputError):
    """Numbers beyond the limits, which coarser units would bring within them."""


def native(value: Any) -> Any:
    """A NumPy number, truth value or text as Python's own. Anything else stays as it is."""
    kind = _numpy_kind(value)
    if kind == "f":  # float32(0.1) means 0.1, and not 0.10000000149
        return float(value) if float(value).is_integer() else float(str(value))
    return value.item() if kind in ("b", "i", "u", "U") else value


def is_time(value: object) -> bool:
    """Whether it is a date or a duration. NumPy's durations pass for integers, of any unit."""
    return isinstance(value, date | timedelta) or _numpy_kind(value) in ("m", "M")


def whole(value: object, what: str, least: int | None = None, most: int = MAX_NUMBER) -> int:
    """`value` as a plain int, or an error that names `what`. 50.0 counts as 50."""
    number = value if type(value) is int else _number(value)
    if number is None:
        advice = (
            "; count dates and durations in one unit, such as minutes" if is_time(value) else ""
        )
        raise InputError(f"{what} must be a whole number, not {brief(value)}{advice}")
    if not -most <= number <= most:
        raise TooLarge(f"{what} is too large: the limit is {most:.0e}; use coarser units")
    if number != int(number):
        raise InputError(
            f"{what} must be a whole number, not {value!s:.40}; use a finer unit: multiply all "
            "times, all volumes and the capacity, or all weights, by 10, 60 or 100"
        )
    if number is not value and not -(exact := _exact_up_to(value)) <= number <= exact:
        raise InputError(f"{what} is too large to be exact as a float; give it as an int")
    if least is not None and number < least:
        raise InputError(f"{what} must be at least {least}, not {int(number)}")
    return int(number)


def duration(value: object, what: str) -> float:
    """A number of seconds, which may be infinite."""
    number = _number(value)
    if number is not None:
        return float(Decimal(number))  # which overflows to infinity, where an int would raise
    if isinstance(native(value), float) and native(value) == float("inf"):
        return float("inf")
    raise InputError(f"{what} must be a positive number of seconds, not {brief(value)}")


def flag(value: object, what: str) -> bool:
    if not isinstance(native(value), int) or native(value) not in (0, 1):
        raise InputError(f"{what} must be True or False, not {brief(value)}")
    return bool(value)


def path_of(value: object, what: str) -> Path:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(text, str) or "\0" in text:
        raise InputError(f"{what} must be text or a Path, not {described(value)}")
    return Path(text)


def require(kind: type, value: object, what: str) -> None:
    """Refuse an argument of another type."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be of type {kind.__name__}, not {described(value)}")


def described(value: object) -> str:
    """A value of the wrong type, as a message names it."""
    return "None" if value is None else f"the {type(value).__name__} {brief(value)}"


def label(value: object, what: str) -> str:
    """An id, a family or a name in its one spelling, so that what looks equal is equal.

    Numbers become text, accents are composed, and spacing is reduced to single inner spaces.
    """
    text = value if isinstance(value, str) else _number_as_text(value, what)
    if type(text) is not str or not (text.isascii() and text.isalnum()):
        text = unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))
        if text.isdecimal():  # full-width or Arabic digits
            text = "".join(str(int(digit)) for digit in text)
        if not text:
            raise InputError(f"{what} is empty")
        if found := UNPRINTABLE.search(text):
            raise InputError(f"{what} holds the unprintable character {found[0]!a}: {brief(text)}")
    if len(text) > MAX_LABEL:
        raise InputError(f"{what} has {len(text):,} characters; the limit is {MAX_LABEL}")
    return text


def is_plain(text: object, number: object) -> bool:
    """Whether `label` and `whole` would return these as they are. It is far quicker to ask."""
    return (
        type(text) is str
        and type(number) is int
        and text.isascii()
        and text.isprintable()
        and 0 < len(text) <= MAX_LABEL
        and (" " not in text or text == " ".join(text.split()))
        and 0 <= number <= MAX_NUMBER
    )


def tuple_of(kind: type[T], items: Iterable[T], what: str) -> tuple[T, ...]:
    """`items` as a tuple, or an error if one is not of this kind."""
    entries = tuple(items) if isinstance(items, (list, tuple)) else listed(items, what)
    for entry in entries:
        if not isinstance(entry, kind):
            place = [isinstance(other, kind) for other in entries].index(False) + 1
            raise InputError(f"entry {place} of {what} is {brief(entry)}, not a {kind.__name__}")
    return entries


def listed(items: Iterable[T], what: str) -> tuple[T, ...]:
    try:
        iterator = iter(items)
    except TypeError:
        raise InputError(f"{what} must be a list, not {described(items)}") from None
    return tuple(iterator)


def _numpy_kind(value: Any) -> str | None:
    """The `dtype.kind` of a NumPy scalar, found without importing NumPy."""
    is_scalar = type(value).__module__ == "numpy" and getattr(value, "shape", None) == ()
    return value.dtype.kind if is_scalar else None


def _exact_up_to(value: Any) -> float:
    if _numpy_kind(value) == "f":
        return _EXACT_FLOATS[min(value.itemsize, 8)]
    return _EXACT_FLOATS[8] if isinstance(value, float) else float("inf")


def _number(value: object) -> int | Decimal | None:
    value = native(value)
    if isinstance(value, bool) or is_time(value):
        return None
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        quotient, rest = divmod(int(value.numerator), int(value.denominator))
        return Decimal(int(value.numerator)) / int(value.denominator) if rest else quotient
    if isinstance(value, float | Decimal) and (number := Decimal(str(value))).is_finite():
        return number
    return None


def _number_as_text(value: object, what: str) -> str:
    number = _number(value)
    if number is None:
        raise InputError(f"{what} must be text or a number, not {brief(value)}")
    if not -(10**MAX_LABEL) < number < 10**MAX_LABEL:
        raise InputError(f"{what} is too long; the limit is {MAX_LABEL} characters")
    return str(int(number) if number == int(number) else number)

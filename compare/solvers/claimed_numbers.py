"""The numbers in a solver's claim, of whatever type, as plain ones."""

import math
import reprlib
from decimal import Decimal
from numbers import Integral, Real

from compare.solvers.failures import Malformed
from instances.fields import is_time, native

ABSURD = 10**100  # beyond any cost or count; a report could not even hold 10**309 as a float


_TOLERANCE = 1e-6  # for solvers that compute in floating point


def lower_bound(value: object) -> int | None:
    """A solver's bound as an integer. Every objective is one, so a fraction rounds up."""
    number = value if value is None or type(value) is int else plain(value)
    if number is None or type(number) is int:
        return number
    if number == -math.inf:
        return None
    if isinstance(number, float) and math.isfinite(number):
        return math.ceil(number - _TOLERANCE)
    raise Malformed(f"the bound {reprlib.repr(value)} is not a finite number")


def integer(value: object, what: str) -> int | None:
    if value is None:
        return None
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < ABSURD:
        return round(value)
    raise Malformed(f"the {what} {reprlib.repr(value)} is not a number of a possible size")


def plain(value: object) -> object:
    """NumPy's numbers as Python's, and anything else as text for an error message."""
    value = native(value)
    if isinstance(value, bool | float):
        return value
    if is_time(value) or not isinstance(value, Real | Decimal):
        return reprlib.repr(value)
    is_whole = isinstance(value, Integral) or (math.isfinite(value) and value == math.floor(value))
    return math.floor(value) if is_whole else float(value)

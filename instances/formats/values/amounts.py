"""A number with the unit that its cell gives it: 12.5, 8,5 t, 90 min, 1:30 and 1h30."""

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from instances.formats.values.numbers import Exact, exact_text, parse_number, split_unit
from instances.formats.values.units import TIME, Unit, is_unit, parse_unit, ratio
from instances.units import SECONDS

HOURS = Unit("h", "h")

_WITH_COLONS = re.compile(
    r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?(?: ?(?:h|hrs?))?"
)
_ISO = re.compile(r"P(?=.*\d)(?:(\d{1,9})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:(\d{1,9})S)?)?")
IN_PARTS = re.compile(r"(?:\d{1,9} ?[^\W\d_]+\.? ?){1,3}\d{1,2}(?: ?[^\W\d_]+\.?)?(?!\d)")
_PART = re.compile(r"(\d+) ?([^\W\d_]*)")


class Amount(NamedTuple):
    value: Exact
    unit: Unit | None = None

    def __str__(self) -> str:
        return f"{exact_text(self.value)} {self.unit.written if self.unit else ''}".strip()

    def as_option(self) -> str:
        """As it would follow --capacity, such as `12.5t`."""
        name = self.unit.name if self.unit and is_unit(self.unit.name) else ""
        return exact_text(self.value) + name

    def agrees_with(self, other: "Amount") -> bool:
        """One with no unit is taken to be in the other's."""
        factor = ratio(self.unit, other.unit) if self.unit and other.unit else 1
        return factor is not None and self.value * factor == other.value


def parse_amount(cell: str, measure: str, what: str, mark: str | None = None) -> Amount:
    """`mark` is the decimal mark, for a number such as 1.234 that does not show it."""
    if measure == TIME and (hours := hours_in(cell)) is not None:
        return Amount(hours, HOURS)
    number, unit = split_unit(cell)
    if not is_unit(unit, measure):
        return Amount(parse_number(cell, what, mark))
    return Amount(parse_number(number, what, mark), parse_unit(unit, measure))


def hours_in(cell: str) -> Fraction | None:
    """A duration in several parts, such as 1:30, 1:30:00, 1 h 30 min and PT1H30M."""
    if found := _WITH_COLONS.fullmatch(cell) or _ISO.fullmatch(cell):
        return _hours(zip(found.groups("0"), ("d", "h", "min", "s"), strict=True))
    if not IN_PARTS.fullmatch(cell):
        return None
    numbers, words = zip(*_PART.findall(cell), strict=True)
    units = [unit.name if (unit := parse_unit(word, TIME)) else "" for word in words]
    if units[-2:] == ["h", ""] and not words[-1] and len(numbers[-1]) == 2:
        units[-1] = "min"
    return _hours(zip(numbers, units, strict=True)) if set(units) <= set(SECONDS) else None


def _hours(parts: Iterable[tuple[str, str]]) -> Fraction:
    seconds = (Fraction(number.replace(",", ".")) * SECONDS[unit] for number, unit in parts)
    return sum(seconds, Fraction(0)) / SECONDS["h"]

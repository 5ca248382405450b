"""Columns and settings in their own units, and the one scale in which all of a kind are whole."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.values.numbers import Exact
from instances.formats.values.units import Unit, ratio
from instances.text import brief

SECOND = Unit("s", "s")

_TENTHS = [Fraction(1, 10**places) for places in range(19)]
_CLOCK_STEPS = (Fraction(60), *_TENTHS[:7])  # in seconds


class Quantity(NamedTuple):
    """A column, with None for its empty cells, or a setting with its one value."""

    field: str
    values: Sequence[Exact | None]
    unit: Unit | None
    where: Callable[[int], str]  # names a value, given its index
    is_given: bool = False  # by the caller, and not by the file

    def factor(self, unit: Unit | None) -> Fraction:
        """What converts it. With no unit on either side, that is 1."""
        return Fraction(1) if self.unit is None or unit is None else conversion(self.unit, unit)

    def grain(self, unit: Unit | None) -> Fraction:
        """The largest amount of the unit that divides every value."""
        values = list(filter(None, self.values))
        above, below = gcd(*(v.numerator for v in values)), lcm(*{v.denominator for v in values})
        return Fraction(above, below) * self.factor(unit)

    def counts(self, unit: Unit | None, step: Fraction) -> list[int | None]:
        """The values in steps, which must divide its grain."""
        above, below = (self.factor(unit) / step).as_integer_ratio()
        return [
            None if value is None else value.numerator * above // (value.denominator * below)
            for value in self.values
        ]

    def rounded(self, unit: Unit | None, step: Fraction) -> "Quantity":
        """To whole steps of the unit. It serves only to try out advice."""
        own = step / self.factor(unit)
        return self._replace(values=[value and round(value / own) * own for value in self.values])


def conversion(unit: Unit, other: Unit) -> Fraction:
    if (factor := ratio(unit, other)) is None:
        raise InputError(
            f"{other.where} is in {brief(other.written)} but {unit.where} is in "
            f"{brief(unit.written)}, and the one cannot be converted to the other; give both in "
            "one unit, or correct one with --unit FIELD=UNIT"
        )
    return factor


def step_for(quantities: Iterable[Quantity], unit: Unit | None, is_dated: bool = False) -> Fraction:
    """The coarsest usual step in which all are whole: a minute, a second or a power of ten.

    It is not their greatest common divisor, since a planner moves a batch by five minutes.
    """
    grains = [quantity.grain(unit) for quantity in quantities]
    steps = _TENTHS
    if unit and (second := ratio(SECOND, unit)):
        clock = [step * second for step in _CLOCK_STEPS]
        steps = clock if is_dated else [Fraction(1), *(step for step in clock if step < 1)]
    fitting = (step for step in steps if all(grain % step == 0 for grain in grains))
    return next(fitting, Fraction(1, lcm(*(grain.denominator for grain in grains))))

"""What an instance's whole numbers stand for in a planner's terms. Every conversion is exact."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

from instances.errors import InputError
from instances.fields import MAX_NUMBER, TooLarge, described, label, require

_MILLISECONDS = {
    "ms": 1,
    "s": 1000,
    "min": 60_000,
    "h": 3_600_000,
    "d": 86_400_000,
    "wk": 604_800_000,
}
SECONDS = {unit: Fraction(length, 1000) for unit, length in _MILLISECONDS.items()}
MICROSECOND = timedelta(microseconds=1)

_WORDS = {
    "ms": "millisecond",
    "s": "second",
    "min": "minute",
    "h": "hour",
    "d": "day",
    "wk": "week",
    "g": "gram",
    "kg": "kilogram",
    "t": "tonne",
    "lb": "pound",
    "ml": "millilitre",
    "l": "litre",
    "hl": "hectolitre",
    "m3": "cubic-metre",
    "gal": "gallon",
    "pcs": "piece",
}


@dataclass(frozen=True)
class Scale:
    """A whole number n stands for n * `step` of `unit`, which is "" if none is named."""

    step: Fraction = Fraction(1)
    unit: str = ""

    def __post_init__(self) -> None:
        given: object = self.step
        if isinstance(given, bool) or not isinstance(given, int | Fraction) or given <= 0:
            raise InputError(f"a step must be a positive int or Fraction, not {described(given)}")
        if max(given.numerator, given.denominator) > MAX_NUMBER:
            raise TooLarge(f"a step is too fine or too coarse: the limit is {MAX_NUMBER:.0e}")
        object.__setattr__(self, "step", Fraction(given))
        object.__setattr__(self, "unit", "" if self.unit == "" else label(self.unit, "a unit"))

    def amount(self, count: int) -> Fraction:
        """So many steps, in the unit."""
        return count * self.step

    def count(self, amount: int | Decimal | Fraction) -> Fraction:
        """The steps in an amount of the unit. They are not whole if it is finer than a step."""
        return Fraction(amount) / self.step

    def finer(self, factor: int) -> "Scale":
        return replace(self, step=self.step / factor)


@dataclass(frozen=True)
class Units:
    """The scales of an instance, and the date of its time 0 if it has dates.

    `weight` equals `volume` when jobs weigh their volume. An `origin` with a time zone keeps only
    its offset, so that the difference of two times is always the time that passes.
    """

    time: Scale = Scale()
    volume: Scale = Scale()
    weight: Scale = Scale()
    origin: datetime | None = None

    def __post_init__(self) -> None:
        for name in ("time", "volume", "weight"):
            require(Scale, getattr(self, name), f"the scale of {name}")
        if self.origin is None:
            return
        require(datetime, self.origin, "the origin")
        if self.time.unit not in SECONDS:
            raise InputError(f"beside dates, the unit of time must be one of {', '.join(SECONDS)}")
        if (self.seconds(1) * 10**6).denominator != 1:
            raise TooLarge("beside dates, a step of time must be whole microseconds")
        offset = self.origin.utcoffset()
        zone = None if offset is None else timezone(offset)
        object.__setattr__(self, "origin", datetime.combine(self.origin, self.origin.time(), zone))

    def seconds(self, time: int) -> Fraction:
        """The length of so many steps of time, whose unit must be one of `SECONDS`."""
        return self.time.amount(time) * SECONDS[self.time.unit]

    def moment(self, time: int) -> datetime:
        """The date of a time. Past the year 9999 it raises OverflowError."""
        return self._origin() + int(self.seconds(time) * 10**6) * MICROSECOND

    def time_at(self, moment: datetime) -> Fraction:
        """The inverse of `moment`. A date with no offset is on the origin's clock."""
        origin = self._origin()
        if moment.tzinfo is None:
            origin = origin.replace(tzinfo=None)
        elif origin.tzinfo is None:
            raise InputError(f"{moment} has an offset from UTC, but the instance's dates have none")
        return Fraction((moment - origin) // MICROSECOND, 10**6) / self.seconds(1)

    def cost(self, objective: int) -> Fraction:
        """An objective or a bound, in `cost_unit`."""
        return objective * self.weight.step * self.time.step

    @property
    def cost_unit(self) -> str:
        """Such as `tonne-hours` or `weighted minutes`. It is "" if time has no unit."""
        weight, time = (_WORDS.get(scale.unit, scale.unit) for scale in (self.weight, self.time))
        if not time:
            return ""
        return f"{weight}-{time}s" if weight else f"weighted {time}s"

    def _origin(self) -> datetime:
        if self.origin is None:
            raise InputError("the instance has no dates")
        return self.origin


def as_decimal(amount: Fraction) -> Decimal | None:
    """The amount with no needless zeros, or None if its decimals never end, as those of 1/3."""
    for places in range(amount.denominator.bit_length()):
        if 10**places % amount.denominator == 0:
            return Decimal(f"{amount.numerator * 10**places // amount.denominator}e-{places}")
    return None

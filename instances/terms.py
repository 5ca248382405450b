"""An instance's whole numbers in the planner's terms: as words, and as values for a table."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_DOWN, Context, Decimal
from fractions import Fraction
from typing import Literal, Self

from instances.units import SECONDS, Scale, Units, as_decimal

Kind = Literal["time", "duration", "volume", "weight", "cost"]

_UNSCALED = Units()
_AS_A_FLOAT = Context(prec=15, rounding=ROUND_DOWN)  # what a spreadsheet keeps


@dataclass(frozen=True)
class Terms:
    """Without `units`, every number is worded as itself, so callers need not ask."""

    units: Units | None = None
    is_tardiness: bool = False

    @property
    def origin(self) -> datetime | None:
        return self.units.origin if self.units else None

    def step(self, kind: Kind) -> Fraction:
        return (self.units or _UNSCALED).cost(1) if kind == "cost" else self._scale(kind).step

    def unit(self, kind: Kind) -> str:
        if kind == "cost":
            return (self.units.cost_unit or "weighted time units") if self.units else ""
        return "" if kind == "time" and self.origin else self._scale(kind).unit

    def heading(self, name: str, kind: Kind) -> str:
        """Such as `fill (t)`."""
        return f"{name} ({unit})" if (unit := self.unit(kind)) else name

    def value(self, kind: Kind, count: int) -> int | Decimal | datetime:
        """For a cell: a date, or else as `number`."""
        if kind == "time" and self.units and self.origin:
            with suppress(OverflowError):  # beyond the calendar, it stays a number
                return self.units.moment(count)
        return self.number(kind, count)

    def number(self, kind: Kind, count: int) -> int | Decimal:
        """It is exact unless its decimals never end. Then it is cut, and so never too large."""
        if self.units is None:
            return count
        amount = count * self.step(kind)
        if amount.denominator == 1:
            return amount.numerator
        return as_decimal(amount) or _AS_A_FLOAT.divide(amount.numerator, amount.denominator)

    def figure(self, kind: Kind, count: int | None) -> str:
        """The number without its unit. Decimals that never end are cut, as in `19.666...`.

        So a figure is never rounded up, nor taken for exact, and two counts never share one.
        """
        if count is None or self.units is None:
            return "-" if count is None else str(count)
        step = self.step(kind)
        if (exact := as_decimal(count * step)) is not None:
            return f"{exact:f}"
        places = max(2, len(str(int(1 / step))))
        return f"{Decimal(f'{int(count * step * 10**places)}e-{places}'):f}..."

    def time(self, count: int) -> str:
        if not self.origin:
            return self._amount("time", count)
        if not isinstance(moment := self.value("time", count), datetime):
            return f"{self.duration(count)} after {self.time(0)}"
        step = self.step("time") * SECONDS[self._scale("time").unit]
        if step % 60 or moment.second or moment.microsecond:
            return moment.isoformat(" ")
        return moment.isoformat(" ", "minutes")

    def duration(self, count: int) -> str:
        """Minutes are no decimals of an hour, so they read `2 h 5 min`."""
        scale = self._scale("duration")
        if count <= 0 or scale.unit not in SECONDS or as_decimal(scale.step) is not None:
            return self._amount("duration", count)
        rest, parts = scale.amount(count) * SECONDS[scale.unit], []
        for unit in ("d", "h", "min"):
            if SECONDS[unit] <= min(rest, SECONDS[scale.unit]):
                number, rest = divmod(rest, SECONDS[unit])
                parts.append(f"{number} {unit}")
        if (seconds := as_decimal(rest)) is None:
            return self._amount("duration", count)
        return " ".join(parts + [f"{seconds:f} s"] * bool(seconds))

    def volume(self, count: int) -> str:
        return self._amount("volume", count)

    def cost(self, count: int) -> str:
        """An objective or a bound, such as `19.6 tonne-hours`."""
        return self._amount("cost", count)

    def objective(self, count: int) -> str:
        """A cost with what it measures, such as `19.6 tonne-hours late`."""
        measure = " late" if self.is_tardiness else " of flow time"
        return self.cost(count) + measure * bool(self.units)

    def legend(self) -> str:
        """What the whole numbers stand for, to go wherever they have to be shown."""
        since = f", counted from {self.time(0)}" if self.origin else ""
        cost = f"{as_decimal(self.step('cost')) or self.step('cost')} {self.unit('cost')}"
        return (
            f"a time of 1 is {self.duration(1)}{since}; a volume of 1 is {self.volume(1)}; "
            f"and a cost of 1 is {cost}"
        )

    def _scale(self, kind: Kind) -> Scale:
        units = self.units or _UNSCALED
        return {"volume": units.volume, "weight": units.weight}.get(kind, units.time)

    def _amount(self, kind: Kind, count: int) -> str:
        return f"{self.figure(kind, count)} {self.unit(kind)}".rstrip()


class Worded:
    """For a schedule or a result, which holds only whole numbers, to show itself in `terms`.

    They are no field, so they are neither compared nor saved.
    """

    terms = Terms()

    def in_terms(self, terms: Terms) -> Self:
        worded = copy(self)
        vars(worded)["terms"] = terms
        return worded

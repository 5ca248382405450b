"""From orders in a planner's numbers to an instance in whole ones, with nothing rounded."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from operator import eq
from typing import Any

from instances.errors import InputError
from instances.fields import TooLarge
from instances.formats.notices import Notify, ignore
from instances.formats.questions import Question
from instances.formats.values.amounts import HOURS, Amount
from instances.formats.values.choices import DATED
from instances.formats.values.doubts import question_capacity, with_units
from instances.formats.values.quantities import SECOND, Quantity, step_for
from instances.formats.values.reactor import (
    REACTOR,
    Settings,
    amount_of,
    overridden,
    report_objective,
)
from instances.formats.values.units import MEASURES, TIME, VOLUME, Unit, ratio
from instances.problem import OPTIONAL_FIELDS, Instance, Job
from instances.units import Scale, Units

COLUMNS = ("release", "volume", *OPTIONAL_FIELDS)
_KILOGRAMS, _CALENDAR = Unit("kg", "kg"), HOURS._replace(where="the time between dates")
# To be tried as advice, in this order: seconds for times, and decimals for all else.
_ROUNDINGS = ((1, 3), (1, 6), (1, 9), (60, 3), (60, 1), (60, 0))


@dataclass(frozen=True)
class Book:
    name: str
    ids: Sequence[str]
    families: Sequence[str]
    columns: Mapping[str, Quantity]  # by field, for those with any value
    stated: Settings
    origin: datetime | None = None  # from which the releases and due dates count
    on_the_clock: bool = False  # they are dates, or times of day
    remarks: Callable[[str], Iterable[Unit]] = lambda measure: ()  # the units that notes give

    def instance(self, given: Settings, notify: Notify, source: str = "file") -> Instance:
        """The `given` settings replace the stated ones."""
        own = self.columns.get("processing_time")
        is_timed = own is not None and None not in own.values
        settings = overridden(self.stated, given, is_timed, notify, source)
        shared = {
            field: _as_quantity(field, amount_of(settings[field]), field in given)
            for field in REACTOR
            if field in settings and not (field == "processing_time" and is_timed)
        }
        # Each setting now stands beside the columns, under a name that none of them has.
        parts = {**self.columns, **{f"all {field}": each for field, each in shared.items()}}
        as_written = dict(parts)
        for measure in (TIME, VOLUME):
            kind = _of_measure(parts, measure)
            is_strict = measure == TIME and self.on_the_clock
            parts |= with_units(kind, measure, self.remarks, is_strict, notify)
        needed = ["capacity", *["processing_time"] * (not is_timed)]
        parts |= self._defaults(parts, [field for field in needed if field not in shared])
        if "capacity" in shared and (self._has_units(parts) or _names_a_unit(given)):
            question_capacity(as_written["volume"], as_written["all capacity"], self.on_the_clock)
        try:
            instance = self._build(parts, settings, notify)
        except TooLarge as error:
            raise self._advice(parts, settings) or error from None
        except InputError as error:
            if "splitting" not in settings and self._fits(parts, {**settings, "splitting": False}):
                raise Question(str(error), splitting=False) from None
            raise
        report_objective(instance, self.stated, given, notify)
        return instance

    def _unit(self, parts: Mapping[str, Quantity], measure: str) -> Unit | None:
        """The one that the instance gets: that of the volumes, and of the releases or durations."""
        kind = _of_measure(parts, measure)
        if measure == TIME and self.origin:
            units = (each.unit for each in kind.values() if each.field not in DATED)
            return next((unit for unit in units if unit and ratio(unit, SECOND)), _CALENDAR)
        unit = parts["release" if measure == TIME else "volume"].unit
        if unit and unit.name == "lb" and any(q.factor(unit) != 1 for q in kind.values()):
            return _KILOGRAMS  # in which a pound has an end to its decimals, but not the reverse
        return unit

    def _step(self, parts: Mapping[str, Quantity], measure: str) -> Fraction:
        is_dated = measure == TIME and self.on_the_clock
        kind = _of_measure(parts, measure).values()
        return step_for(kind, self._unit(parts, measure), is_dated)

    def _has_units(self, parts: Mapping[str, Quantity]) -> bool:
        return self.on_the_clock or any(self._step(parts, m) != 1 for m in (TIME, VOLUME))

    def _defaults(self, parts: Mapping[str, Quantity], missing: list[str]) -> dict[str, Quantity]:
        """The thesis's 100 and 10 are for plain numbers. They mean nothing in tonnes or hours."""
        for field in missing if missing and self._has_units(parts) else ():
            unit = self._unit(parts, MEASURES[field])
            if field == "capacity" and (unit or self.on_the_clock):
                volumes = parts["volume"]
                largest = Amount(max(filter(None, volumes.values)), volumes.unit)
                raise Question(
                    "it does not say what a reactor holds; give --capacity (the largest order is "
                    f"{largest})",
                    capacity=largest.as_option(),
                )
            if field == "processing_time" and unit:
                which = "the orders with an empty cell take" if field in parts else "a batch takes"
                raise Question(
                    f"it does not say how long {which}; give --processing-time, such as 1.5h or "
                    "90min" + ", or add a column of processing times" * (field not in parts),
                    processing_time="1h",
                )
        return {f"all {field}": _as_quantity(field, Amount(REACTOR[field])) for field in missing}

    def _build(self, parts: Mapping[str, Quantity], settings: Settings, notify: Notify) -> Instance:
        units = {measure: self._unit(parts, measure) for measure in (TIME, VOLUME)}
        steps = {measure: self._step(parts, measure) for measure in (TIME, VOLUME)}
        counts: dict[str, Any] = dict.fromkeys(COLUMNS, (None,) * len(self.ids))
        if weights := parts.get("weight"):
            step = step_for([weights], None)
            if None in weights.values:  # such a job weighs its volume, so the two share a step
                both = [*_of_measure(parts, VOLUME).values(), weights._replace(unit=None)]
                step = steps[VOLUME] = step_for(both, units[VOLUME])
            counts["weight"] = weights.counts(None, step)
        for measure, unit in units.items():
            for name, each in _of_measure(parts, measure).items():
                counts[name] = each.counts(unit, steps[measure])
                is_date = self.origin and each.field in DATED
                if unit and each.unit and each.factor(unit) != 1 and not is_date:
                    field = each.field.replace("_", " ")
                    notify(f"converted the {field} from {each.unit.written} to {unit.written}")
        time, volume = (Scale(steps[m], _name(units[m])) for m in (TIME, VOLUME))
        scales = Units(time, volume, Scale(step) if weights else volume, self.origin)
        is_whole = not self.on_the_clock and time.step == volume.step == scales.weight.step == 1
        release, volumes, *own = (counts[field] for field in COLUMNS)
        jobs = list(map(Job, self.ids, release, volumes, self.families, *own))
        whole: dict[str, Any]
        whole = {f: v.value if isinstance(v, Amount) else v for f, v in settings.items()}
        if not (is_whole and isinstance(whole.get("processing_time"), int)):
            whole.pop("processing_time", None)  # unless some job uses it, as the next line finds
        whole |= {field: counts[f"all {field}"][0] for field in REACTOR if f"all {field}" in counts}
        return Instance(jobs, name=self.name, units=None if is_whole else scales, **whole)

    def _advice(self, parts: Mapping[str, Quantity], settings: Settings) -> InputError | None:
        """The least rounding after which the numbers are within the limits, if there is one."""
        for seconds, places in _ROUNDINGS:
            coarser, changes = dict(parts), []
            for name, each in parts.items():
                unit, step, words = None, Fraction(1, 10**places), f"{places} decimals"
                if each.unit and ratio(each.unit, SECOND):
                    unit, step = SECOND, Fraction(seconds)
                    words = "whole seconds" if seconds == 1 else "whole minutes"
                    words += ", as in 1:20 or 80 min" * (each.field == "processing_time")
                if each.grain(unit) % step:
                    coarser[name] = each.rounded(unit, step)
                    first = list(map(eq, each.values, coarser[name].values)).index(False)
                    changes.append(f"{each.where(first)} and its like to {words}")
            if changes and self._fits(coarser, settings):
                return InputError(
                    "the numbers are too fine to be counted exactly within the limits, and none "
                    f"is ever rounded for you; round {'; '.join(changes)}"
                )
        return None

    def _fits(self, parts: Mapping[str, Quantity], settings: Settings) -> bool:
        try:
            self._build(parts, settings, ignore)
        except InputError:
            return False
        return True


def _as_quantity(field: str, amount: Amount, is_given: bool = False) -> Quantity:
    where = f"the {field.replace('_', ' ')} {amount}"
    unit = amount.unit and amount.unit._replace(where=amount.unit.where or where)
    return Quantity(field, [amount.value], unit, lambda index: where, is_given)


def _of_measure(parts: Mapping[str, Quantity], measure: str) -> dict[str, Quantity]:
    return {n: q for n, q in parts.items() if n != "weight" and MEASURES[q.field] == measure}


def _names_a_unit(given: Settings) -> bool:
    return "capacity" in given and amount_of(given["capacity"]).unit is not None


def _name(unit: Unit | None) -> str:
    """A remark such as `max 12 t` is compared as a unit, but is none to show."""
    return unit.name if unit and not unit.name.removeprefix("1000")[:1].isdecimal() else ""

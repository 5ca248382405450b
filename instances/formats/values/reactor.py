"""Which settings apply: the caller's, else the file's, else the thesis's."""

import re
from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from instances.errors import InputError
from instances.fields import flag, native, whole
from instances.formats.notices import Notify
from instances.formats.values.amounts import HOURS, Amount, parse_amount
from instances.formats.values.names import key
from instances.formats.values.numbers import StoredNumber, parse_number, parse_whole
from instances.formats.values.quantities import conversion
from instances.formats.values.units import MEASURES, Unit
from instances.problem import DEFAULT_CAPACITY, DEFAULT_PROCESSING_TIME, Instance, Objective
from instances.text import brief
from instances.units import MICROSECOND

REACTOR = {"capacity": DEFAULT_CAPACITY, "processing_time": DEFAULT_PROCESSING_TIME}
GENERAL = ("reactors", "splitting", "objective")
SETTINGS = (*REACTOR, *GENERAL)
SAME_UNIT = {"capacity": ("volume",), "processing_time": ("release", "due")}

_LEAST = "(min|minimi[sz]e|least)?(the)?(total)?(volume)?(weighted)?"
# The settings that are no numbers: each value, and the keys of the words for it.
WORDS: dict[str, dict[object, str]] = {
    "splitting": {True: "yes|true|on|allowed|1", False: "no|false|off|notallowed|forbidden|0"},
    "objective": {
        Objective.FLOW_TIME: _LEAST + "flowtime",
        Objective.TARDINESS: _LEAST + "tardiness",
    },
}

# By the names in `SETTINGS`; one that is not set is left out. One in `REACTOR` is an `Amount`,
# unless it is a whole number with no unit.
Settings = Mapping[str, Any]


def word_for(field: str, text: str) -> object:
    """The value of a setting in `WORDS` that the text stands for, or None."""
    keyed = text if text[:1] in "-+." else key(text)
    return next((value for value, keys in WORDS[field].items() if re.fullmatch(keys, keyed)), None)


def parse_setting(field: str, value: object, what: str) -> object:
    if field not in WORDS:
        return parse_whole(value, what, least=1)
    if (found := word_for(field, str(value)) if isinstance(value, str | int) else None) is None:
        choices = " or ".join(map(spelt, WORDS[field]))
        raise InputError(f"{what} must be {choices}, not {brief(value)}")
    return found


def spelt(value: object) -> str:
    """A setting's value as a table or a notice has it."""
    return ("no", "yes")[value] if isinstance(value, bool) else str(value)


def checked(arguments: Mapping[str, object]) -> dict[str, Any]:
    """The settings that a caller gives. None leaves one to the file."""
    given = {field: value for field, value in arguments.items() if value is not None}
    for field, value in given.items():
        if field not in SETTINGS:
            raise InputError(f"there is no setting {field!r}: choose from {', '.join(SETTINGS)}")
        if field == "objective":
            given[field] = parse_setting(field, value, field)
        elif field in REACTOR:
            given[field] = _given_amount(field, value)
        else:
            given[field] = flag(value, field) if field == "splitting" else whole(value, field, 1)
    return given


def _given_amount(field: str, given: object) -> int | Amount:
    value = native(given)
    if isinstance(value, timedelta) and field == "processing_time":
        nanoseconds = 1000 * (value // MICROSECOND) + getattr(value, "nanoseconds", 0)  # of pandas
        amount = Amount(Fraction(nanoseconds, 3600 * 10**9), HOURS)
    elif isinstance(value, Fraction) and value.denominator > 1:
        amount = Amount(value)
    elif isinstance(value, float | Decimal) and not float(value).is_integer():
        amount = Amount(parse_number(StoredNumber(value), field))
    elif isinstance(value, str):
        # A point is a decimal point, but no one types the zeros of 12.500 unless they count.
        mark = None if re.search(r",|\.\d\d0", value) else "."
        amount = parse_amount(value.strip(), MEASURES[field], field, mark)
    else:
        return whole(given, field, 1)
    if amount.value <= 0:
        raise InputError(f"{field} must be above 0, not {amount}")
    return amount.value if amount.unit is None and isinstance(amount.value, int) else amount


def amount_of(setting: int | Amount) -> Amount:
    return setting if isinstance(setting, Amount) else Amount(setting)


def in_unit(setting: int | Amount, unit: Unit) -> int | Amount:
    """As a bare number in this unit."""
    value, own = amount_of(setting)
    value *= conversion(own._replace(where="the setting"), unit) if own else 1
    return value.numerator if value.denominator == 1 else Amount(value)


def agree(field: str, one: Any, other: Any) -> bool:
    return amount_of(one).agrees_with(amount_of(other)) if field in REACTOR else bool(one == other)


def overridden(
    stated: Settings, given: Settings, is_timed: bool, notify: Notify, source: str
) -> Settings:
    """Overriding what is stated is never silent. `is_timed` if every job has its own time."""
    for field, value in given.items():
        if not agree(field, stated.get(field, value), value):
            old = spelt(stated[field])
            notify(f"{field.replace('_', ' ')} {spelt(value)} replaces the {source}'s {old}")
    if "processing_time" in given and is_timed:
        notify(f"processing time {given['processing_time']} is not used: every job has its own")
    return {**stated, **given}


def report_objective(instance: Instance, stated: Settings, given: Settings, notify: Notify) -> None:
    if "objective" not in stated and any(job.due is not None for job in instance.jobs):
        if instance.objective == Objective.FLOW_TIME:
            notify("the objective is flow-time, so the due dates are not used")
        elif "objective" not in given:
            notify("the objective is tardiness, since jobs have due dates")

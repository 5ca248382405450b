"""Which settings apply: the caller's, else the file's, else the thesis's."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from instances.errors import InputError
from instances.fields import flag, whole
from instances.formats.notices import Notify
from instances.formats.values.names import key
from instances.formats.values.numbers import parse_whole
from instances.problem import DEFAULT_CAPACITY, DEFAULT_PROCESSING_TIME, Instance, Job, Objective
from instances.text import brief
from instances.units import Units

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

Settings = Mapping[str, Any]  # by the names in `SETTINGS`; one that is not set is left out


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
        else:
            given[field] = flag(value, field) if field == "splitting" else whole(value, field, 1)
    return given


def settle(
    jobs: Sequence[Job],
    name: str,
    stated: Settings,
    given: Settings,
    notify: Notify,
    source: str = "file",
    units: Units | None = None,
) -> Instance:
    """The instance, which is judged only now. Overriding what is stated is never silent."""
    for field, value in given.items():
        if stated.get(field, value) != value:
            old = spelt(stated[field])
            notify(f"{field.replace('_', ' ')} {spelt(value)} replaces the {source}'s {old}")
    if "processing_time" in given and all(job.processing_time for job in jobs):
        notify(f"processing time {given['processing_time']} is not used: every job has its own")
    instance = Instance(jobs, name=name, units=units, **{**stated, **given})
    if "objective" not in stated and any(job.due is not None for job in jobs):
        if instance.objective == Objective.FLOW_TIME:
            notify("the objective is flow-time, so the due dates are not used")
        elif "objective" not in given:
            notify("the objective is tardiness, since jobs have due dates")
    return instance

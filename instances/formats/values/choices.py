"""What the caller says of a table: which sheet, what its headings mean, and how it spells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from instances.errors import InputError
from instances.fields import described, listed
from instances.formats.values.names import places_of
from instances.formats.values.stamps import ORDERS
from instances.formats.values.units import MEASURES, Unit, parse_unit
from instances.text import brief

FIELDS = ("job", "release", "volume", "family", "processing_time", "weight", "due", "capacity")
DATED = ("release", "due")
AS_DATES = "date"  # the unit of numbers that stand for dates
MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Choices:
    """The names are keywords of `read`."""

    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # a date, then its time
    ignore: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_order: str | None = None
    decimal: str | None = None

    def unit_of(self, field: str) -> Unit | None:
        if self.units.get(field, AS_DATES) == AS_DATES:
            return None
        unit = parse_unit(self.units[field], MEASURES[field])
        if unit is None:
            raise InputError(f"{brief(self.units[field])} is no unit; give one such as h or kg")
        return unit._replace(where=field)


def checked_choices(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the keywords that are set and are `Choices`, each in its one form."""
    given: dict[str, Any] = {name: keywords.get(name) for name in Choices.__match_args__}
    columns: dict[str, list[str]] = {}
    for name, heading in _pairs(given["columns"], "column", "HEADING", FIELDS):
        headings = columns[name] = list(dict.fromkeys([*columns.get(name, ()), heading]))
        if len(headings) > 1 + (name in DATED):
            raise InputError(f"{name} is given {len(headings)} columns: {', '.join(headings)}")
    measured = [name for name in FIELDS if name in MEASURES and name != "weight"]
    units = dict(_pairs(given["units"], "unit", "UNIT", measured))
    given |= {"columns": columns, "units": units, "ignore": _texts(given["ignore"], "ignore")}
    for name, allowed in (("date_order", ORDERS), ("decimal", tuple(MARKS))):
        if given[name] not in (None, *allowed):
            raise InputError(f"{name} must be {' or '.join(allowed)}, not {brief(given[name])}")
    if not isinstance(given["sheet"], str | None):
        raise InputError(f"sheet must be a sheet's name, not {described(given['sheet'])}")
    return {name: value for name, value in given.items() if value}


def _pairs(given: Any, what: str, value: str, fields: Sequence[str]) -> Iterator[tuple[str, str]]:
    """From a mapping, or from texts such as `due=Deliver by`. A field may go by a synonym."""
    if isinstance(given, Mapping):
        pairs = [(str(name), text) for name, texts in given.items() for text in _texts(texts, what)]
    else:
        pairs = [text.partition("=")[::2] for text in _texts(given, what)]
    for name, text in pairs:
        found = next((each for each in fields if places_of(each, [name.strip()])), None)
        if found is None or not text.strip():
            raise InputError(
                f"a {what} is given as FIELD={value}, not {brief(f'{name}={text}'.strip('='))}; "
                f"the fields are {', '.join(fields)}"
            )
        yield found, text.strip()


def _texts(given: Any, what: str) -> list[str]:
    texts = [] if given is None else [given] if isinstance(given, str) else listed(given, what)
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"{what} must be given as text, not {described(text)}")
    return list(texts)

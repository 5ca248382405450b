"""What the caller says of a table: which sheet, what its headings mean, and how it spells."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from instances.errors import InputError
from instances.fields import described, listed
from instances.formats.values.names import places_of
from instances.formats.values.stamps import ORDERS
from instances.formats.values.units import MEASURES, Unit, is_unit, parse_unit
from instances.text import brief

FIELDS = ("job", "release", "volume", "family", "processing_time", "weight", "due", "capacity")
DATED = ("release", "due")
FILLED = ("release", "family")  # which one value may give for every job
AS_DATES = "date"  # the unit of numbers that stand for dates
_OF_DATES = {(name, AS_DATES) for name in DATED}
MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Choices:
    """The names are keywords of `read`."""

    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)  # some fields may have two
    ignore: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    fill: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_order: str | None = None
    decimal: str | None = None

    def headings(self) -> list[str]:
        """All that the caller has given a meaning or left out."""
        return [*(heading for each in self.columns.values() for heading in each), *self.ignore]

    def unit_of(self, field: str) -> Unit | None:
        unit = parse_unit(self.units.get(field, ""), MEASURES[field])
        return unit._replace(where=field) if unit and unit.written != AS_DATES else None


def checked_choices(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the keywords that are set and are `Choices`, each in its one form."""
    given: dict[str, Any] = {name: keywords.get(name) for name in Choices.__match_args__}
    columns: dict[str, list[str]] = {}
    for name, heading in _pairs(given["columns"], "column", "HEADING", FIELDS):
        headings = columns[name] = list(dict.fromkeys([*columns.get(name, ()), heading]))
        if len(headings) > 1 + (name in ("job", *DATED)):
            raise InputError(f"{name} is given {len(headings)} columns: {', '.join(headings)}")
    measured = [name for name in FIELDS if name in MEASURES and name != "weight"]
    units = dict(_pairs(given["units"], "unit", "UNIT", measured))
    for name, unit in units.items():
        is_other = (is_unit(unit) and not is_unit(unit, MEASURES[name])) or unit == AS_DATES
        if (is_other or not parse_unit(unit, MEASURES[name])) and (name, unit) not in _OF_DATES:
            raise InputError(f"{brief(unit)} is no unit for the {name}")
    given |= {"columns": columns, "units": units, "ignore": _texts(given["ignore"], "ignore")}
    given["fill"] = dict(_pairs(given["fill"], "fill", "VALUE", FILLED))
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

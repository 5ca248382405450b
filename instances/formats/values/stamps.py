"""One cell as a date, a time of day or both, with every day that it could mean.

ISO 8601 is read by Python, the time of day and its offset by dateutil, and the names of months and
weekdays are Babel's. dateutil never sees the day: it takes `dayfirst` as a mere hint, applies it to
ISO dates too, and fills in from today's date whatever is missing.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta, timezone
from functools import cache, lru_cache
from typing import NamedTuple

from instances.formats.values.units import fold

ORDERS = ("dmy", "mdy", "ymd")
YEARS = range(1950, 2200)  # others are placeholders, slips, or of another calendar
_BUDDHIST_ERA = 543
_LAST_SHORT_YEAR = 68  # as in POSIX. A later one may be of the last century, or Buddhist
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "民國": 1911, "民国": 1911}
_LANGUAGES = "en en_GB de de_AT fr es it pt nl sv da nb fi pl cs sk hu ro tr ru uk el id ja ko zh"
_ROMAN = "i ii iii iv v vi vii viii ix x xi xii"  # for months, as in Poland
_LONGEST = 100  # characters

_ISO = re.compile(r"\d{4}-?\d\d-?\d\d[T ]\d\d:?\d\d[\d:.]*(Z|[+-][\d:]+)?")
_AM, _PM = r"a\.? ?m\b\.?|午前|上午|오전|π\.?μ\.?", r"p\.? ?m\b\.?|午後|下午|오후|μ\.?μ\.?"
_CLOCK = (
    rf"(?:(?P<before>{_AM}|{_PM}) ?)?(?<![\d:+])(?P<hour>\d\d?)(?:%s)"
    rf"(?: ?(?P<after>{_AM}|{_PM}))?(?: ?(?:uhr|uur|hrs|h)\b)?"
    r"(?: ?(?P<zone>(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?(?![\d./-])|(?:z|utc|gmt)\b))?"
)
_CLOCKS = [
    re.compile(_CLOCK % rest)
    for rest in (
        r":(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d{1,9})?))?(?!\d)",
        r" ?[h時时点시](?: ?(?P<minute>\d\d?)[分분]?(?: ?(?P<second>\d\d?)[秒초])?)?(?!\w)",
        rf"(?<![./-]\d)(?<![./-]\d\d)(?:\.(?P<minute>\d\d)(?:\.(?P<second>\d\d))?(?![\d.])"
        rf"|(?= ?(?:{_AM}|{_PM}|uhr)))",
    )
]
_ERA = re.compile(rf"^({'|'.join(_ERAS)}) ?(\d{{1,3}}|元)(?= ?[年./-])")
_EAST_ASIAN = re.compile(r"(\d+) ?[年년] ?(\d+) ?[月월] ?(\d+) ?[日일号]?")
# Three numbers that hold a time, as 06:30:00, 06.30.00 and 03/01 08 do, and so lack a year.
_NO_DAY = re.compile(r"\d:\d|^\d\d?\.\d\d\.00$|^\d\d?[/-]\d\d? \d\d$")
_NOON = re.compile(r"\b(12 ?)?noon\b")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_FILLERS = re.compile(
    r"st|nd|rd|th|er|o|of|the|at|t|de|del|a|as|las?|um|den|om|klo?|r|\u0433|года|\u0432|feira"
)


class StoredDate(str):
    """The text of a value that is stored as a date, and so has a time of day, meant or not."""


class StoredDay(StoredDate):
    """One whose format shows no time of day."""


class Clock(NamedTuple):
    time: timedelta  # since midnight, up to 24:00
    zone: timezone | None = None


class Stamp(NamedTuple):
    days: Mapping[str, date]  # by each of the `ORDERS` in which the cell is a date
    clock: Clock | None

    def moment(self, order: str) -> datetime:
        day, (time, zone) = self.days[order], self.clock or (timedelta(0), None)
        return datetime(day.year, day.month, day.day, tzinfo=zone) + time


def stamp_in(cell: str) -> Stamp | None:
    """None unless the cell is a whole date, with or without a time, and nothing else."""
    if len(cell) > _LONGEST:
        return None
    if _ISO.fullmatch(cell):
        with suppress(ValueError):  # such as 24:00, which is read below
            at = datetime.fromisoformat(cell)
            if at.year in YEARS:
                time = timedelta(0, at.hour * 3600 + at.minute * 60 + at.second, at.microsecond)
                zone = at.tzinfo if isinstance(at.tzinfo, timezone) else None
                stated = None if isinstance(cell, StoredDay) and not time else Clock(time, zone)
                return Stamp(_in_any_order(at.date()), stated)
    text = _plain(cell)
    for pattern in _CLOCKS:
        found = pattern.search(text)
        if found and (days := _days(f"{text[: found.start()]} {text[found.end() :]}")):
            clock = _clock(*found.groups())
            return Stamp(days, clock) if clock else None
    return Stamp(days, None) if (days := _days(text)) else None


def seconds_in(cell: str) -> int | None:
    """A date as a number, in the first order that fits. It is only for a rough comparison."""
    if (stamp := stamp_in(cell)) is None:
        return None
    day = next(iter(stamp.days.values()))
    return day.toordinal() * 86_400 + (stamp.clock.time.seconds if stamp.clock else 0)


def clock_in(cell: str) -> Clock | None:
    """The time of day in a cell that holds nothing else."""
    text = _plain(cell[:_LONGEST])
    found = next(filter(None, (pattern.fullmatch(text) for pattern in _CLOCKS)), None)
    return _clock(*found.groups()) if found else None


def _plain(cell: str) -> str:
    text = cell.lower() if cell.isascii() else fold(cell).replace("\u2212", "-")
    return _NOON.sub("12:00", " ".join(text.split()))


@lru_cache(maxsize=4096)
def _clock(*parts: str | None) -> Clock | None:
    from dateutil.parser import parse

    before, hour, minute, second, after, zone = (part or "" for part in parts)
    half = "" if not (before or after) else "am" if re.match(_AM, before or after) else "pm"
    is_end = hour == "24" and not half and not (minute + second).strip("0.,")
    # dateutil reads UTC+1 as POSIX does, an hour behind UTC, so it gets the bare offset.
    offset = zone and (re.sub("[a-z ]", "", zone) or "+00")
    offset = re.sub(r"^([+-])(\d(:?\d\d)?)$", r"\g<1>0\2", offset)
    text = f"{0 if is_end else hour}:{minute:0>2}:{second:0>2} {half} {offset}"
    try:
        at = parse(text, default=datetime.min.replace(year=2000))
        shift = at.utcoffset()
    except ValueError:
        return None
    time = timedelta(is_end, at.hour * 3600 + at.minute * 60 + at.second, at.microsecond)
    return Clock(time, None if shift is None else timezone(shift))


@lru_cache(maxsize=4096)
def _days(text: str) -> Mapping[str, date]:
    if _NO_DAY.search(text.strip()):
        return {}
    text = _ERA.sub(lambda era: str(_ERAS[era[1]] + int(era[2].replace("元", "1"))), text.strip())
    text, is_year_first = _EAST_ASIAN.subn(r"\1-\2-\3 ", text)
    parts = [token for token in _TOKEN.findall(text) if not _FILLERS.fullmatch(token)]
    if len(parts) == 4:
        parts = parts[1:] if _is_weekday(parts[0]) else parts[:3] if _is_weekday(parts[3]) else []
    if len(parts) != 3:
        return {}
    days = {order: day for order in ORDERS if (day := _day(dict(zip(order, parts, strict=True))))}
    if is_year_first or len(parts[0]) == 4:
        return _in_any_order(days["ymd"]) if "ymd" in days else {}
    if days and not "".join(parts).isdecimal():  # of 01-Mar-27, only the year is in doubt
        return _in_any_order(next(iter(days.values()))) | days
    return days


def _day(parts: Mapping[str, str]) -> date | None:
    year, month, day = (parts[letter] for letter in "ymd")
    if not (year + day).isdecimal() or len(year) not in (2, 4) or len(day) > 2:
        return None
    number = int(year)
    if len(year) == 2 and number <= _LAST_SHORT_YEAR:
        number += 2000
    elif number - _BUDDHIST_ERA in YEARS:
        number -= _BUDDHIST_ERA
    try:
        found = date(number, int(month) if month.isdecimal() else _months()[month], int(day))
    except (KeyError, ValueError, OverflowError):
        return None
    return found if number in YEARS else None


@lru_cache(maxsize=4096)
def _in_any_order(day: date) -> dict[str, date]:
    return dict.fromkeys(ORDERS, day)


def _is_weekday(word: str) -> bool:
    return not word.isdecimal() and word in _weekdays()


@cache
def _weekdays() -> set[str]:
    return {name for name, _ in names_in_languages("days")}


@cache
def _months() -> dict[str, int]:
    """No two of the languages give one name to different months, which a test checks."""
    roman = {name: number for number, name in enumerate(_ROMAN.split(), start=1)}
    return dict(names_in_languages("months")) | roman | {"mrz": 3}  # as German Excel has it


def names_in_languages(kind: str) -> set[tuple[str, int]]:
    """The names of the `months` or the `days`, each with its number."""
    from babel import Locale

    return {
        (_TOKEN.findall(fold(name))[0], number)
        for language in _LANGUAGES.split()
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in getattr(Locale.parse(language), kind)[context][width].items()
        if language not in ("ja", "ko", "zh") or kind == "days"
    }

"""The dates of a file, which settle together what one alone leaves open."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from instances.display import counted
from instances.errors import InputError
from instances.formats.notices import Notify, ignore
from instances.formats.questions import Question
from instances.formats.values.numbers import Exact
from instances.formats.values.stamps import ORDERS, YEARS, Stamp, StoredDate, stamp_in
from instances.text import brief

_ALMOST_A_YEAR = timedelta(days=360)
_DOTTED = re.compile(r"\d\. ?\d\d?\. ?\d")
_NANOSECONDS = re.compile(r"\d\d[.,]\d{6}0*[1-9]")
_SERIALS, _UNIX_TIMES = (36_526, 73_050), (10**9, 4 * 10**9)  # of about this century
_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}

Where = Callable[[int], str]  # names a cell, given its index


class Moment(NamedTuple):
    at: datetime
    is_bare: bool  # it is a date with no time of day, and `at` is the start of that day


def parse_dates(
    cells: Sequence[str], where: Where, order: str | None = None, notify: Notify = ignore
) -> list[Moment]:
    """The cells' dates, all in one order of day and month. All have an offset, or none has."""
    stamps = []
    for index, cell in enumerate(cells):
        if (stamp := stamp_in(cell)) is None:
            raise InputError(where(index) + _fault(cell))
        stamps.append(stamp)
    order = _order(cells, stamps, where, order, notify)
    moments = [Moment(stamp.moment(order), stamp.clock is None) for stamp in stamps]
    _refuse_half_converted(cells, stamps, order, where)
    mention_nanoseconds(cells, where, notify)
    if cells and str(moments[0].at.year + 543) in cells[0]:
        notify(f"read {brief(cells[0])} as a date of the Buddhist era, in {moments[0].at.year}")
    return _on_one_clock(moments, where)


def mention_nanoseconds(cells: Sequence[str], where: Where, notify: Notify) -> None:
    """Python's times end at the microsecond, while those of pandas and of databases go on."""
    if cut := [index for index, cell in enumerate(cells) if _NANOSECONDS.search(cell)]:
        notify(
            f"{where(cut[0])} is {brief(cells[cut[0]])}; "
            f"dropped what is finer than a microsecond from {counted(len(cut), 'time')}"
        )


def date_of_number(number: Exact, epoch: datetime) -> str | None:
    """The date that a number may stand for: a spreadsheet's day, Unix time or 20270301."""
    if _SERIALS[0] <= number < _SERIALS[1]:
        return StoredDate(epoch + timedelta(seconds=round(number * 86_400)))
    if _UNIX_TIMES[0] <= number < _UNIX_TIMES[1]:
        return str(datetime.fromtimestamp(0, UTC) + timedelta(microseconds=round(number * 10**6)))
    if not (found := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)(?:(\d\d)(\d\d)(\d\d)?)?", str(number))):
        return None
    day, clock = "-".join(found.groups()[:3]), ":".join(filter(None, found.groups()[3:]))
    return text if stamp_in(text := f"{day} {clock}".strip()) else None


def _fault(cell: str) -> str:
    if not cell:
        return " is empty"
    cause = f"it needs a day, a month and a year from {YEARS[0]} to {YEARS[-1]}"
    if stamp_in(cell.rpartition(" ")[0]) and cell[-1].isupper() and cell[-1] != "M":
        cause = "a time zone must be an offset, such as +01:00"
    elif re.fullmatch(r"[\d.,]+", cell) and cell.count(".") < 2:
        cause = "if it is a spreadsheet's number for one, format the cell as a date"
    return f" must be a date such as 2027-03-01 14:30, not {brief(cell)}; {cause}"


def _order(
    cells: Sequence[str], stamps: Sequence[Stamp], where: Where, given: str | None, notify: Notify
) -> str:
    # Cells of one day share their mapping, so this keeps about one for each day.
    firsts = {id(stamps[index].days): index for index in reversed(range(len(stamps)))}
    days = {index: stamps[index].days for index in sorted(firsts.values())}
    orders, reason = [given] if given else list(ORDERS), f"the date order is {given}"
    for index, readings in days.items():
        if not (left := [order for order in orders if order in readings]):
            raise InputError(
                f"{where(index)} is {brief(cells[index])}, which has the "
                f"{_FIRST[next(iter(readings))]} first, but {reason}; write all dates one way"
            )
        if len(left) < len(orders):
            orders, reason = left, f"{where(index)} is {brief(cells[index])}"
    doubtful = [i for i, readings in days.items() if len({readings[o] for o in orders}) > 1]
    if not doubtful:
        return orders[0]
    index, spans = doubtful[0], {order: _span(days, order) for order in orders}
    likely = _likely(spans, [cells[i] for i in doubtful])
    if len({tuple(days[i][order] for i in doubtful) for order in likely}) > 1:
        index = next(i for i in doubtful if len({days[i][order] for order in likely}) > 1)
        is_american = cells[index].upper().endswith(("AM", "PM"))
        meanings = " or ".join(f"{_spelt(days[index][order])} ({order})" for order in likely)
        raise Question(
            f"{where(index)} is {brief(cells[index])}, which could be {meanings}, and no other "
            "date settles it; say which with --date-order",
            date_order=min(
                likely, key=lambda order: (spans[order], is_american != (order == "mdy"))
            ),
        )
    notify(f"read dates such as {brief(cells[index])} as {_spelt(days[index][likely[0]])}")
    return likely[0]


def _refuse_half_converted(
    cells: Sequence[str], stamps: Sequence[Stamp], order: str, where: Where
) -> None:
    """A spreadsheet that expects the other order misreads 01/03, and leaves 13/03 as text."""
    stored = {
        s.days[order] for c, s in zip(cells, stamps, strict=True) if isinstance(c, StoredDate)
    }
    if not stored or any(day.day > 12 for day in stored):
        return
    typed = [index for index, stamp in enumerate(stamps) if not {"dmy", "mdy"} <= set(stamp.days)]
    as_stored = [*stored, *(stamps[index].days[order] for index in typed)]
    swapped = [date(d.year, d.day, d.month) if d in stored else d for d in as_stored]
    if typed and max(swapped) - min(swapped) < max(as_stored) - min(as_stored):
        raise InputError(
            f"{where(typed[0])} is the text {brief(cells[typed[0]])} among date cells, whose day "
            "and month the spreadsheet may have swapped; read the file that it was made from, or "
            "check the dates and make all of them date cells"
        )


def _likely(spans: Mapping[str, timedelta], cells: Sequence[str]) -> list[str]:
    """The orders that custom leaves, of those in which every cell is a date."""
    orders = list(spans)
    if "dmy" in orders and all(map(_DOTTED.search, cells)):  # no country writes month.day.year
        orders = [order for order in orders if order != "mdy"]
    # A year of two digits is at the end where it stays the same from one day to the next.
    short = {order == "ymd" for order in orders if spans[order] < _ALMOST_A_YEAR}
    return [order for order in orders if not short or (order == "ymd") in short]


def _span(days: Mapping[int, Mapping[str, date]], order: str) -> timedelta:
    found = [readings[order] for readings in days.values()]
    return max(found) - min(found)


def _spelt(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _on_one_clock(moments: list[Moment], where: Where) -> list[Moment]:
    """A bare date takes the others' offset, if they have just one."""
    zones = {moment.at.tzinfo for moment in moments} - {None}
    if not zones:
        return moments
    aware = next(index for index, moment in enumerate(moments) if moment.at.tzinfo)
    for index, (at, is_bare) in enumerate(moments):
        if at.tzinfo is None:
            if not is_bare or len(zones) > 1:
                raise InputError(
                    f"{where(index)} has no offset from UTC, but {where(aware)} has one; give "
                    "every date a time and an offset, or none an offset"
                )
            moments[index] = Moment(at.replace(tzinfo=moments[aware].at.tzinfo), is_bare)
    return moments

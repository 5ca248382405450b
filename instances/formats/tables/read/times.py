"""Releases and due dates: as dates, as times of day, or as numbers."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, time, timedelta
from fractions import Fraction
from typing import NamedTuple

from instances.display import counted
from instances.errors import InputError
from instances.formats.notices import Notify
from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.find.guesses import Kind, first_day, kind_at
from instances.formats.tables.find.table import clock_of
from instances.formats.tables.read.amounts import Amounts
from instances.formats.tables.read.columns import fault, is_filled
from instances.formats.values.amounts import HOURS
from instances.formats.values.choices import AS_DATES, DATED
from instances.formats.values.dates import Moment, date_of_number, mention_nanoseconds, parse_dates
from instances.formats.values.numbers import Exact, number_in
from instances.formats.values.quantities import SECOND, Quantity
from instances.formats.values.stamps import StoredDate, clock_in
from instances.formats.values.units import Unit
from instances.text import brief
from instances.units import MICROSECOND

_DAY = timedelta(days=1)
_NO_DATE = ("-", "\u2013", "\u2014", "n/a", "none")
_DIGIT, _ZONE = re.compile(r"\d"), re.compile(r"\b(?:utc|gmt|local|[cew]es?t|[ecmp][sd]t|jst)\b")
_IN_A_HEADING = {"dmy": r"\b(dd|tt|jj|gg)\Wmm\W[yja]{2}", "mdy": r"\bmm\Wdd\Wyy"}


class Times(NamedTuple):
    columns: dict[str, Quantity]
    origin: datetime | None = None
    on_the_clock: bool = False  # they are dates, or times of day


def read_times(amounts: Amounts, notify: Notify) -> Times:
    rows = amounts.rows
    table, units = rows.table, rows.table.shape.choices.units
    fields = [field for field in DATED if field == "release" or is_filled(rows, field)]
    kinds = {field: kind_at(rows.records, table.places[field]) for field in fields}
    if Kind.DATE not in kinds.values() and AS_DATES not in map(units.get, fields):
        return _times_of_day(rows, fields, notify) or Times({f: amounts.column(f) for f in fields})
    cells = {}
    for field in fields:
        if kinds[field] is Kind.NUMBER and units.get(field) != AS_DATES:
            question_numbers(rows, amounts.column(field))
            text = (
                f"the {field} column holds numbers, but the other times are dates; give both as "
                "dates or both as numbers, or leave the due dates out with --ignore"
            )
            if "due" in table.shape.choices.columns or "due" not in fields:
                raise InputError(text)
            raise Question(text, ignore=[table.cell(table.headings, "due")])
        if any(texts := _texts(rows, field)) or field == "release":
            cells[field] = texts
    return _dates(rows, cells, notify)


def may_be_dates(rows: Rows, releases: Quantity, duration: Unit | None) -> bool:
    """Among plain whole numbers, days or seconds since any epoch are as good as others."""
    if rows.table.shape.is_book or (duration and duration.name != "s"):
        return True
    if not all(isinstance(value, int) for value in releases.values):
        return True
    # But 20270401 is not 70 days after 20270331.
    epoch = rows.table.grid.epoch
    return all(v and 10**7 < v < 10**8 and date_of_number(v, epoch) for v in releases.values)


def question_numbers(rows: Rows, column: Quantity) -> None:
    """Numbers that could all be dates, as a spreadsheet keeps them or as in 20270301."""
    values = [value for value in column.values if value is not None]
    epoch = rows.table.grid.epoch
    if column.unit is None and all(date_of_number(end(values), epoch) for end in (min, max)):
        index = column.values.index(values[0])
        cell = rows.table.cell(rows.records[index], column.field)
        raise Question(
            f"{column.where(index)} is {brief(cell)}, which may stand for "
            f"{date_of_number(values[0], epoch)}; if so, give --unit {column.field}={AS_DATES}, "
            "and if not, give its unit of time",
            units={column.field: AS_DATES},
        )


def _texts(rows: Rows, field: str) -> list[str]:
    """The column's dates as text, with their times of day if those have a column of their own."""
    table, records = rows.table, rows.records
    cells = table.column(records, field)
    if field == "due":
        cells = ["" if cell.casefold() in _NO_DATE else cell for cell in cells]
    if table.shape.choices.units.get(field) == AS_DATES:
        cells = [_as_date(cell, table.grid.epoch) for cell in cells]
    for index, clock in enumerate(table.column(records, clock_of(field))):
        if clock and (not cells[index] or clock_in(clock) is None):
            cause = "has no date" if not cells[index] else "is no time of day"
            raise InputError(
                f"{table.where(records[index], clock_of(field))} {brief(clock)} {cause}"
            )
        if clock_of(field) in table.places:
            cells[index] = f"{re.sub('[ T]00:00(:00)?$', '', cells[index])} {clock}".strip()
    return cells


def _as_date(cell: str, epoch: datetime) -> str:
    number = number_in(cell)
    return (number is not None and date_of_number(Fraction(number), epoch)) or cell


def _dates(rows: Rows, cells: Mapping[str, Sequence[str]], notify: Notify) -> Times:
    table, records = rows.table, rows.records
    filled = [(f, i) for f in cells for i, cell in enumerate(cells[f]) if cell or f == "release"]
    texts = [cells[field][index] for field, index in filled]
    if "" in texts:
        raise Question(
            f"{rows.where('release')(texts.index(''))} is empty; type it in, or give the jobs "
            "that have none the same release with --fill",
            fill={"release": first_day(records)},
        )
    for text in (text for text in dict.fromkeys(texts) if not _DIGIT.search(text)):
        field, index = filled[texts.index(text)]
        raise fault(table, records[index], field, InputError(f" must be a date, not {brief(text)}"))
    headings = " ".join(table.cell(table.headings, field) for field in cells).lower()
    if len(zones := sorted(set(_ZONE.findall(headings)))) > 1:
        raise InputError(
            f"the headings put the dates on two clocks, {' and '.join(zones)}; give each date its "
            "offset, as in 2027-03-01 14:30+01:00, and take the zones out of the headings"
        )
    noted = [order for order, pattern in _IN_A_HEADING.items() if re.search(pattern, headings)]
    order = table.shape.choices.date_order or (noted[0] if len(noted) == 1 else None)
    found = parse_dates(texts, lambda n: rows.where(filled[n][0])(filled[n][1]), order, notify)

    moments: dict[str, dict[int, Moment]] = {field: {} for field in cells}
    for (field, index), moment in zip(filled, found, strict=True):
        moments[field][index] = moment
    at = {field: _with_bare_dates(field, moments[field], cells[field], notify) for field in cells}
    first = min(min(column.values()) for column in at.values())
    origin = datetime.combine(first, time(), first.tzinfo)
    if len({moment.at.utcoffset() for moment in found}) > 1:
        notify(f"the offsets differ, so a plan gives all its times in {first.tzinfo or UTC}")
    if late := sum(due < at["release"][index] for index, due in at.get("due", {}).items()):
        notify(f"the due date is before the release for {counted(late, 'job')}")
    columns = {}
    for field, column in at.items():
        values = [
            _seconds(column[i] - origin) if i in column else None for i in range(len(records))
        ]
        columns[field] = Quantity(field, values, SECOND._replace(where=field), rows.where(field))
    return Times(columns, origin, on_the_clock=True)


def _with_bare_dates(
    field: str, moments: Mapping[int, Moment], cells: Sequence[str], notify: Notify
) -> dict[int, datetime]:
    """A bare release is the start of its day, and a bare due date the end."""
    is_midnight = all(moment.at.time() == time() for moment in moments.values())
    # A stored date has a time whether or not one was meant. If all are 00:00, none was.
    bare = {
        index
        for index, moment in moments.items()
        if moment.is_bare or (is_midnight and isinstance(cells[index], StoredDate))
    }
    if bare and field == "due":
        notify("a due date with no time of day means the end of that day")
    elif bare:
        notify("a release date with no time of day means the start of that day")
    early = [i for i, (at, _) in moments.items() if at.time() == time() and i not in bare]
    if field == "due" and (count := sum("24:00" not in cells[index] for index in early)):
        notify(
            f"the due time is 00:00 for {counted(count, 'job')}, which is the start of the day; "
            "for its end, write 24:00 or the date alone"
        )
    late = bare if field == "due" else ()
    return {index: at + _DAY if index in late else at for index, (at, _) in moments.items()}


def _times_of_day(rows: Rows, fields: Sequence[str], notify: Notify) -> Times | None:
    """If every time is one such as 14:30, they are all on one day that has no name."""
    columns = {}
    for field in fields:
        values: list[Exact | None] = []
        for cell in rows.table.column(rows.records, field):
            clock = clock_in(cell) if cell and number_in(cell) is None else None
            if (cell or field == "release") and (clock is None or clock.zone):
                return None
            values.append(clock and Fraction(_seconds(clock.time), 3600))
        columns[field] = Quantity(field, values, HOURS._replace(where=field), rows.where(field))
    dues = columns["due"].values if "due" in columns else ()
    for index, (release, due) in enumerate(zip(columns["release"].values, dues, strict=False)):
        if due is not None and due < (release or 0):
            raise InputError(
                f"{columns['due'].where(index)} is before the release, so it may be on the next "
                "day; give the times their dates"
            )
    for field in fields:
        mention_nanoseconds(rows.table.column(rows.records, field), rows.where(field), notify)
    notify("the times have no dates, so they count as hours since the start of one day")
    return Times(columns, on_the_clock=True)


def _seconds(time: timedelta) -> Exact:
    if time.microseconds:
        return Fraction(time // MICROSECOND, 10**6)
    return time.days * 86_400 + time.seconds

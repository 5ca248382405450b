"""A column that is no field but may change the problem is asked about, and never just dropped."""

import re
from collections.abc import Collection
from shlex import quote

from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.find.guesses import Kind, is_in, kind_at, sample
from instances.formats.tables.find.table import clock_of
from instances.formats.values.choices import DATED, FIELDS
from instances.formats.values.concerns import MAY_BE, Concern, concern_about
from instances.formats.values.names import is_set_aside, key, places_in_a_book
from instances.formats.values.stamps import seconds_in
from instances.formats.values.units import TIME, VOLUME
from instances.text import brief

_OF_TIME = re.compile("time|hours|minutes|zeit|dauer|temps|tiempo")
_OF_ENTRY = re.compile("orderdate|ordered|received|created|entered|auftragsdatum|bestelldatum")
_NOT_OPEN = re.compile(
    r"cancel|closed|done|complete|shipped|delivered|on hold|storn|erledigt", re.I
)
_A_TIME = "would change the problem; if it is the time of day for the dates before it"


def question_unused(rows: Rows, place: int, absent: Collection[str]) -> None:
    """Raise if its name matters or, in an order book, its dates or durations do."""
    table = rows.table
    heading, kind = table.headings.cell(place), kind_at(rows.records, place)
    concern = concern_about(heading, absent, table.shape.is_book)
    if table.shape.is_book and heading and not is_set_aside(heading):
        _question_rival(rows, place)
        concern = concern or _by_content(rows, place, kind, absent)
    if concern is None:
        return
    heading = " ".join(heading.split())  # on one line, to be typed
    text = f"{table.grid.place_name(place)} ({brief(heading)}) {concern.text}"
    field, ignored = concern.field, {"ignore": [heading]}
    if field is None:
        raise Question(f"{text}; to leave it out, give --ignore {quote(heading)}", **ignored)
    headings = [heading]
    if concern.text == _A_TIME:
        headings.insert(0, table.cell(table.headings, field))
    flags = " ".join(f"--column {quote(f'{field}={each}')}" for each in headings)
    text += f", give {flags}" if field in FIELDS else f", call it {field}"
    # Priority 1 can be the highest or the lowest, so only a misspelt weight is proposed as one.
    is_likely = field in absent and field in FIELDS and concern != MAY_BE["weight"]
    is_likely = (is_likely or len(headings) > 1) and kind is not Kind.TEXT
    answer = {"columns": {field: headings if headings[1:] else heading}} if is_likely else ignored
    raise Question(f"{text}; to leave it out, give --ignore {quote(heading)}", **answer)


def _question_rival(rows: Rows, place: int) -> None:
    """`Tonnes` beside `Qty` may be the volume, and `Recipe` beside `Type` the family."""
    table, heading = rows.table, rows.table.headings.cell(place)
    for field in ("release", "volume", "family", "processing_time", "due"):
        used = table.cell(table.headings, field)
        is_better = field == "volume" and is_in(heading, VOLUME) and not is_in(used, VOLUME)
        is_better = is_better and kind_at(rows.records, place) is Kind.NUMBER
        is_open = used and field not in table.shape.choices.columns
        if is_open and (is_better or places_in_a_book(field, [heading], tiers=1)):
            raise Question(
                f"{brief(used)} and {brief(heading)} could each give the {field}; say which with "
                "--column",
                columns={field: heading if is_better else used},
            )


def _by_content(
    rows: Rows, place: int, kind: Kind | None, absent: Collection[str]
) -> Concern | None:
    table, release = rows.table, rows.table.places["release"]
    is_dated = kind_at(rows.records, release) is Kind.DATE
    name, used = table.headings.cell(place), table.headings.cell(release)
    if kind is Kind.DATE and is_dated and not _is_of_entry(name):
        if "due" in absent:
            return MAY_BE["due"]
        if _is_of_entry(used) and "release" not in table.shape.choices.columns:
            return Concern("would change the problem; if it is when a job can start", "release")
    for field in DATED if kind is Kind.CLOCK else ():
        if table.places.get(field) == place - 1 and clock_of(field) not in table.places:
            dates = map(seconds_in, sample(rows.records, place - 1))
            if all(date is not None and date % 86_400 == 0 for date in dates):
                return Concern(_A_TIME, field)
    if key(name) in ("timezone", "tz"):
        return Concern("would change the problem: an offset counts only in the cell of its date")
    if "status" in key(name) and any(_NOT_OPEN.match(line.cell(place)) for line in rows.records):
        return Concern("would change the problem: every row is planned, even one that is not open")
    is_time = is_in(name, TIME) or _OF_TIME.search(key(name))
    if kind is Kind.CLOCK or (kind is Kind.NUMBER and is_time):
        fields = ["processing_time", *["due"] * (not is_dated)]
        return next((MAY_BE[field] for field in fields if field in absent), None)
    return None


def _is_of_entry(heading: str) -> bool:
    """Whether its dates say when the orders were placed."""
    return bool(_OF_ENTRY.search(key(heading)))

"""A column that is no field but may change the problem is asked about, and never just dropped."""

from collections.abc import Collection
from shlex import quote
from statistics import median_low

from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.find.guesses import Kind, is_in, kind_at, sample
from instances.formats.tables.find.table import clock_of
from instances.formats.values.choices import DATED, FIELDS
from instances.formats.values.names import (
    Concern,
    concern_about,
    is_set_aside,
    may_be,
    places_in_a_book,
)
from instances.formats.values.stamps import seconds_in
from instances.formats.values.units import TIME
from instances.text import brief

_A_TIME = "would change the problem; if it is the time of day for the dates before it"


def question_unused(rows: Rows, place: int, absent: Collection[str]) -> None:
    """Raise if its name matters or, in an order book, its dates or durations do."""
    table = rows.table
    heading, kind = table.headings.cell(place), kind_at(rows.records, place)
    concern = concern_about(heading, absent, table.is_book)
    if table.is_book and heading and not is_set_aside(heading):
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
    is_likely = field in absent and field in FIELDS and concern != may_be("weight")
    is_likely = (is_likely or len(headings) > 1) and kind is not Kind.TEXT
    answer = {"columns": {field: headings if headings[1:] else heading}} if is_likely else ignored
    raise Question(f"{text}; to leave it out, give --ignore {quote(heading)}", **answer)


def _by_content(
    rows: Rows, place: int, kind: Kind | None, absent: Collection[str]
) -> Concern | None:
    table, release = rows.table, rows.table.places["release"]
    is_dated = kind_at(rows.records, release) is Kind.DATE
    if kind is Kind.DATE and is_dated and _usual(rows, place) >= _usual(rows, release):
        heading = [table.headings.cell(release)]
        is_order_date = places_in_a_book("release", heading) != places_in_a_book(
            "release", heading, 1
        )
        if "due" in absent:
            return may_be("due")
        if is_order_date and "release" not in table.shape.choices.columns:
            return Concern("would change the problem; if it is when a job can start", "release")
    for field in DATED if kind is Kind.CLOCK else ():
        if table.places.get(field) == place - 1 and clock_of(field) not in table.places:
            dates = map(seconds_in, sample(rows.records, place - 1))
            if all(date is not None and date % 86_400 == 0 for date in dates):
                return Concern(_A_TIME, field)
    if kind is Kind.CLOCK or (kind is Kind.NUMBER and is_in(table.headings.cell(place), TIME)):
        fields = ["processing_time", *["due"] * (not is_dated)]
        return next((may_be(field) for field in fields if field in absent), None)
    return None


def _usual(rows: Rows, place: int) -> int:
    return median_low(filter(None, map(seconds_in, sample(rows.records, place))))

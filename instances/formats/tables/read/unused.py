"""A column that is no field but may change the problem is asked about, and never just dropped."""

import re
from collections.abc import Collection
from shlex import quote

from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.find.guesses import Kind, is_in, kind_at, sample
from instances.formats.tables.find.table import clock_of
from instances.formats.tables.read.units import column_unit
from instances.formats.values.choices import DATED, FIELDS
from instances.formats.values.concerns import MAY_BE, Concern, concern_about
from instances.formats.values.names import is_set_aside, key, places_in_a_book, places_of
from instances.formats.values.stamps import seconds_in
from instances.formats.values.units import TIME, VOLUME
from instances.text import brief

# Patterns in the keys of headings.
_OF_TIME = re.compile("time|hours|hrs|minutes|mins$|zeit|dauer|temps|tiempo|tempo")
_OF_RECORDS = re.compile(  # dates that say when an order was written down
    "(order|po|so|doc|document|entry|invoice)date|ordered|received|created|entered|booked|changed"
    "|modified|updated|printed|auftragsdatum|bestelldatum|erstellt"
)
_OF_PROGRESS = re.compile(
    "(qty|quantity)?(cancel+ed|closed|done|completed?|(on)?hold|shipped|delivered|produced)"
    "(qty|quantity)?"
)
_OF_THE_REST = re.compile("(qty|quantity)?(open|remaining|outstanding|balance)(qty|quantity)?")
_OF_PACKS = re.compile("(pack|package|drum|bag|container|unit)size")
# Patterns in cells.
_NOT_OPEN = re.compile(
    "cancel|closed|done|complete|finished|shipped|delivered|(on.)?hold|blocked|storn|erledigt", re.I
)
_NOTHING = re.compile("[0.,-]*|no?|false", re.I)
_PACKS = Concern(
    "would change the problem if the volumes count packs, which are not multiplied out"
)
_A_TIME = "would change the problem; if it is the time of day for the dates before it"


def question_unused(rows: Rows, place: int, absent: Collection[str]) -> None:
    """Raise if its name matters or, in an order book, its dates or durations do."""
    table = rows.table
    heading, kind = table.headings.cell(place), kind_at(rows.records, place)
    concern = concern_about(heading, absent, table.shape.is_book)
    if table.shape.is_book and heading and not is_set_aside(heading):
        if _OF_PACKS.fullmatch(key(heading)) and column_unit(rows, "volume") is None:
            concern = _PACKS
        else:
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
        if not used or field in table.shape.choices.columns:
            continue
        is_rival, is_better = bool(places_in_a_book(field, [heading], tiers=1)), False
        if field == "volume" and kind_at(rows.records, place) is Kind.NUMBER:
            is_better = is_in(heading, VOLUME) and not is_in(used, VOLUME)
            is_rival |= is_better or bool(_OF_THE_REST.fullmatch(key(heading)))
        elif field == "family":
            is_better = key(used) == "type"  # which may well be that of the order
            is_vague = is_better or key(used) == "material" or key(heading) == "grade"
            is_rival |= is_vague and bool(places_in_a_book(field, [heading]))
            is_rival = is_rival and _groups_otherwise(rows, place)
        if is_rival:
            raise Question(
                f"{brief(used)} and {brief(heading)} could each give the {field}; say which with "
                "--column",
                columns={field: heading if is_better else used},
            )


def _groups_otherwise(rows: Rows, place: int) -> bool:
    """Whether the column would make other families. A product's code beside its name would not."""
    pairs = {(rows.table.cell(line, "family"), line.cell(place)) for line in rows.records}
    return any(len(set(column)) < len(pairs) for column in zip(*pairs, strict=True))


def _by_content(
    rows: Rows, place: int, kind: Kind | None, absent: Collection[str]
) -> Concern | None:
    table, name = rows.table, rows.table.headings.cell(place)
    is_dated = kind_at(rows.records, table.places["release"]) is Kind.DATE
    if kind is Kind.DATE and is_dated:
        return _about_dates(rows, name, absent)
    for field in DATED if kind is Kind.CLOCK else ():
        if table.places.get(field) == place - 1 and clock_of(field) not in table.places:
            dates = map(seconds_in, sample(rows.records, place - 1))
            if all(date is not None and date % 86_400 == 0 for date in dates):
                return Concern(_A_TIME, field)
    if key(name) in ("timezone", "tz"):
        return Concern("would change the problem: an offset counts only in the cell of its date")
    cells = (line.cell(place) for line in rows.records)
    if ("status" in key(name) and any(map(_NOT_OPEN.match, cells))) or (
        _OF_PROGRESS.fullmatch(key(name)) and not all(map(_NOTHING.fullmatch, cells))
    ):
        return Concern("would change the problem: every row is planned in full, open or not")
    is_time = is_in(name, TIME) or _OF_TIME.search(key(name))
    if kind is Kind.CLOCK or (kind is Kind.NUMBER and is_time):
        fields = ["processing_time", *["due"] * (not is_dated)]
        return next((MAY_BE[field] for field in fields if field in absent), None)
    return None


def _about_dates(rows: Rows, name: str, absent: Collection[str]) -> Concern | None:
    """They matter, unless they are for the record or lost to a column that the caller chose."""
    chosen = [field for field in DATED if field in rows.table.shape.choices.columns]
    if any(places_of(field, [name]) or places_in_a_book(field, [name]) for field in chosen):
        return None
    if _OF_RECORDS.search(key(name)):
        return None
    if "due" in absent:
        return MAY_BE["due"]
    return Concern(
        "would change the problem; if it is the release or due date, say so with --column"
    )

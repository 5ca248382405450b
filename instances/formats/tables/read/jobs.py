"""The instance in a table, one job a row."""

import re
from collections.abc import Sequence

from instances.display import counted
from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify, listed
from instances.formats.questions import Question
from instances.formats.tables.classify.rows import Rows, classify
from instances.formats.tables.find.table import ORDER_LINE, find_table
from instances.formats.tables.read.amounts import Amounts
from instances.formats.tables.read.columns import is_filled, labels
from instances.formats.tables.read.omissions import report_rounding, report_unseen, report_unused
from instances.formats.tables.read.settings import read_settings
from instances.formats.tables.read.times import may_be_dates, question_numbers, read_times
from instances.formats.tables.shape import Shape
from instances.formats.values.amounts import Amount
from instances.formats.values.book import Book
from instances.formats.values.choices import Choices
from instances.formats.values.names import is_set_aside, key
from instances.formats.values.quantities import Quantity
from instances.formats.values.reactor import REACTOR, SETTINGS, Settings, amount_of
from instances.formats.values.units import doubt_about_weights
from instances.problem import MAX_JOBS, OPTIONAL_FIELDS, Instance, check_job_count
from instances.text import brief

SHAPE = Shape(
    record="job",
    most=MAX_JOBS,
    required=("release", "volume", "family"),
    optional=("job", *SETTINGS, "weight", "due", "instance"),
    time="release",
    owner="instance",
    settings=SETTINGS,
    is_book=True,
)
_OF_LINES = re.compile(r"(order|so|po)?(line|item|pos|position)(no|nr|number)?")


def instance_from_grids(
    grids: Sequence[Grid], name: str, given: Settings, choices: Choices, notify: Notify
) -> Instance:
    """`name` is for a table that has none. The `given` settings replace the table's."""
    rows = classify(find_table(grids, SHAPE._replace(choices=choices), notify), notify)
    table, amounts = rows.table, Amounts(rows, notify)
    check_job_count(len(rows.records))
    stated = read_settings(amounts, given, notify)
    absent = [field for field in (*SETTINGS, "weight", "due") if field not in table.places]
    ids = _ids(rows)  # first, as they may need a column that would be asked about
    report_unused(rows, notify, absent, read=stated.places)
    report_unseen(rows, notify)
    families = labels(table, rows.records, "family")
    columns, origin, on_the_clock = read_times(amounts, notify)
    columns["volume"] = amounts.column("volume")
    if is_filled(rows, "weight"):
        columns["weight"] = _weights(amounts)
    if stated.own_times:
        columns["processing_time"] = stated.own_times
    report_rounding(rows, notify)
    given = {**given, **_with_chosen_units(given, choices)}
    duration = stated.own_times or amount_of({**stated.values, **given}.get("processing_time", 1))
    if not on_the_clock and may_be_dates(rows, columns["release"], duration.unit):
        question_numbers(rows, columns["release"])
    name = _name(rows) or name
    book = Book(name, ids, families, columns, stated.values, origin, on_the_clock, stated.remarks)
    instance = book.instance(given, notify)
    defaults = {
        "processing_time": f"it is {instance.terms.duration(instance.processing_time)}",
        "weight": "it is the job's volume",
        "due": "the job is never late",
    }
    for field in OPTIONAL_FIELDS:
        if field in columns and (blanks := sum(v is None for v in columns[field].values)):
            notify(f"{field} is empty for {counted(blanks, 'job')}, where {defaults[field]}")
    return instance


def _weights(amounts: Amounts) -> Quantity:
    table, weights = amounts.rows.table, amounts.column("weight")
    doubt = doubt_about_weights(weights.unit)
    if doubt and "weight" not in table.shape.choices.columns:
        raise Question(
            f"{doubt}; give it with --column to the volume if it fills the reactor, or to the "
            "weight if it is that cost, or else leave it out with --ignore",
            ignore=[table.cell(table.headings, "weight")],
        )
    if table.shape.is_book and "weight" not in table.shape.choices.columns:
        amounts.notify("a weight is what a job costs for each unit of time, and not its mass")
    return weights


def _with_chosen_units(given: Settings, choices: Choices) -> Settings:
    bare = (field for field in REACTOR if field in given and not amount_of(given[field]).unit)
    return {f: Amount(amount_of(given[f]).value, u) for f in bare if (u := choices.unit_of(f))}


def _ids(rows: Rows) -> list[str]:
    if not is_filled(rows, "job"):
        return [str(number) for number in range(1, len(rows.records) + 1)]
    table = rows.table
    ids = labels(table, rows.records, "job")
    if ORDER_LINE in table.places:
        ids = list(map("{}/{}".format, ids, labels(table, rows.records, ORDER_LINE)))
    first_use: dict[str, Line] = {}
    for line, id_ in zip(rows.records, ids, strict=True):
        if first_use.setdefault(id_, line) is not line:
            first, again = map(table.grid.line_name, (first_use[id_], line))
            raise _duplicate(rows, f"duplicate job id {id_!r}, in {first} and {again}")
    return ids


def _duplicate(rows: Rows, text: str) -> InputError:
    """An order often has several lines, which a column of their own may number."""
    table, own = rows.table, rows.table.cell(rows.table.headings, "job")
    advice = f"{text}; make the ids differ, or --ignore their column to have the jobs numbered"
    if not table.shape.is_book:
        return InputError(advice)
    for place, heading in enumerate(table.headings.cells):
        is_free = place not in table.places.values() and not is_set_aside(heading)
        if is_free and ORDER_LINE not in table.places and _OF_LINES.fullmatch(key(heading)):
            pairs = {(table.cell(line, "job"), line.cell(place)) for line in rows.records}
            if len(pairs) == len(rows.records):
                text += f"; if {brief(heading)} numbers an order's lines, give both with --column"
                return Question(text, columns={"job": [own, heading]})
    is_chosen = "job" in table.shape.choices.columns
    return InputError(advice) if is_chosen else Question(advice, ignore=[own])


def _name(rows: Rows) -> str | None:
    if not is_filled(rows, "instance"):
        return None
    lines = [line for line in rows.records if rows.table.cell(line, "instance")]
    names = dict.fromkeys(labels(rows.table, lines, "instance"))
    if len(names) > 1:
        raise InputError(f"the table holds several instances, {listed(names)}; use a file for each")
    return next(iter(names))

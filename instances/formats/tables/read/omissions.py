"""Notices of what a reader leaves out, and of what it reads that the author may not see."""

from collections.abc import Collection

from instances.formats.notices import Notify, listed, some
from instances.formats.tables.classify.margins import filled_places
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.read.columns import RECALCULATE
from instances.formats.tables.read.unused import question_unused
from instances.formats.values.numbers import has_dust
from instances.problem import OPTIONAL_FIELDS


def report_unused(
    rows: Rows, notify: Notify, absent: Collection[str] | None = None, read: Collection[int] = ()
) -> None:
    """Name the columns that were not `read`. Given the `absent` fields, ask of any that matter."""
    table, ignored = rows.table, []
    for place in sorted(filled_places(rows.records, [*table.places.values(), *read])):
        heading, name = table.headings.cell(place), table.grid.place_name(place)
        if absent is not None:
            question_unused(rows, place, absent)
        ignored.append(heading or name)
    if ignored:
        notify(f"ignored {'rows' if table.grid.row_numbers else 'columns'}: {listed(ignored)}")


def report_unseen(rows: Rows, notify: Notify) -> None:
    """Name what was read although the sheet's author may not see it, or not as it was read."""
    grid, marks = rows.table.grid, rows.table.grid.marks
    places = {grid.place_number(place): place for place in rows.table.places.values()}
    hidden = [grid.line_name(line) for line in rows.records if line.number in marks.hidden_rows]
    hidden += [
        grid.place_name(places[number]) for number in places if number in marks.hidden_columns
    ]
    if hidden:
        notify(f"read although hidden: {some(hidden)}")
    if any(number in places for _, number in marks.unchecked):
        notify(f"the formulas' saved values may be out of date; to be sure, {RECALCULATE}")


def report_rounding(rows: Rows, notify: Notify) -> None:
    """To be called once the numbers have been read."""
    fields = rows.table.shape.time, "volume", *OPTIONAL_FIELDS
    cells = dict.fromkeys(c for field in fields for c in rows.table.column(rows.records, field))
    if dusty := next((cell for cell in cells if not cell.isdecimal() and has_dust(cell)), None):
        notify(f"dropped the rounding error of numbers such as {dusty}")


def report_notes(rows: Rows, notify: Notify, read: Collection[int] = ()) -> None:
    """Quote the notes, except those in the lines that were `read`."""
    first = rows.table.headings.number
    for place, is_above in (("before the headings", True), ("as notes", False)):
        lines = [n for n in rows.notes if (n.number < first) == is_above and n.number not in read]
        if texts := [text for line in lines if (text := line.text())]:
            notify(f"skipped {place}: {listed(texts)}")

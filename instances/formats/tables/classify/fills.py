"""The release or the family that the caller gives to the jobs that have none."""

from collections.abc import Sequence
from dataclasses import replace

from instances.display import counted
from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.notices import Notify
from instances.formats.tables.classify.evidence import TOTAL_WORD
from instances.formats.tables.classify.notes import setting_hinted, setting_named
from instances.formats.tables.find.table import Table
from instances.formats.values.concerns import concern_about
from instances.formats.values.numbers import number_in
from instances.formats.values.units import is_unit
from instances.text import brief

_NOTE_CELLS = 3  # a label, a number and a unit


def with_missing_columns(table: Table) -> Table:
    """The table as if the columns had been typed beside it, in the lines that look like records."""
    fill, width = table.shape.choices.fill, table.grid.width
    missing = [field for field in fill if field not in table.places]
    if not missing:
        return table
    if table.grid.row_numbers:
        raise InputError(
            f"--fill needs the headings across the top; add a row for the {missing[0]}"
        )
    headings, body, places = table.headings, table.body, dict(table.places)
    records = {line.number for line in body if _is_like_record(table, line)}
    for place, field in enumerate(missing, start=width):
        headings, places[field] = _with_cell(headings, place, field), place
        body = [_with_cell(b, place, fill[field]) if b.number in records else b for b in body]
    return replace(table, headings=headings, body=body, places=places)


def with_empty_cells_filled(
    table: Table, records: Sequence[Line], notify: Notify
) -> Sequence[Line]:
    """This waits until the records are known, since an empty cell helps to give a total away."""
    for field, value in table.shape.choices.fill.items():
        place = table.places[field]
        for line in (line for line in records if not line.cell(place) and _is_like_note(line)):
            raise InputError(
                f"{table.grid.line_name(line)} ({brief(line.text())}) may be a note and no job; "
                f"start it with # to have it skipped, or give it a {field} of its own"
            )
        records = [line if line.cell(place) else _with_cell(line, place, value) for line in records]
        count = table.column(records, field).count(value)
        notify(f"the {field} is {value} for {counted(count, 'job')}")
    return records


def _is_like_record(table: Table, line: Line) -> bool:
    """A subtotal or a note must stay as incomplete as it is."""
    cells = {f: table.cell(line, f) for f in ("job", "family", "release") if f in table.places}
    if number_in(table.cell(line, "volume")) is None or not all(cells.values()):
        return False
    labels = [cells[f] for f in ("job", "family") if f in cells] or line.cells[:1]
    return not _is_like_note(line) and not any(map(TOTAL_WORD.search, labels))


def _is_like_note(line: Line) -> bool:
    """Such as `Capacity,12.5,t` and `Set-up time,2`."""
    cells = list(filter(None, line.cells))
    if len(cells) > _NOTE_CELLS or len(label := cells[0]) <= 2:
        return False
    is_known = setting_named(label) or setting_hinted(label) or concern_about(label, ())
    return bool(is_known) and all(is_unit(cell) for cell in cells[2:])


def _with_cell(line: Line, place: int, text: str) -> Line:
    cells = [*line.cells, *[""] * (place + 1 - len(line.cells))]
    cells[place] = text
    return line._replace(cells=cells)

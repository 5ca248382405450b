"""Whether `write` saved a table. If so, every row is a record, whatever it looks like."""

from collections.abc import Sequence

from instances.formats.cells import label_cell, plain_cell
from instances.formats.grid import Origin
from instances.formats.tables.classify.entries import Entry
from instances.formats.tables.find.table import Table

# A table with any other column is from a `write` that marks a job which looks like a total.
_UNMARKED = {"job", "release", "volume", "family", "capacity", "processing_time", "instance"}


def origin_of(table: Table, entries: Sequence[Entry]) -> Origin:
    """The grid's origin, unless the cells rule it out or confirm it."""
    first, headings = ["job", *table.shape.required], list(table.headings.cells)
    if (
        table.grid.origin is Origin.OTHER
        or headings[: len(first)] != first
        or set(headings) != set(table.places)
        or not _UNMARKED.issuperset(headings)
        or len(set(table.column(table.body, "processing_time"))) > 1
        or len(entries) != len(table.grid.lines) - 1
    ):
        return Origin.OTHER
    lines = [entry.line for entry in entries]
    numbers = [*table.column(lines, table.shape.time), *table.column(lines, "volume")]
    if not all(map(str.isdecimal, numbers)) or not all(table.column(lines, headings[-1])):
        return Origin.OTHER
    typed = table.grid.separator is None
    ids = {entry.id for entry in entries}
    labels = ids | {entry.family for entry in entries}
    if len(ids) < len(entries):
        return Origin.OTHER
    if not all(cell and label_cell(plain_cell(cell), typed) == cell for cell in labels):
        return Origin.OTHER
    is_guarded = any(cell.startswith("'") for cell in labels)  # as only `write` guards `Total`
    return Origin.OURS if is_guarded else table.grid.origin

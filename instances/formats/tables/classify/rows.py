"""Each line of a table is a record, a repeat of the headings, units, a note or a total."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.cells import ERROR_VALUE
from instances.formats.grid import Line
from instances.formats.notices import Notify, listed, some
from instances.formats.tables.classify.entries import Entry, Norms, entries_of
from instances.formats.tables.classify.fills import with_empty_cells_filled, with_missing_columns
from instances.formats.tables.classify.margins import field_places, margin, refuse_spilt_cells
from instances.formats.tables.classify.notes import find_statements, setting_hinted, setting_named
from instances.formats.tables.classify.totals import find_totals
from instances.formats.tables.find.naming import named
from instances.formats.tables.find.table import Table
from instances.formats.values.names import is_set_aside, key
from instances.formats.values.numbers import number_in
from instances.formats.values.stamps import stamp_in
from instances.formats.values.units import is_unit
from instances.text import brief

_MOST_NOTES = 2000  # lines of a table that are searched for settings


class Rows(NamedTuple):
    table: Table
    records: Sequence[Line]
    headings: Sequence[Line]  # the first, its repeats, and rows of units
    notes: Sequence[Line]  # above, between and below the records
    beside: Sequence[Line]  # only the cells that belong to no field

    def where(self, field: str) -> Callable[[int], str]:
        """What names the field's cell in a record, given the record's index."""
        return lambda index: self.table.where(self.records[index], field)

    def around(self) -> list[Line]:
        """All that is written around the records, in the sheet's order."""
        lines = {line.number: line for line in (*self.beside, *self.notes)}
        return [lines[number] for number in sorted(lines)]


def classify(table: Table, notify: Notify) -> Rows:
    as_saved = replace(table, places=field_places(table))
    table = with_missing_columns(as_saved)
    # Sorting a sheet can move its headings down among the data.
    early = [entry for entry in entries_of(table, table.above) if _could_be_data(table, entry)]
    entries = [*early, *entries_of(table, table.body)]
    norms = Norms(entries, unique_ids=bool(table.shape.settings))
    odd = [entry for entry in entries if not entry.complete or entry.line.copied]
    empty = {entry.line.number for entry in odd if _is_empty_batch(table, entry)}
    odd = [entry for entry in odd if entry.line.number not in empty]
    headings, notes = _sort_out(table, odd, norms, entries)
    aside = {line.number for line in (*headings, *notes)}
    entries = [entry for entry in entries if entry.line.number not in aside]
    totals = find_totals(table, [e for e in entries if e.line.number not in empty], norms, notify)
    entries = [entry for entry in entries if entry.line.number not in totals]
    for entry in entries:
        if not entry.complete or entry.line.copied or entry.line.number < table.headings.number:
            _refuse_if_no_record(table, entry, norms)

    records = [entry.line for entry in entries]
    used = [place for place in table.places.values() if _is_column(table, records, place)]
    whole = {line.number for line in notes}
    beside = margin(table, [line for line in table.body if line.number not in whole], used)
    if headings:
        notify(f"skipped as headings or units: {some([table.grid.line_name(h) for h in headings])}")
    above = [line for line in table.above if line.number not in totals]
    rows = Rows(table, records, [table.headings, *headings], [*above, *notes], beside)
    numbers = {line.number for line in records}
    refuse_spilt_cells(as_saved, [b for b in as_saved.body if b.number in numbers], rows.around())
    return rows._replace(records=with_empty_cells_filled(table, records, notify))


def _is_column(table: Table, records: Sequence[Line], place: int) -> bool:
    """A heading with nothing under it may be a setting's label, unless the table goes on."""
    return place + 1 in table.places.values() or any(
        table.headings.cell(p) and any(line.cell(p) for line in records) for p in (place, place + 1)
    )


def _could_be_data(table: Table, entry: Entry) -> bool:
    filled = all(table.cell(entry.line, field) for field in table.shape.required)
    if not filled or not (
        isinstance(entry.volume, int) or (entry.volume and entry.time is not None)
    ):
        return False
    return not any(
        setting_named(s.label) for s in find_statements([entry.line]) if len(s.label) > 2
    )


def _is_empty_batch(table: Table, entry: Entry) -> bool:
    """In a schedule, such a row is for the checker to refuse."""
    is_timed = entry.time is not None or stamp_in(table.cell(entry.line, table.shape.time))
    has_head = is_timed and entry.family and "job" in table.shape.required
    return bool(has_head) and not entry.id and not table.cell(entry.line, "volume")


def _sort_out(
    table: Table, odd: Sequence[Entry], norms: Norms, entries: Sequence[Entry]
) -> tuple[list[Line], list[Line]]:
    """The headings and the notes among the lines that are not plainly records."""
    places = {table.places[f] for f in (*table.shape.required, "job") if f in table.places}
    first = next((entry.line.number for entry in entries if entry.complete), 0)
    own = [
        entry.line.without(entry.line.copied) if entry.line.copied else entry.line for entry in odd
    ]
    stated = _with_settings(table, [entry for entry in odd if not entry.complete], norms, places)
    headings, notes = [], []
    for entry, line in zip(odd, own, strict=True):
        numbers = [table.cell(line, field) for field in (table.shape.time, "volume")]
        has_family = table.cell(line, "family") in norms.families
        is_full = all(map(line.cell, places))
        if not any(map(line.cell, places)) or not (entry.complete or key(line.text())):
            notes.append(line)
        elif entry.complete or line.number < table.headings.number:
            continue
        elif entry.volume is None and _names_every_field(table, line.cells):
            _refuse_other_headings(table, line)
            headings.append(line)
        elif line.number in stated:
            notes.append(line)
        elif norms.has_usual_id(entry) and table.cell(line, "job"):
            continue
        elif is_set_aside(next(filter(None, line.cells))) and not has_family:
            notes.append(line)
        elif ERROR_VALUE.fullmatch(next(filter(None, line.cells))):
            continue
        elif not table.shape.settings and not has_family and _is_remark(line):
            notes.append(line)
        elif _has_numbers(entry, numbers) or (has_family and len(line.text()) > len(entry.family)):
            continue
        elif any(map(is_unit, numbers)) or (any(numbers) and line.number < first and not is_full):
            headings.append(line)
        elif not is_full:
            notes.append(line)
    return headings, notes


def _with_settings(table: Table, odd: Sequence[Entry], norms: Norms, places: set[int]) -> set[int]:
    """The numbers of the lines that have a setting where a record would have its fields."""
    entries = {entry.line.number: entry for entry in odd[-_MOST_NOTES:]}
    numbers = set()
    for found in find_statements([entry.line for entry in entries.values()]):
        entry = entries[found.line.number]
        family = entry.line.number, table.places["family"]
        if entry.family in norms.families and family not in found.cells:
            continue  # a job that is called `p`, and lacks its volume
        is_alone = len(found.cells) == sum(map(bool, entry.line.cells))
        if norms.has_usual_id(entry) and not (is_alone and setting_named(found.label)):
            continue
        if setting_named(found.label) or (len(found.label) > 1 and setting_hinted(found.label)):
            numbers |= {number for number, place in found.cells if place in places}
    return numbers


def _names_every_field(table: Table, cells: Sequence[str]) -> bool:
    return len(named(cells, table.shape.required, table.shape)) == len(table.shape.required)


def _is_remark(line: Line) -> bool:
    """Such as `Cost, 2020` under a schedule, where it cannot be a setting."""
    label, number = line.cell(0), line.cell(1)
    return label[:1].isalpha() and number_in(number) is not None and not any(line.cells[2:])


def _has_numbers(entry: Entry, cells: Sequence[str]) -> bool:
    if entry.time is not None or entry.volume is not None:
        return True
    dated = bool(entry.family) and any(cell[:1].isdecimal() for cell in cells)
    return dated or any(map(ERROR_VALUE.fullmatch, cells))


def _refuse_other_headings(table: Table, line: Line) -> None:
    for field in (*table.shape.required, "job"):
        cell, heading = table.cell(line, field), table.cell(table.headings, field)
        if key(cell) != key(heading) and not named([cell], [field], table.shape):
            raise InputError(
                f"{table.grid.line_name(line)} starts a second table, with its headings in another "
                "order; give both the same columns, or save each to a file"
            )


def _refuse_if_no_record(table: Table, entry: Entry, norms: Norms) -> None:
    """Name what is wrong with a line as a whole. A fault in one cell is left to its reader."""
    line, name, shape = entry.line, table.grid.line_name(entry.line), table.shape
    if line.number < table.headings.number:
        raise InputError(
            f"{name} looks like data but comes before the headings in "
            f"{table.grid.line_name(table.headings)}; move or delete it"
        )
    if table.places["volume"] in line.copied and entry.volume is not None:
        raise InputError(
            f"{table.where(line, 'volume')} is merged with that of the {shape.record} before, so "
            "it could be for each or for both; give each its own"
        )
    missing = [field for field in shape.required if not table.cell(line, field)]
    if len(missing) > 1 and not _is_empty_batch(table, entry) and not norms.has_usual_id(entry):
        if any(map(ERROR_VALUE.fullmatch, line.cells)):
            return
        setting = f"a setting that is known ({listed(shape.settings)})"
        raise InputError(
            f"{name} ({brief(line.text())}) is not a {shape.record}, as it has no "
            f"{' or '.join(missing)}, nor a total that adds up"
            f"{', nor ' + setting if shape.settings else ''}; correct it, or start it with # to "
            "have it skipped"
        )

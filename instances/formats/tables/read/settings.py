"""The settings that a table states, in columns or in notes."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.notices import Notify
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.read.columns import FORMULA_FAULTS, is_filled, numbers
from instances.formats.tables.read.omissions import report_notes
from instances.formats.tables.read.setting_notes import (
    Note,
    far_notes,
    near_notes,
    outside_notes,
    refuse_doubts,
)
from instances.formats.tables.read.units import units_in_comment, units_in_notes, units_of
from instances.formats.values.numbers import number_in, parse_whole
from instances.formats.values.reactor import (
    GENERAL,
    SAME_UNIT,
    SETTINGS,
    Settings,
    parse_setting,
    spelt,
)
from instances.formats.values.units import (
    MEASURES,
    Unit,
    is_unit,
    parse_unit,
    require_one_unit,
    unit_in_name,
)
from instances.text import brief

_Value = tuple[object, str]  # with where it stands


class Stated(NamedTuple):
    values: Settings
    places: set[int]  # of the columns beside the table that held them
    own_times: bool  # the column of processing times is no setting, but each job's own


def read_settings(rows: Rows, given: Settings, notify: Notify) -> Stated:
    """What the file states. Where a value is `given`, the file's doubts about it do not matter."""
    near = list(filter(_is_no_cost, near_notes(rows)))
    notes = [*near, *(note for grid in rows.table.other_sheets for note in far_notes(rows, grid))]
    notes = list(filter(_is_no_cost, [*notes, *outside_notes(rows.table.grid.asides)]))
    values: dict[str, object] = {}
    own_times = False
    for field in SETTINGS:
        stated = [note for note in notes if note.field == field]
        if field in given and len({note.statement.value for note in stated}) > 1:
            stated = []
        noted, column = list(_in_notes(stated, notify)), list(_in_column(rows, field))
        if field == "processing_time" and column:
            own_times = _has_own_times(rows, column, noted, notify)
            column = [] if own_times else column
        for value, where in (*noted, *column):
            if values.setdefault(field, value) != value:
                raise InputError(
                    f"{where} is {spelt(value)}, but {spelt(values[field])} earlier; an instance "
                    "has one such setting, so make them agree"
                )
        if field in SAME_UNIT:
            is_used = field in values and field not in given
            _compare_units(rows, field, stated, near, is_used, own_times)
    is_timed = own_times and all(rows.table.column(rows.records, "processing_time"))
    settled = {*values, *given, *["processing_time"] * is_timed}
    refuse_doubts(notes, [field for field in SETTINGS if field not in settled])

    cells = {cell for note in near if note.field for cell in note.statement.cells}
    report_notes(rows, notify, read={number for number, _ in cells})
    in_margin = {line.number for line in rows.beside}
    return Stated(values, {place for number, place in cells if number in in_margin}, own_times)


def _is_no_cost(note: Note) -> bool:
    """A number after `Objective` is some schedule's cost, and no setting."""
    return "objective" not in note.may_give or number_in(note.statement.value) is None


def _has_own_times(
    rows: Rows, column: Sequence[_Value], noted: Sequence[_Value], notify: Notify
) -> bool:
    """Times that differ are the jobs' own. One time beside empty cells can be read both ways."""
    table, times = rows.table, {time for time, _ in column}
    if len(times) > 1 or all(table.column(rows.records, "processing_time")):
        return len(times) > 1
    if noted:
        return times != {time for time, _ in noted}
    # Among weights or due dates it is a job's too, unless it is laid out as a setting is.
    start, end = sorted(table.places[field] for field in ("volume", "processing_time"))
    is_apart = table.grid.row_numbers or not all(table.headings.cells[start:end])
    is_in_block = any(
        is_filled(rows, field) and not all(table.column(rows.records, field))
        for field in ("capacity", *GENERAL)
    )
    if (is_filled(rows, "weight") or is_filled(rows, "due")) and not (is_apart or is_in_block):
        return True
    notify(f"{column[0][1]} is the only one, and is taken for every job")
    return False


def _in_notes(notes: Sequence[Note], notify: Notify) -> Iterator[_Value]:
    for note in notes:
        where = f"{note.where}: {note.field}"
        if note.statement.value in FORMULA_FAULTS:
            raise InputError(where + FORMULA_FAULTS[note.statement.value])
        value = _parse(str(note.field), note.statement.value, where)
        notify(f"{where} is given as {spelt(value)}")
        yield value, where


def _in_column(rows: Rows, field: str) -> Iterator[_Value]:
    table = rows.table
    firsts: dict[str, Line] = {}
    for line, cell in zip(rows.records, table.column(rows.records, field), strict=True):
        if cell:
            firsts.setdefault(cell, line)
    lines = list(firsts.values())
    values: Sequence[object]
    if field in SAME_UNIT:  # which a cell may name
        values = numbers(table, lines, field, least=1)
    else:
        values = [_parse(field, c, table.where(line, field)) for c, line in firsts.items()]
    for line, value in zip(lines, values, strict=True):
        yield value, f"{table.where(line, field)} ({brief(table.cell(table.headings, field))})"


def _parse(field: str, text: str, where: str) -> object:
    try:
        return parse_setting(field, text, where)
    except InputError as error:
        way_out = "; if it is no setting, start its name with #" if field in GENERAL else ""
        raise InputError(f"{error}{way_out}") from None


def _compare_units(
    rows: Rows,
    field: str,
    stated: Sequence[Note],
    near: Sequence[Note],
    is_used: bool,
    own_times: bool,
) -> None:
    """The capacity must be in the unit of the volumes, and all times in that of the releases."""
    measure, (first, *more) = MEASURES[field], SAME_UNIT[field]
    of_jobs = units_of(rows, first)
    more = [other for other in (*more, *[field] * own_times) if is_filled(rows, other)]
    columns = [units_of(rows, other) for other in more]
    own: list[Unit] = units_of(rows, field) if is_used else []
    for found, where, *_ in stated if is_used else ():
        units = unit_in_name(found.label, measure), parse_unit(found.unit, measure)
        own += [unit._replace(where=f"{where}: {field}") for unit in units if unit]
        if any(note.statement is found for note in near):
            own += [unit for cell in found.cells for unit in units_in_comment(rows, cell, field)]
        if found.unit and not is_unit(found.unit, measure) and not of_jobs:
            parse_whole(f"{found.value} {found.unit}", f"{where}: {field}")  # as in `45 k`
    others = [note.statement for note in near if note.field != field and note.statement.explicit]
    taken = {cell for found in others for cell in found.cells}
    columns += [own] * is_used
    is_open = columns and not (of_jobs and all(columns))  # a remark is for those without a unit
    general = units_in_notes(rows, measure, taken) if is_open else ()
    require_one_unit(chain(of_jobs, *columns, general))

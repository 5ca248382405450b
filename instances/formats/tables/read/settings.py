"""The settings that a table states, in columns or in notes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.notices import Notify
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.read.amounts import Amounts
from instances.formats.tables.read.columns import FORMULA_FAULTS, is_filled
from instances.formats.tables.read.omissions import report_notes
from instances.formats.tables.read.setting_notes import (
    Note,
    far_notes,
    near_notes,
    outside_notes,
    refuse_doubts,
)
from instances.formats.tables.read.units import column_unit, units_in_comment, units_in_notes
from instances.formats.values.amounts import Amount, parse_amount
from instances.formats.values.numbers import number_in
from instances.formats.values.quantities import Quantity
from instances.formats.values.reactor import (
    GENERAL,
    REACTOR,
    SAME_UNIT,
    SETTINGS,
    Settings,
    agree,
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

_Value = tuple[Any, str]  # with where it stands


class Stated(NamedTuple):
    values: Settings
    places: set[int]  # of the columns beside the table that held them
    own_times: Quantity | None  # the column of processing times, if it is no setting
    remarks: Callable[[str], Iterable[Unit]]  # the units that other notes give for a measure


def read_settings(amounts: Amounts, given: Settings, notify: Notify) -> Stated:
    """What the file states. Where a value is `given`, the file's doubts about it do not matter."""
    rows = amounts.rows
    near = list(filter(_is_no_cost, near_notes(rows)))
    notes = [*near, *(note for grid in rows.table.other_sheets for note in far_notes(rows, grid))]
    notes = list(filter(_is_no_cost, [*notes, *outside_notes(rows.table.grid.asides)]))
    values: dict[str, Any] = {}
    own_times = None
    for field in SETTINGS:
        stated = [note for note in notes if note.field == field]
        if field in given and len({note.statement.value for note in stated}) > 1:
            stated = []
        noted = [_in_note(amounts, note, note in near, field in given, notify) for note in stated]
        quantity = None
        if field in REACTOR and is_filled(rows, field):
            try:
                quantity = amounts.column(field)
            except InputError:
                if field == "capacity" and field in given:
                    continue
                raise
        column = list(_in_column(rows, field, quantity))
        if field == "processing_time" and column and _has_own_times(rows, column, noted, notify):
            own_times, column = quantity, []
        for value, where in (*noted, *column):
            if not agree(field, values.setdefault(field, value), value) and field not in given:
                raise InputError(
                    f"{where} is {spelt(value)}, but {spelt(values[field])} earlier; an instance "
                    "has one such setting, so make them agree"
                )
            if field in REACTOR and values[field].unit is None:
                values[field] = value
    is_timed = own_times is not None and None not in own_times.values
    settled = {*values, *given, *["processing_time"] * is_timed}
    refuse_doubts(notes, [field for field in SETTINGS if field not in settled])

    def remarks(measure: str) -> Iterable[Unit]:
        others = [n.statement for n in near if MEASURES.get(n.field or "") != measure]
        return units_in_notes(rows, measure, {c for s in others if s.explicit for c in s.cells})

    cells = {cell for note in near if note.field for cell in note.statement.cells}
    report_notes(rows, notify, read={number for number, _ in cells})
    in_margin = {line.number for line in rows.beside}
    places = {place for number, place in cells if number in in_margin}
    return Stated(values, places, own_times, remarks)


def _is_no_cost(note: Note) -> bool:
    """A number after `Objective` is some schedule's cost, and no setting."""
    return "objective" not in note.may_give or number_in(note.statement.value) is None


def _has_own_times(
    rows: Rows, column: Sequence[_Value], noted: Sequence[_Value], notify: Notify
) -> bool:
    """Times that differ are the jobs' own. One time beside empty cells can be read both ways."""
    table = rows.table
    if len(column) > 1 or all(table.column(rows.records, "processing_time")):
        return len(column) > 1
    if noted:
        return not all(column[0][0].agrees_with(time) for time, _ in noted)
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


def _in_note(
    amounts: Amounts, note: Note, is_near: bool, is_replaced: bool, notify: Notify
) -> _Value:
    field, found, where = str(note.field), note.statement, f"{note.where}: {note.field}"
    if found.value in FORMULA_FAULTS:
        raise InputError(where + FORMULA_FAULTS[found.value])
    value: object
    if field in REACTOR:
        measure, rows = MEASURES[field], amounts.rows
        mark = amounts.mark([found.value], lambda index: where, is_note=True)
        number, own = parse_amount(found.value, measure, where, mark)
        if number <= 0:
            raise InputError(f"{where} must be above 0, not {brief(found.value)}")
        units = [own or parse_unit(found.unit, measure)]
        units += [] if own else [unit_in_name(found.label, measure)]
        named = [unit._replace(where=where) for unit in units if unit]
        named += [u for cell in found.cells * is_near for u in units_in_comment(rows, cell, field)]
        chosen = rows.table.shape.choices.unit_of(field)
        if not (is_replaced or chosen):
            require_one_unit(named)
            is_unknown = found.unit and not is_unit(found.unit, measure)
            if is_unknown and not column_unit(rows, SAME_UNIT[field][0]):  # as in `45 k`
                raise InputError(f"{where} must be a number, not {f'{found.value} {found.unit}'!r}")
        value = Amount(number, own or chosen or next(iter(named), None))
    else:
        value = _parse(field, found.value, where)
    notify(f"{where} is given as {spelt(value)}")
    return value, where


def _in_column(rows: Rows, field: str, quantity: Quantity | None) -> Iterator[_Value]:
    """Each of the column's values once."""
    table = rows.table
    firsts: dict[Any, Line] = {}
    values = quantity.values if quantity else table.column(rows.records, field)
    for line, value in zip(rows.records, values, strict=True):
        if value:
            firsts.setdefault(value, line)
    for first, line in firsts.items():
        where = table.where(line, field)
        setting = Amount(first, quantity.unit) if quantity else _parse(field, first, where)
        yield setting, f"{where} ({brief(table.cell(table.headings, field))})"


def _parse(field: str, text: str, where: str) -> object:
    try:
        return parse_setting(field, text, where)
    except InputError as error:
        way_out = "; if it is no setting, start its name with #" if field in GENERAL else ""
        raise InputError(f"{error}{way_out}") from None

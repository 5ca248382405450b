"""The capacity and the processing time that a table states, in columns or in notes."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.notices import Notify
from instances.formats.tables.classify.rows import Rows
from instances.formats.tables.read.columns import FORMULA_FAULTS, numbers
from instances.formats.tables.read.omissions import report_notes
from instances.formats.tables.read.setting_notes import (
    Note,
    far_notes,
    near_notes,
    outside_notes,
    refuse_doubts,
)
from instances.formats.tables.read.units import units_in_comment, units_in_notes, units_of
from instances.formats.values.numbers import parse_whole
from instances.formats.values.reactor import REACTOR, SAME_UNIT
from instances.formats.values.units import (
    MEASURES,
    Unit,
    is_unit,
    parse_unit,
    require_one_unit,
    unit_in_name,
)
from instances.text import brief


class Settings(NamedTuple):
    values: dict[str, int]
    places: set[int]  # of the columns beside the table that held them


def read_settings(rows: Rows, given: Mapping[str, int | None], notify: Notify) -> Settings:
    """What the file states. Where a value is `given`, the file's doubts about it do not matter."""
    near = list(near_notes(rows))
    notes = [*near, *(note for grid in rows.table.other_sheets for note in far_notes(rows, grid))]
    notes += outside_notes(rows.table.grid.asides)
    values: dict[str, int] = {}
    for field in REACTOR:
        stated = [note for note in notes if note.field == field]
        if given[field] is not None and len({note.statement.value for note in stated}) > 1:
            stated = []
        for value, where in (*_in_notes(stated, notify), *_in_column(rows, field)):
            if values.setdefault(field, value) != value:
                raise InputError(
                    f"{where} is {value}, but {values[field]} earlier; that would change the "
                    f"problem, in which all jobs share one {field.replace('_', ' ')}"
                )
        _compare_units(rows, field, stated, near, field in values and given[field] is None)
    refuse_doubts(notes, [f for f in REACTOR if f not in values and given[f] is None])

    cells = {cell for note in near if note.field for cell in note.statement.cells}
    report_notes(rows, notify, read={number for number, _ in cells})
    in_margin = {line.number for line in rows.beside}
    return Settings(values, {place for number, place in cells if number in in_margin})


def _in_notes(notes: Sequence[Note], notify: Notify) -> Iterator[tuple[int, str]]:
    for note in notes:
        where = f"{note.where}: {note.field}"
        if note.statement.value in FORMULA_FAULTS:
            raise InputError(where + FORMULA_FAULTS[note.statement.value])
        value = parse_whole(note.statement.value, where, least=1)
        notify(f"{where} is given as {value}")
        yield value, where


def _in_column(rows: Rows, field: str) -> Iterator[tuple[int, str]]:
    table = rows.table
    firsts: dict[str, Line] = {}
    for line, cell in zip(rows.records, table.column(rows.records, field), strict=True):
        if cell:
            firsts.setdefault(cell, line)
    lines = list(firsts.values())
    for line, value in zip(lines, numbers(table, lines, field, least=1), strict=True):
        yield value, f"{table.where(line, field)} ({brief(table.cell(table.headings, field))})"


def _compare_units(
    rows: Rows, field: str, stated: Sequence[Note], near: Sequence[Note], is_used: bool
) -> None:
    """The capacity must be in the unit of the volumes, and the time in that of the releases."""
    measure, of_jobs = MEASURES[field], units_of(rows, SAME_UNIT[field])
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
    general = units_in_notes(rows, measure, taken) if is_used and not (own and of_jobs) else ()
    require_one_unit([*of_jobs, *own, *general])

"""The units that a table states: in headings, a row or a column of units, cells and notes."""

import re
from collections.abc import Collection, Iterator

from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.tables.classify.margins import filled_places
from instances.formats.tables.classify.rows import Rows
from instances.formats.values.names import fields_named, is_set_aside, key
from instances.formats.values.numbers import split_unit
from instances.formats.values.units import (
    MEASURES,
    VOLUME,
    Unit,
    is_unit,
    parse_unit,
    require_one_unit,
    unit_in_name,
    units_in_note,
)
from instances.text import brief

_SEARCHED = 100  # rows and columns in which remarks on units are looked for
_UNIT_HEADINGS = ("unit", "units", "uom", "unitofmeasure", "einheit", "unite", "unidad")


def units_of(rows: Rows, field: str) -> list[Unit]:
    """Each unit that is stated for the field's column."""
    if field not in rows.table.places:
        return []
    general = [*_in_headings(rows, field), *_in_own_column(rows, field).values()]
    return [*general, *_in_cells(rows, field, bool(general))]


def column_unit(rows: Rows, field: str) -> Unit | None:
    """The unit that the caller or the table gives a whole column, if there is one."""
    if chosen := rows.table.shape.choices.unit_of(field):
        return chosen
    headed, listed = list(_in_headings(rows, field)), list(_in_own_column(rows, field).values())
    if not headed and len({unit.name for unit in listed}) > 1:
        return None
    require_one_unit([*headed, *listed])
    return next(iter([*headed, *listed]), None)


def units_by_row(rows: Rows, field: str) -> list[Unit | None]:
    """From a column of units that differ. Without one, the list is empty."""
    units = _in_own_column(rows, field)
    if len({unit.name for unit in units.values()}) < 2:
        return []
    places = {place for place, _ in units}
    found = ([units.get((place, line.cell(place))) for place in places] for line in rows.records)
    return [next(filter(None, each), None) for each in found]


def units_in_notes(rows: Rows, measure: str, skip: Collection[tuple[int, int]]) -> Iterator[Unit]:
    """Units in remarks such as `All times in minutes`, outside the cells to `skip`."""
    table = rows.table
    columns = {p for p in filled_places(rows.records[:_SEARCHED]) if table.headings.cell(p)}
    whole = {line.number for line in rows.notes}
    for line in rows.around():
        taken = {place for place in range(len(line.cells)) if (line.number, place) in skip}
        remark = line.without(taken if line.number in whole else taken | columns)
        yield from _in_remark(remark, table.grid.line_name(line), measure)
    for grid in table.other_sheets:
        for line in () if grid.hidden else grid.lines[:_SEARCHED]:
            if any(map(_names_units, line.cells[:_SEARCHED])):
                where = f"{grid.line_name(line)} of the sheet {brief(grid.sheet)}"
                yield from _in_remark(line, where, measure)


def units_in_comment(rows: Rows, cell: tuple[int, int], field: str) -> Iterator[Unit]:
    """Units in the comment on a cell, which is given by its line's number and its place."""
    grid = rows.table.grid
    for text in grid.marks.comments.get((cell[0], grid.place_number(cell[1])), "").splitlines():
        for unit in units_in_note(f": {text}", MEASURES[field]):
            yield unit._replace(where=f"the comment on {field}")


def _in_remark(line: Line, where: str, measure: str) -> Iterator[Unit]:
    for unit in units_in_note(": ".join(filter(None, line.cells)), measure):
        yield unit._replace(where=f"the note in {where}")


def _in_headings(rows: Rows, field: str) -> Iterator[Unit]:
    table, measure = rows.table, MEASURES[field]
    above = [line for line in table.above[-1:] if is_unit(table.cell(line, field), measure)]
    for line in (*rows.headings, *above):
        cell = table.cell(line, field)
        unit = unit_in_name(cell, measure)
        is_name = cell == table.cell(table.headings, field) or fields_named([cell], [field])
        if unit is None and (not is_name or (len(cell) > 1 and is_unit(cell, measure))):  # `Tonnes`
            unit = parse_unit(cell, measure)
        if unit:
            yield unit._replace(where=table.where(line, field))
    yield from units_in_comment(rows, (table.headings.number, table.places[field]), field)


def _in_own_column(rows: Rows, field: str) -> dict[tuple[int, str], Unit]:
    """By place and cell, from a column called `unit`, or a next one that holds mostly units."""
    units = {}
    table, measure = rows.table, MEASURES[field]
    after = table.places[field] + 1
    names = table.headings.cells
    gap = next((p for p in range(after, len(names)) if not names[p]), len(names))
    named = [p for p, name in enumerate(names[:gap]) if _names_units(name)]
    named = [p for p in named if p == after or field != "weight"]  # others are for the volumes
    for place in {after, *named} - set(table.places.values()):
        if place >= len(names):
            continue
        lines = {line.cell(place): line for line in reversed(rows.records) if line.cell(place)}
        if place not in named:  # single letters may be grades or sizes
            letters = table.headings.cell(place) and all(len(cell) == 1 for cell in lines)
            known = [cell for cell in lines if is_unit(cell, measure)]
            applies = not letters and 2 * len(known) >= len(lines)
        elif place == after and measure == VOLUME:
            applies = True
        else:  # a column of units further off is for the jobs, unless it follows a setting
            follows = any(
                table.places.get(other) == place - 1 and MEASURES.get(other) == measure
                for other in table.shape.settings
            )
            is_ours = place == after or not (follows or field in table.shape.settings)
            applies = is_ours and any(is_unit(cell, measure) for cell in lines)
        for cell, line in sorted(lines.items(), key=lambda item: item[1].number) if applies else ():
            if unit := parse_unit(cell, measure):
                units[place, cell] = unit._replace(where=table.where(line, field))
    return units


def _names_units(heading: str) -> bool:
    names = [heading, *re.split(r"[\s_]", heading.partition(":")[0])[-1:]]
    return not is_set_aside(heading) and any(key(name) in _UNIT_HEADINGS for name in names)


def _in_cells(rows: Rows, field: str, has_unit: bool) -> Iterator[Unit]:
    table, measure = rows.table, MEASURES[field]
    cells = table.column(rows.records, field)
    if "".join(cells).isdecimal():
        return
    firsts = {
        "" if cell.isdecimal() else split_unit(cell)[1]: line
        for line, cell in zip(reversed(rows.records), reversed(cells), strict=True)
        if cell.strip("0")  # nothing is nothing in any unit
    }
    for text, line in sorted(firsts.items(), key=lambda item: item[1].number):
        if text and (not is_unit(text, measure) or ("" in firsts and not has_unit)):
            raise InputError(
                f"{table.where(line, field)} must be a whole number, not "
                f"{brief(table.cell(line, field))}; give a unit of {measure} in the heading, or in "
                "every cell"
            )
        if unit := parse_unit(text, measure):
            yield unit._replace(where=table.where(line, field))

"""The cells beside a table's records: settings, remarks, or what a stray separator pushed there."""

from collections.abc import Sequence
from itertools import islice

from instances.errors import InputError
from instances.formats.cells import ERROR_VALUE
from instances.formats.grid import Line
from instances.formats.tables.classify.notes import find_statements, setting_named
from instances.formats.tables.find.table import Table
from instances.formats.values.names import is_set_aside
from instances.formats.values.numbers import number_in
from instances.formats.values.reactor import WORDS, word_for
from instances.formats.values.units import is_unit

_DEPTH = 100  # filled cells of a column in which settings are looked for
_NARROW = 10  # so few columns are quicker to search one by one


def field_places(table: Table) -> dict[str, int]:
    """The table's places, less any heading such as `Capacity` that begins a block of settings."""

    def is_label(field: str, place: int) -> bool:
        lines = list(islice((line for line in table.body if line.cell(place)), _DEPTH))
        after = table.headings.cell(place + 1)
        has_value = number_in(after) is not None or bool(ERROR_VALUE.fullmatch(after))
        has_value |= field in WORDS and word_for(field, after) is not None
        return has_value or any(
            setting_named(line.cell(place).partition(":")[0])
            or (is_unit(line.cell(place)) and number_in(table.cell(line, "volume")) is not None)
            for line in lines
        )

    settings = table.shape.settings
    return {f: p for f, p in table.places.items() if f not in settings or not is_label(f, p)}


def filled_places(lines: Sequence[Line], known: Sequence[int] = ()) -> set[int]:
    """The places, other than the `known`, at which any line has something."""
    places = set(range(max((len(line.cells) for line in lines), default=0))) - set(known)
    if len(places) <= _NARROW:
        return {place for place in places if any(line.cell(place) for line in lines)}
    return places & {place for line in lines for place, cell in enumerate(line.cells) if cell}


def margin(table: Table, lines: Sequence[Line], used: Sequence[int]) -> list[Line]:
    """The headings and the `lines`, with only their cells outside the `used` places."""
    headings = table.headings
    lines = [headings, *lines]
    places = [p for p in filled_places(lines, used) if not is_set_aside(headings.cell(p))]
    kept: dict[int, dict[int, str]] = {}
    for place in sorted(places)[:_DEPTH]:
        for line in islice((line for line in lines if line.cell(place)), _DEPTH):
            kept.setdefault(line.number, {})[place] = line.cells[place]
    for place in (table.places[field] for field in table.shape.required):
        if any(setting_named(s.label) for s in find_statements([Line(0, [headings.cell(place)])])):
            kept.setdefault(headings.number, {})[place] = headings.cell(place)  # (capacity 45)
    return [
        Line(number, [cells.get(place, "") for place in range(max(cells) + 1)])
        for number, cells in sorted(kept.items())
    ]


def refuse_spilt_cells(table: Table, records: Sequence[Line], around: Sequence[Line]) -> None:
    """A separator inside a value, as in an unquoted 50,0, moves every later cell along."""
    if table.grid.separator is None:
        return
    width = len(table.headings.cells)
    # An empty last column would take up the spill, and leave only an empty cell over.
    edge = width if width - 1 in table.places.values() else width - 1
    long = [line for line in records if len(line.cells) > width and any(line.cells[edge:])]
    statements = find_statements(around) if long else []
    settings = {cell for s in statements if setting_named(s.label) for cell in s.cells}
    labels = {statement.cells[0] for statement in statements}
    for line in long:
        first = next(place for place in range(edge, len(line.cells)) if line.cells[place])
        is_apart = first > width and (settings or (line.number, first) in labels)
        if (line.number, first) not in settings and not is_apart:
            raise InputError(
                f"row {line.number} has {len(line.cells)} cells but there are {width} headings; "
                f"put a value that contains {table.grid.separator!r} in double quotes"
            )

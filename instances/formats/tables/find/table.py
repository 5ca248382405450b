"""A table found in a grid: its headings, each field's column, and the lines around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import Notify
from instances.formats.questions import Question
from instances.formats.tables.find.guesses import Kind, kind_at, require_chosen
from instances.formats.tables.find.naming import candidates, headed, ignored, named
from instances.formats.tables.find.sheets import choose_sheet
from instances.formats.tables.shape import Shape
from instances.formats.values.choices import DATED, FIELDS
from instances.formats.values.names import SetAside, fields_named, key, spellings
from instances.text import brief

_TIME = re.compile(r"(time|timeofday|uhrzeit|zeit|heure|hora|ora|tijd|)\d*")
ORDER_LINE = "job_line"  # what `places` calls the column that numbers the lines of one order


@dataclass(frozen=True)
class Table:
    shape: Shape  # which `is_book` only if this table has dates, or needs a book's headings
    grid: Grid
    above: Sequence[Line]
    headings: Line
    body: Sequence[Line]
    places: dict[str, int]
    other_sheets: Sequence[Grid] = ()

    def cell(self, line: Line, field: str) -> str:
        return line.cell(self.places[field]) if field in self.places else ""

    def column(self, lines: Sequence[Line], field: str) -> list[str]:
        if (place := self.places.get(field)) is None:
            return [""] * len(lines)
        return [cells[place] if place < len(cells) else "" for _, cells, _ in lines]

    def where(self, line: Line, field: str) -> str:
        if field in self.shape.choices.fill and self.shape.choices.fill[field] == self.cell(
            line, field
        ):
            return f"--fill {field}"
        names = self.grid.line_name(line), self.grid.place_name(self.places[field])
        return f"{', '.join(sorted(names, reverse=True))}: {field}"  # the row, then the column


def clock_of(field: str) -> str:
    """What `places` calls the column that holds the times of day for the field's dates."""
    return f"{field}_time"


def find_table(grids: Sequence[Grid], shape: Shape, notify: Notify) -> Table:
    """The one table among `grids` that has the required columns."""
    (grid, position, _), others = choose_sheet(grids, shape, notify)
    above, headings, body = grid.lines[:position], grid.lines[position], grid.lines[position + 1 :]
    require_chosen(grid, headings, shape)
    found = _candidates(grid, headings, shape)
    is_book = shape.is_book and (
        len(fields_named(headings.cells, shape.required)) < len(shape.required)
        or any(kind_at(body, place) is Kind.DATE for place in found.get("release", ()))
    )
    if not is_book and not named(headings.cells, ["job"], shape._replace(is_book=False)):
        found.pop("job", None)  # a `Reference` beside plain numbers is just one more column
    for field in DATED if shape.is_book else ():
        if field in found and (pair := _date_and_time(field, found, headings, body, shape)):
            found[field], found[clock_of(field)] = pair[:1], pair[1:]
    for heading in shape.choices.columns.get("job", ())[1:]:
        found[ORDER_LINE] = headed(headings.cells, heading)
    places = {field: _only(field, each, grid, headings, shape) for field, each in found.items()}
    synonyms = [
        f"{brief(headings.cells[place])} as {field}"
        for field, place in places.items()
        if key(headings.cells[place]) not in spellings(field)[0]
        and field not in shape.choices.columns
    ]
    for synonym in [", ".join(synonyms)] if is_book and synonyms else synonyms:
        notify(f"read {synonym}")
    aside = ignored(headings.cells, shape)
    cells = [SetAside(cell) if p in aside else cell for p, cell in enumerate(headings.cells)]
    shape = shape._replace(is_book=is_book)
    return Table(shape, grid, above, headings._replace(cells=cells), body, places, others)


def _candidates(grid: Grid, headings: Line, shape: Shape) -> dict[str, list[int]]:
    """Where two columns give one field, a visible one is preferred to a hidden one."""
    places = range(len(headings.cells))
    hidden = {place for place in places if grid.place_number(place) in grid.marks.hidden_columns}
    visible, plain, found = headings.without(hidden).cells, shape._replace(is_book=False), {}
    for field in (*shape.required, *shape.optional):
        shown = candidates(visible, field, plain)
        is_open = hidden and shown and field not in shape.choices.columns
        if is_open and _outranked(headings, field, shown[0]):
            raise InputError(
                f"{grid.line_name(headings)}: a hidden column and a visible one both give the "
                f"{field}; rename one"
            )
        tries = (headings.cells, plain), (visible, shape), (headings.cells, shape)
        if best := shown or next(filter(None, (candidates(c, field, s) for c, s in tries)), []):
            found[field] = best
    return found


def _date_and_time(
    field: str, found: dict[str, list[int]], headings: Line, body: Sequence[Line], shape: Shape
) -> list[int]:
    """The places of a date and of its time of day, if each has its own column."""
    chosen, (place, *others) = shape.choices.columns.get(field, ()), found[field]
    taken = ignored(headings.cells, shape).union(*found.values())
    if len(chosen) > 1:
        pair = [place, headed(headings.cells, chosen[1])[0]]
        return pair[::-1] if kind_at(body, pair[1]) is Kind.DATE else pair
    first, after = key(headings.cell(place)), key(headings.cell(place + 1))
    pairs = [[place, *others], [*others, place]] if others else []
    if place + 1 not in taken and _TIME.fullmatch(after.removeprefix(first.removesuffix("date"))):
        pairs.append([place, place + 1])
    if place and place - 1 not in taken:
        pairs.append([place - 1, place])
    wanted = [Kind.DATE, Kind.CLOCK]
    return next((pair for pair in pairs if [kind_at(body, p) for p in pair] == wanted), [])


def _only(field: str, places: Sequence[int], grid: Grid, headings: Line, shape: Shape) -> int:
    if len(places) == 1:
        return places[0]
    first, second = (headings.cells[place] for place in places[:2])
    text = f"{grid.line_name(headings)}: {brief(first)} and {brief(second)} both give the {field}"
    if not shape.is_book or field not in FIELDS or len(headed(headings.cells, first)) > 1:
        raise InputError(f"{text}; rename one")
    raise Question(f"{text}; say which with --column", columns={field: first})


def _outranked(headings: Line, field: str, place: int) -> bool:
    """Whether the heading at `place` is only a synonym, and another names the field itself."""
    own = spellings(field)[0]
    return key(headings.cells[place]) not in own and any(key(c) in own for c in headings.cells)

"""What a column seems to hold, going by its first cells. A guess is proposed, and never used."""

from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from enum import Enum
from itertools import islice

from instances.errors import InputError
from instances.formats.grid import Grid, Line
from instances.formats.notices import listed
from instances.formats.questions import Question
from instances.formats.tables.find.naming import candidates, headed, ignored, named
from instances.formats.tables.shape import Shape
from instances.formats.values.amounts import hours_in
from instances.formats.values.choices import FILLED
from instances.formats.values.names import is_set_aside, key, places_of
from instances.formats.values.numbers import number_in
from instances.formats.values.stamps import clock_in, seconds_in, stamp_in
from instances.formats.values.units import TIME, VOLUME, is_unit, unit_in_name
from instances.text import brief

_SAMPLE = 50  # cells of a column
_WIDEST = 100  # columns
_LEAST_CELLS = 3  # of a record


class Kind(Enum):
    NUMBER = "numbers"
    DATE = "dates"
    CLOCK = "times"  # of day, or durations such as 1:30
    TEXT = "text"


def kind_of(cell: str) -> Kind:
    if number_in(cell) is not None:
        return Kind.NUMBER
    if seconds_in(cell) is not None:
        return Kind.DATE
    return Kind.TEXT if hours_in(cell) is None and clock_in(cell) is None else Kind.CLOCK


def sample(lines: Sequence[Line], place: int) -> list[str]:
    """The first filled cells of a column, in lines that are long enough to be records."""
    full = (
        line for line in lines if line.cell(place) and sum(map(bool, line.cells)) >= _LEAST_CELLS
    )
    return [line.cell(place) for line in islice(full, _SAMPLE)]


def kind_at(lines: Sequence[Line], place: int) -> Kind | None:
    """That of most cells, or None for an empty column."""
    kinds = Counter(map(kind_of, sample(lines, place)))
    return kinds.most_common(1)[0][0] if kinds else None


def is_in(heading: str, measure: str) -> bool:
    """Whether the heading gives a known unit of this measure."""
    unit = unit_in_name(heading, measure)
    return is_unit(unit.name if unit else heading, measure)


def missing_headings(
    grid: Grid, position: int, found: Collection[str], shape: Shape, sheet: str
) -> InputError:
    """The error for a table that lacks required headings, with a guess at each if there is one."""
    if shape.is_book and (not found or not _is_text(grid.lines[position])):
        widths = [sum(map(bool, line.cells)) * _is_text(line) for line in grid.lines[:_SAMPLE]]
        position = widths.index(max(widths))
    line, body = grid.lines[position], grid.lines[position + 1 :]
    missing = [field for field in shape.required if not named(line.cells, [field], shape)]
    text = (
        f"no heading for {', '.join(missing)}: {grid.line_name(line)}{sheet} has "
        f"{listed([cell for cell in line.cells if cell])}"
    )
    if not shape.is_book or not _is_text(line):
        return InputError(text)
    require_chosen(grid, line, shape)
    guesses = _guesses(line, body, missing, shape)
    text += "; say which is which with --column"
    unknown = [field for field in missing if field not in guesses]
    if unknown and (grid.row_numbers or "volume" in unknown):
        return InputError(f"{text} {unknown[0]}=HEADING, or add the column")
    if lacking := [field for field in missing if field in FILLED]:
        text += f", or give every job the same {' and '.join(lacking)} with --fill"
    fill = {field: "all" if field == "family" else first_day(body) for field in unknown}
    columns = {field: line.cells[place] for field, place in guesses.items()}
    answer = {"columns": columns, "fill": fill}
    return Question(text, **{name: value for name, value in answer.items() if value})


def first_day(lines: Sequence[Line]) -> str:
    """The earliest date in the first lines, or 0 if they have none."""
    stamps = (stamp_in(cell) for line in lines[:_SAMPLE] for cell in line.cells[:_WIDEST])
    return str(min((next(iter(stamp.days.values())) for stamp in stamps if stamp), default=0))


def require_chosen(grid: Grid, line: Line, shape: Shape) -> None:
    """Each heading that the caller typed must be that of one column, and be used once."""
    used: set[int] = set()
    for heading in shape.choices.headings():
        places = headed(line.cells, heading)
        if not places:
            cells = listed([cell for cell in line.cells if cell])
            raise InputError(
                f"no column is headed {brief(heading)}: {grid.line_name(line)} has {cells}"
            )
        if used.intersection(places):
            raise InputError(f"the column {brief(heading)} is given two meanings")
        used.update(places)


def _is_text(line: Line) -> bool:
    cells = list(filter(None, line.cells[:_WIDEST]))
    return len(cells) > 1 and all(kind_of(cell) is Kind.TEXT for cell in cells)


def _guesses(
    line: Line, body: Sequence[Line], missing: Collection[str], shape: Shape
) -> dict[str, int]:
    cells = line.cells[:_WIDEST]
    fields = [field for field in (*shape.required, *shape.optional) if field != "weight"]
    taken = {place for field in fields for place in candidates(cells, field, shape)}
    taken |= ignored(cells, shape)
    kinds = {place: kind_at(body, place) for place, cell in enumerate(cells) if cell}
    samples = {place: sample(body, place) for place in kinds}
    guesses: dict[str, int] = {}

    def free(*wanted: Kind) -> list[int]:
        places = (place for place, kind in kinds.items() if kind in wanted)
        return [
            p for p in places if p not in {*taken, *guesses.values()} and not is_set_aside(cells[p])
        ]

    def guess(field: str, places: Sequence[int]) -> None:
        alike = [p for p in places if get_close_matches(key(cells[p]), [field], cutoff=0.7)]
        if places:
            guesses[field] = (alike or places)[0]

    def is_mass(place: int) -> bool:
        return is_in(cells[place], VOLUME) or bool(places_of("weight", [cells[place]]))

    def is_unique(place: int) -> bool:
        return len(set(samples[place])) == len(samples[place])

    if "release" in missing and Kind.DATE in kinds.values():
        starts = {p: min(filter(None, map(seconds_in, samples[p]))) for p in free(Kind.DATE)}
        guess("release", sorted(starts, key=starts.__getitem__))
    elif "release" in missing:
        places = [place for place in free(Kind.NUMBER, Kind.CLOCK) if not is_mass(place)]
        guess("release", sorted(places, key=lambda place: not is_in(cells[place], TIME)))
    if "volume" in missing:
        places = [place for place in free(Kind.NUMBER) if not is_in(cells[place], TIME)]
        guess("volume", sorted(places, key=lambda place: (not is_mass(place), place == 0)))
    if "family" in missing:
        places = free(Kind.TEXT) or [p for p in free(Kind.NUMBER) if not is_in(cells[p], TIME)]
        guess("family", sorted(places, key=lambda p: (-len(samples[p]), is_unique(p), p == 0)))
    if not candidates(cells, "job", shape):
        guess("job", list(filter(is_unique, free(Kind.TEXT)))[:1])
    return guesses

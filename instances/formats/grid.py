"""A sheet's cells, before anything is known of what they mean."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum
from itertools import zip_longest
from typing import NamedTuple

from instances.formats.limits import MAX_COLUMNS, MAX_VALUES, check_limit


class Line(NamedTuple):
    """A row that is not empty, or a column of a sideways grid. Cells are trimmed text."""

    number: int
    cells: Sequence[str]
    copied: Collection[int] = ()  # the places that continue a merged cell of an earlier line

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    def without(self, places: Collection[int]) -> "Line":
        cells = ["" if place in places else cell for place, cell in enumerate(self.cells)]
        return Line(self.number, cells)


class Span(NamedTuple):
    """A block of cells, by the numbers of its first and last rows and columns."""

    top: int
    left: int
    bottom: int
    right: int


class Marks(NamedTuple):
    """What a workbook knows of its cells besides their text. A cell is (row, column), from 1."""

    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    merged: Sequence[Span] = ()
    column_totals: Collection[tuple[int, int]] = ()  # formulas that sum up their own column
    row_totals: Collection[tuple[int, int]] = ()
    unchecked: Collection[tuple[int, int]] = ()  # formulas whose values may be out of date
    comments: Mapping[tuple[int, int], str] = {}

    def turned(self) -> "Marks":
        merged = [Span(left, top, right, bottom) for top, left, bottom, right in self.merged]
        cells = (self.row_totals, self.column_totals, self.unchecked)
        down, across, unchecked = ({cell[::-1] for cell in group} for group in cells)
        comments = {cell[::-1]: text for cell, text in self.comments.items()}
        hidden = self.hidden_columns, self.hidden_rows
        return Marks(*hidden, merged, down, across, unchecked, comments)


class Aside(NamedTuple):
    """What a workbook says outside its cells: in a defined name, a text box or a comment."""

    where: str
    text: str
    value: str = ""  # of a name
    is_binding: bool = True  # unlike a comment, or what comes from a hidden sheet


class Origin(Enum):
    OTHER = "`write` cannot have saved the file"
    MAYBE_OURS = "it is just as `write` would save it, but so may be anyone's CSV"
    OURS = "it bears a mark of `write`"


@dataclass(frozen=True)
class Grid:
    lines: Sequence[Line]
    sheet: str | None = None
    separator: str | None = None
    row_numbers: Sequence[int] | None = None  # of each place in a line, if the grid is sideways
    hidden: bool = False
    marks: Marks = Marks()  # noqa: RUF009 (a tuple)
    asides: Sequence[Aside] = ()  # of the whole workbook
    origin: Origin = Origin.OTHER
    epoch: datetime = datetime(1899, 12, 30)  # from which a spreadsheet counts days

    def __post_init__(self) -> None:
        check_limit(self.width, MAX_COLUMNS, "columns")

    @property
    def width(self) -> int:
        return max((len(line.cells) for line in self.lines), default=0)

    def place_number(self, place: int) -> int:
        return self.row_numbers[place] if self.row_numbers else place + 1

    def line_name(self, line: Line) -> str:
        return f"column {_letters(line.number)}" if self.row_numbers else f"row {line.number}"

    def place_name(self, place: int) -> str:
        number = self.place_number(place)
        return f"row {number}" if self.row_numbers else f"column {_letters(number)}"

    def turned(self) -> "Grid":
        """The grid with columns as lines, for tables that have their headings down the side."""
        check_limit(self.width * len(self.lines), MAX_VALUES, "cells")
        columns = zip_longest(*(line.cells for line in self.lines), fillvalue="")
        lines = [Line(number, cells) for number, cells in enumerate(columns, 1) if any(cells)]
        numbers = [line.number for line in self.lines]
        return replace(self, lines=lines, row_numbers=numbers, marks=self.marks.turned())

    def unmerged(self) -> "Grid":
        """The grid with each merged cell's text in every line that the cell spans."""
        if not self.marks.merged:
            return self
        lines, numbers = list(self.lines), [line.number for line in self.lines]
        places = {self.place_number(place): place for place in range(self.width)}
        work = 0
        for span in self.marks.merged:
            first, end = bisect_left(numbers, span.top), bisect_right(numbers, span.bottom)
            if first == end or numbers[first] != span.top or span.left not in places:
                continue
            place = places[span.left]
            for index in range(first + 1, end):
                number, old, copied = lines[index]
                cells = [*old, *[""] * (place + 1 - len(old))]
                cells[place] = lines[first].cell(place)
                lines[index] = Line(number, cells, (*copied, place))
                work += len(cells)
            check_limit(work, MAX_VALUES, "cells")
        return replace(self, lines=lines)


def _letters(number: int) -> str:
    """1 is A and 27 is AA."""
    rest, letter = divmod(number - 1, 26)
    return (_letters(rest) if rest else "") + chr(ord("A") + letter)

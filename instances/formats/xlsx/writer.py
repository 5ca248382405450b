"""Rows of values as a workbook: bare, or laid out for reading and printing."""

from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from io import BytesIO
from typing import Any, NamedTuple
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from instances.formats.xlsx.escapes import escape
from instances.formats.xlsx.styles import DIGITS

TEXT = "@"  # the format in which even a retyped 00123 or 1-2 stays text

_FIRST_SURE_DAY = datetime(1900, 3, 1)  # spreadsheets disagree about earlier ones
_WIDEST, _UPRIGHT_PAGE = 60, 110  # characters
_LEFT, _RIGHT = Alignment("left", "top", wrap_text=True, indent=1), Alignment("right", "top")
_BOLD: dict[str, Any] = {"name": "Calibri", "size": 11, "bold": True}
_HEADING = {"font": Font(**_BOLD), "fill": PatternFill("solid", fgColor="DDE3EA")}
_RULED = {"border": Border(top=Side("thin", color="A0A6AD"))}
_FLAGGED = {"font": Font(**_BOLD, color="C00030")}


class Column(NamedTuple):
    heading: str
    values: Sequence[object]
    format: str = "General"
    width: int | None = None  # in characters, if not that of the longest value


class Sheet(NamedTuple):
    title: str
    columns: Sequence[Column]
    ruled: Collection[int] = ()  # the rows with a line above them, counted from 0
    flagged: Collection[int] = ()  # those in red, and in bold for a printer with no colour


def format_rows(rows: Iterable[Iterable[object]]) -> bytes:
    workbook = _workbook()
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append([_filled(WriteOnlyCell(sheet), value) for value in row])
    return _saved(workbook)


def format_sheets(sheets: Iterable[Sheet], title: str) -> bytes:
    """Each sheet prints a page wide, with `title` and its headings on every page."""
    workbook = _workbook()
    for sheet in sheets:
        page = workbook.create_sheet(sheet.title)
        _lay_out(page, sheet, title)
        # Styling a cell is slow, so each of these is filled and written again and again.
        heading, ruled, flagged, usual = (
            [_styled(WriteOnlyCell(page), column, look) for column in sheet.columns]
            for look in (_HEADING, _RULED, _FLAGGED, {})
        )
        page.append(list(map(_filled, heading, (column.heading for column in sheet.columns))))
        for k, row in enumerate(zip(*(column.values for column in sheet.columns), strict=True)):
            cells = flagged if k in sheet.flagged else ruled if k in sheet.ruled else usual
            page.append(list(map(_filled, cells, row)))
    return _saved(workbook)


def _lay_out(page: Any, sheet: Sheet, title: str) -> None:
    total = 0
    for number, column in enumerate(sheet.columns, start=1):
        longest = column.width or max(map(_width, column.values), default=0)
        # The column's own style is for the rows that a planner adds.
        whole = _styled(page.column_dimensions[get_column_letter(number)], column, {})
        whole.width = min(1.1 * max(longest, _width(column.heading)), _WIDEST) + 2
        total += whole.width
    page.freeze_panes, page.print_title_rows = "A2", "1:1"
    page.page_setup.orientation = "landscape" if total > _UPRIGHT_PAGE else "portrait"
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0
    page.page_margins.left = page.page_margins.right = 0.5
    page.oddHeader.left.text = title[:100].replace("&", "&&")  # & begins a code, such as &P
    page.oddHeader.right.text, page.oddFooter.center.text = "&A", "Page &P of &N"


def _styled(cell: Any, column: Column, look: dict[str, Any]) -> Any:
    cell.number_format = column.format
    cell.alignment = _LEFT if column.format == TEXT else _RIGHT
    for name, style in look.items():
        setattr(cell, name, style)
    return cell


def _filled(cell: Cell, value: Any) -> Cell:
    """What a spreadsheet could not hold exactly becomes text."""
    if isinstance(value, datetime):
        is_exact = value.tzinfo is None and value >= _FIRST_SURE_DAY and not value.microsecond
    else:
        is_exact = isinstance(value, int | Decimal) and len(Decimal(value).as_tuple()[1]) <= DIGITS
    if is_exact or value is None:
        cell.value = value
    else:
        cell.value = escape(str(value))
        cell.data_type = "s"  # never a formula
    return cell


def _width(value: object) -> int:
    text = "" if value is None else str(value)
    return len(text) if text.isascii() else sum(1 + (east_asian_width(c) in "WF") for c in text)


def _workbook() -> Workbook:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "reactorbench"  # tells the reader that the text is escaped
    return workbook


def _saved(workbook: Workbook) -> bytes:
    out = BytesIO()
    workbook.save(out)
    return out.getvalue()

"""Rows of values as a workbook."""

from collections.abc import Iterable
from io import BytesIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from instances.formats.xlsx.escapes import escape
from instances.formats.xlsx.styles import DIGITS


def format_rows(rows: Iterable[Iterable[object]]) -> bytes:
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "reactorbench"  # tells the reader that the text is escaped
    sheet = workbook.create_sheet()

    def cell(value: object) -> object:
        if value is None or (isinstance(value, int) and abs(value) < 10**DIGITS):
            return value
        text = WriteOnlyCell(sheet, escape(str(value)))
        text.data_type = "s"  # never a formula
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])
    out = BytesIO()
    workbook.save(out)
    return out.getvalue()

"""One small instance, and ways to save it."""

import re
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from instances import InputError, Instance, Job

ROWS = [
    ("job", "release", "volume", "family"),
    ("A", 2, 50, 1),
    ("B", 1600, 36, 2),
    ("C", 0, 48, 1),
]
ORDERS = Instance([Job(*row) for row in ROWS[1:]], name="orders")
CSV = "job,release,volume,family\nA,2,50,1\nB,1600,36,2\nC,0,48,1\n"

# Four jobs whose releases add up to 33 and whose volumes add up to 140.
HEAD = "job,release,volume,family\n"
SOAP, DYE = "A,0,40,soap\nC,12,50,soap\n", "B,6,30,dye\nD,15,20,dye\n"
BOOK = HEAD + SOAP + DYE


def cells(text):
    """The rows of a simple CSV text, for a workbook."""
    rows = (row.split(",") for row in text.splitlines())
    return [[int(c) if c.isdecimal() else c or None for c in row] for row in rows]


JOBS = tuple(Job(*row) for row in cells(SOAP + DYE))


def refused(message):
    return pytest.raises(InputError, match=re.escape(message))


def workbook(rows=None, edit=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, content in (sheets or {"Sheet": rows}).items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    if edit:
        edit(book)
    out = BytesIO()
    book.save(out)
    return out.getvalue()


def with_sheet(data, edit, part="sheet1.xml"):
    """A workbook whose first sheet's XML, or another part, has been through `edit`."""
    out = BytesIO()
    with ZipFile(BytesIO(data)) as source, ZipFile(out, "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith(part):
                content, before = edit(content), content
                assert content != before
            target.writestr(name, content)
    return out.getvalue()

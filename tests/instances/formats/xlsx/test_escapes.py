from zipfile import ZipFile

import pytest
from openpyxl import Workbook

from instances import Instance, Job, read, write
from tests.instances.orders import ROWS, workbook


@pytest.mark.parametrize(
    ("stored", "text"),
    [
        ("soap_x000D_", "soap"),
        ("liquid_x000d__x000A_soap", "liquid soap"),
        ("a_x0009_b", "a b"),
        ("_x005F_x000D_", "_x000D_"),
        ("_xD83E__xDDEA_", "🧪"),
        ("box005F_1", "box005F_1"),
    ],
)
def test_escapes_are_read(load, stored, text):
    assert load(workbook([ROWS[0], ("A", 0, 5, stored)]), ".xlsx").families == (text,)


def test_text_that_looks_like_an_escape_is_written_so_that_excel_keeps_it(tmp_path):
    instance = Instance([Job("_x0041_x0042_", 0, 5, "a")], name="a")
    write(instance, tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx") == instance
    with ZipFile(tmp_path / "a.xlsx") as archive:
        assert b"_x005F_x0041_x005F_x0042_" in b"".join(map(archive.read, archive.namelist()))


def test_the_first_release_wrote_such_text_as_it_is(tmp_path):
    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (ROWS[0], ("_x0041_", 0, 5, "a")):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path / "a.xlsx").jobs[0].id == "_x0041_"

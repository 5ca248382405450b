import re
from datetime import date, time, timedelta

import pytest

from instances.formats.tables.read import jobs
from tests.instances.orders import CSV, ORDERS, ROWS, refused, with_sheet, workbook

NOTES = [("Ask about the volume",)]


def with_volume(value):
    return workbook([*ROWS[:2], ("B", 1600, value, 2), ROWS[3]])


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [("Week 3",), (), *((None, *row) for row in ROWS)],
        list(zip(*ROWS, strict=True)),
        [[f" {value} " for value in row] for row in ROWS],
    ],
    ids=["clean", "title and margin", "sideways", "numbers as text"],
)
def test_layouts(load, rows):
    assert load(workbook(rows), ".xlsx") == ORDERS


def test_the_sheet_with_the_table_is_read(load, notices):
    assert load(workbook(Notes=NOTES, Orders=ROWS, Blank=[]), ".xlsx") == ORDERS
    assert notices[0] == "read the table in the sheet 'Orders'"
    with refused("the sheets 'May', 'June' each hold a table"):
        load(workbook(May=ROWS, Notes=NOTES, June=ROWS), ".xlsx")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (date(2024, 1, 5), "must be a number"),
        (time(8, 30), "must be a number"),
        (timedelta(hours=30), "must be a number"),
        ("1.234", "is ambiguous"),
        (True, "must be a number"),
        ("#DIV/0!", "must be a number, not '#DIV/0!'"),
        ("=6*6", "is a formula with no saved value"),
    ],
)
def test_bad_cells_are_named(load, value, message):
    with refused(f"row 3, column C: volume {message}"):
        load(with_volume(value), ".xlsx")


def test_formulas_count_as_their_saved_values(load):
    def calculate(xml):
        xml = re.sub(rb"(6\*6</f>)<v ?(/>|></v>)", rb"\1<v>36.00000000000001</v>", xml)
        return xml.replace(b'<c r="A5">', b'<c r="A5" t="str">')

    data = workbook([*ROWS[:2], ("B", 1600, "=6*6", 2), ROWS[3], ('=""',)])
    assert load(with_sheet(data, calculate), ".xlsx") == ORDERS


def test_a_row_of_formulas_is_not_taken_for_an_empty_one(load):
    with refused("row 5, column A: job is a formula with no saved value"):
        load(workbook([*ROWS, ("=A4", "=B4", "=C4", "=D4")]), ".xlsx")


def test_a_wrong_stated_size_loses_no_job(load):
    data = with_sheet(workbook(ROWS), lambda xml: xml.replace(b"A1:D4", b"A1:B2"))
    assert load(data, ".xlsx") == ORDERS


def test_other_files_and_damaged_workbooks_are_refused(load):
    entity = b'<!DOCTYPE worksheet [<!ENTITY a "a">]><worksheet'
    for data in (
        CSV,
        workbook(ROWS)[:-200],
        with_sheet(workbook(ROWS), lambda xml: xml[:-150]),
        with_sheet(workbook(ROWS), lambda xml: xml.replace(b"<worksheet", entity)),
    ):
        with refused("not a readable .xlsx workbook"):
            load(data, ".xlsx")
    with refused("has a password or is an old .xls"):
        load(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xlsx")


def test_strict_ooxml(load):
    def strict(xml):
        old = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
        return re.sub(old, rb"http://purl.oclc.org/ooxml/\1/", xml)

    data = workbook(ROWS)
    for part in ("sheet1.xml", "workbook.xml", "styles.xml", ".rels"):
        data = with_sheet(data, strict, part)
    assert load(data, ".xlsx") == ORDERS


def test_formatted_runs_are_joined_without_their_phonetic_guide(load):
    runs = b"<r><t>vol</t></r><r><rPr><b/></rPr><t>ume</t></r><rPh><t>x</t></rPh>"
    data = with_sheet(workbook(ROWS), lambda xml: xml.replace(b"<t>volume</t>", runs))
    assert load(data, ".xlsx") == ORDERS


def test_reading_stops_when_a_sheet_has_too_many_rows(load, monkeypatch):
    monkeypatch.setattr(jobs, "SHAPE", jobs.SHAPE._replace(most=10))
    blank = [(" ", "\N{NO-BREAK SPACE}")] * 200
    assert load(workbook([*ROWS, *blank]), ".xlsx") == ORDERS
    with refused("the limit is 10 jobs"):
        load(workbook(ROWS * 50), ".xlsx")


@pytest.mark.parametrize("part", [".rels", "workbook.xml", "styles.xml", "sheet1.xml"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_never_expanded(load, part, encoding):
    xml = '<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><x>&b;</x>'.encode(encoding)
    with refused("it declares a document type"):
        load(with_sheet(workbook(ROWS), lambda _: xml, part), ".xlsx")

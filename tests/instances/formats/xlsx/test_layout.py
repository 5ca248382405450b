"""Merged and hidden cells."""

import pytest

from tests.instances.orders import BOOK, DYE, HEAD, JOBS, SOAP, cells, refused, workbook


def merged(rows, *ranges):
    return workbook(rows, lambda book: [book.active.merge_cells(span) for span in ranges])


def hiding(title, **sheets):
    return workbook(edit=lambda book: setattr(book[title], "sheet_state", "hidden"), **sheets)


@pytest.mark.parametrize(
    ("rows", "ranges"),
    [
        (cells(HEAD + SOAP + "Väli,,90\n" + DYE + "Väli,,50"), "D2:D4 D5:D7 A4:B4"),
        (list(zip(*cells(BOOK), strict=True)), "B4:C4 D4:E4"),
        (cells(HEAD + ",h,kg,\n" + SOAP + DYE), "A1:A2 D1:D2"),
        (cells("job,Order data,,family\n,release,volume\n" + SOAP + DYE), "A1:A2 B1:C1 D1:D2"),
        (cells(BOOK + ",,,,a second line of remarks"), "A5:A6 B5:B6 C5:C6 D5:D6"),
    ],
    ids=["over subtotals", "sideways", "over units", "two rows of headings", "a tall row"],
)
def test_a_merged_cell_counts_in_each_of_its_rows(load, rows, ranges):
    assert load(merged(rows, *ranges.split()), ".xlsx").jobs == JOBS


@pytest.mark.parametrize(
    ("span", "message"),
    [
        ("C2:C3", "row 3, column C: volume is merged with that of the job before"),
        ("B3:C3", "row 3, column C: volume is merged with another field"),
    ],
)
def test_a_merged_volume_is_refused(load, span, message):
    with refused(message):
        load(merged(cells(BOOK), span), ".xlsx")


def test_hidden_rows_and_columns_are_read_with_a_notice(load, notices):
    def hide(book):
        book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True

    assert load(workbook(cells(BOOK), hide), ".xlsx").jobs == JOBS
    assert notices[0] == "read although hidden: row 3, column B"


def test_a_hidden_sheet_gives_way(load, notices):
    old = cells("Capacity,45\n" + HEAD + SOAP)
    instance = load(hiding("Old", Old=old, New=cells(BOOK)), ".xlsx")
    assert (instance.jobs, instance.capacity) == (JOBS, 100)
    with refused("no heading for family: row 1 of the sheet 'New'"):
        load(hiding("Old", Old=old, New=cells(BOOK.replace("family", "famly"))), ".xlsx")
    with refused("row 1 of the hidden sheet 'Old' ('Capacity 45') may give the capacity"):
        load(hiding("Old", Old=old[:1], New=cells(BOOK)), ".xlsx")
    assert load(hiding("Data", Cover=[["Orders"]], Data=cells(BOOK)), ".xlsx").jobs == JOBS
    assert "read the table in the hidden sheet 'Data'" in notices

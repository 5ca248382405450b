"""Settings that a workbook keeps outside its cells."""

from pathlib import Path

import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName

from instances import Instance, read
from tests.instances.orders import BOOK, JOBS, cells, refused, workbook

TEXT_BOX = Path(__file__).parents[3] / "data" / "text-box.xlsx"


def with_name(name, formula, state="visible"):
    def define(book):
        book.defined_names[name] = DefinedName(name, attr_text=formula)
        book["My plant"].sheet_state = state

    return workbook(edit=define, **{"Orders": cells(BOOK), "My plant": [[45, 7]]})


@pytest.mark.parametrize(
    ("name", "formula", "capacity", "time"),
    [
        ("Capacity", "45", 45, 10),
        ("Capacity", "40+5", 45, 10),
        ("Capacity_kg", "'My plant'!$A$1", 45, 10),
        ("ProcessingTime", "'My plant'!$B$1", 100, 7),
        ("VAT", "19", 100, 10),
        ("Volume", "Orders!$C$2:$C$5", 100, 10),
        ("Capacity", "#REF!", 100, 10),
    ],
)
def test_defined_names(load, name, formula, capacity, time):
    assert load(with_name(name, formula), ".xlsx") == Instance(JOBS, capacity, time, "orders")


@pytest.mark.parametrize(
    "definition",
    [
        ("Tank_capacity", "45"),
        ("Capacity", "'My plant'!$A$1*2"),
        ("Capacity", "'My plant'!$A$1:$B$1"),
        ("Capacity", "'My plant'!$A$1", "hidden"),
    ],
)
def test_a_doubtful_name_is_refused(load, definition):
    with refused(f"the defined name {definition[0]!r}"):
        load(with_name(*definition), ".xlsx")


def test_a_text_box_gives_a_setting():
    assert read(TEXT_BOX).capacity == 45


def test_a_comment_raises_a_doubt(load):
    def remark(book):
        book.active["C1"].comment = Comment("Planning:\nCapacity: 45", "Planning")

    with refused("the comment on C1 of the sheet 'Sheet' ('Capacity 45') may give the capacity"):
        load(workbook(cells(BOOK), remark), ".xlsx")

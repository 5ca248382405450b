"""The capacity and the processing time, wherever a sheet keeps them."""

import pytest

from instances import Instance
from tests.instances.orders import BOOK, JOBS, cells, refused, workbook

RIGHT = Instance(JOBS, 45, 7, "orders")
BLOCKS = [
    "Capacity,45\nProcessing time,7",
    "Capacity: 45\nProcessing time = 7",
    "Capacity,Processing time\n45,7",
    "Capacity\n45\nProcessing time\n7",
    "Capacity,45,Processing time,7",
    "Capacity 45; processing time 7",
    "The reactor capacity is 45 and the processing time is 7",
    "Setting,Value,Unit\nMax. capacity,45,kg\nBatch time,7,h",
    "Capacity,Processing time\nkg,h\n45,7",
    ",Capacity:,45 kg\n,Processing time (h):,7",
    "Kapazität,45\nBearbeitungszeit,7",
    "容量\uff1a45\n加工时间\uff1a7",
]


def beside(block, first):
    extra = [""] * first + [f",,{row}" for row in block.split("\n")]
    rows = BOOK.splitlines() + [",,,"] * 5
    return "\n".join(row + (extra[k] if k < len(extra) else "") for k, row in enumerate(rows))


@pytest.mark.parametrize("block", BLOCKS)
def test_settings_are_read_above_below_beside_and_on_another_sheet(load, block):
    for text in (f"{block}\n\n{BOOK}", BOOK + block, *(beside(block, k) for k in (0, 1, 4))):
        assert load(text) == RIGHT, text
    assert load(workbook(Plant=cells(block), Orders=cells(BOOK)), ".xlsx") == RIGHT


@pytest.mark.parametrize(
    "note",
    [
        *("Capacity plan 2027", "Capacity used: 80%", "Total: 140 kg", "# Tank capacity: 45"),
        *("Week,9", "Werk: 1000", "Rows: 4", "Auftragsliste\n2024", "Main Street 12,12345 Berlin"),
        "Orders of the next 14 days",
    ],
)
def test_other_notes_change_nothing(load, note):
    assert load(f"{note}\n{BOOK}") == Instance(JOBS, name="orders")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tank capacity,45\n" + BOOK, "row 1 ('Tank capacity 45') may give the capacity"),
        ("Capacty: 45\n" + BOOK, "may give the capacity"),
        ("Capacity: large\n" + BOOK, "may give the capacity"),
        ("45,Capacity\n" + BOOK, "may give the capacity"),
        (beside("Tilavuus,45,kg", 0), "may give the capacity"),
        (beside("Kattilan koko,45", 1), "row 2 ('Kattilan koko 45') may give the capacity or"),
        ("45 kg capacity\n" + BOOK, "may give the capacity"),
        ("B = 45\n" + BOOK, "may give the capacity"),
        ("Tilavuus,45\n" + BOOK, "row 1 ('Tilavuus 45') may give the capacity or the processing"),
        ("Kesselgröße: 45\n" + BOOK, "may give the capacity"),
        ("Kessel,Takt\n45,7\n" + BOOK, "row 1 ('Kessel 45') may give the capacity"),
        ("Orders for the 45 l tank\n" + BOOK, "may give the capacity"),
        ("Capacity 2027\n" + BOOK, "may give the capacity"),
        ("Capacity reactor 1,45\n" + BOOK, "('Capacity reactor 1 45') may give the capacity"),
        ("Capacity reactor 1: 45\n" + BOOK, "('Capacity reactor 1 45') may give the capacity"),
        ("Cycle time: 7\n" + BOOK, "may give the processing time"),
        (BOOK + "Tilavuus: 45", "may give the capacity or the processing time"),
        (BOOK + "Tilavuus,45", "nor a setting that is known"),
        ("Capacity,45\n" + BOOK + "Capacity,60", "row 7: capacity is 60, but 45 earlier"),
        ("Capacity,45,60\n" + BOOK, "capacity is 60, but 45 earlier"),
        ("Processing time: 1:75\n" + BOOK, "processing_time must be a number"),
        ("Set-up time,2\n" + BOOK, "row 1 ('Set-up time 2') would change the problem"),
    ],
)
def test_a_doubtful_setting_is_refused(load, text, message):
    with refused(message):
        load(text)


def test_figures_of_the_table_beside_it_are_no_settings(load):
    assert (
        load(beside("Orders,4\nsoap,90\nAll,140,kg", 0).replace("family", "family,,,,")).jobs
        == JOBS
    )


def test_another_sheet_can_raise_a_doubt(load):
    for row in (["Tilavuus (kg)", 45], ["Capacity", "large"]):
        with refused("row 1 of the sheet 'Plant'"):
            load(workbook(Plant=[row], Orders=cells(BOOK)), ".xlsx")


def test_an_argument_settles_a_doubt(load):
    assert load("Tank capacity,60\n" + BOOK, capacity=45).capacity == 45


def test_a_setting_that_is_a_formula_without_a_value_is_refused(load):
    with refused("row 1: capacity is a formula with no saved value"):
        load(workbook(cells(beside("Capacity,=40+5", 0))), ".xlsx")

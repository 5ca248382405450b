"""Plans in a planner's terms: written, edited by hand, and read back."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from fractions import Fraction

import openpyxl
import pytest

from instances import (
    Batch,
    Instance,
    Job,
    Portion,
    Schedule,
    Units,
    check,
    read_plan,
    read_schedule,
    write_schedule,
)
from instances.checker import violations
from instances.problem import refined
from instances.units import Scale
from tests.dated import BOOK, PLAN, UNITS
from tests.instances.orders import refused

CSV = """batch,start,family,job,volume,end,reactor
1,2027-03-01T06:30:00,'=drums,00123,8.4,2027-03-01T08:00:00,1
1,2027-03-01T06:30:00,'=drums,1-2,3.6,2027-03-01T08:00:00,1
2,2027-03-01T07:00:00,'Total,'1.0,12.5,2027-03-01T09:00:00,2
"""
GERMAN = """batch;start;family;job;volume;end;reactor
1;01.03.2027 06:30;=drums;123;8,4 t;01.03.2027 08:00;1
1;01.03.2027 06:30;=drums;1-2;3600 kg;01.03.2027 08:00;1
2;01.03.2027 07:00;Total;1.0;12,5;01.03.2027 09:00;2
"""
EAST = replace(UNITS, origin=datetime(2027, 3, 1, tzinfo=timezone(timedelta(hours=1))))
POUNDS = Scale(Fraction(100_000, 45_359_237), "lb")


@pytest.fixture
def edited(tmp_path, notices):
    def read(text, instance=BOOK, **options):
        (tmp_path / "plan.csv").write_text(text)
        return read_plan(tmp_path / "plan.csv", instance, notify=notices.append, **options)

    return read


@pytest.fixture
def book(tmp_path):
    write_schedule(PLAN, tmp_path / "plan.xlsx", instance=BOOK)
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def cost(plan):
    return plan.instance.terms.cost(check(plan.instance, plan.schedule))


def test_the_csv_format(tmp_path):
    write_schedule(PLAN, tmp_path / "plan.csv", instance=BOOK)
    assert (tmp_path / "plan.csv").read_text() == CSV


def test_the_workbook(book):
    batches, orders, summary = book.worksheets
    day, hours = datetime(2027, 3, 1), timedelta(hours=1)
    assert list(batches.values)[:2] == [
        ("batch", "start", "family", "job", "volume", "end", "reactor"),
        (1, day + 6.5 * hours, "=drums", "00123", 8.4, day + 8 * hours, 1),
    ]
    headings, *_, last = orders.values
    assert dict(zip(headings, last, strict=True)) == {
        **{"job": "1.0", "family": "Total", "volume (t)": 12.5, "batches": "2"},
        **{"release": day + 7 * hours, "due": day + 8 * hours, "completion": day + 9 * hours},
        **{"late by (h)": 1, "cost (tonne-hours)": 12.5},
    }
    assert [row[0].font.bold for row in orders.iter_rows(min_row=2)] == [True, False, True]
    assert dict(summary.values)["cost"] == "16.7 tonne-hours late"
    for sheet in book:
        assert {cell.data_type for row in sheet for cell in row} <= set("snd")
        assert (sheet.freeze_panes, sheet.print_title_rows) == ("A2", "$1:$1")
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert batches.column_dimensions["B"].width > len("2027-03-01 06:30")


def test_a_rounded_cell_says_so(book, tmp_path):
    later = Schedule([PLAN.batches[0], replace(PLAN.batches[1], start=421)])
    write_schedule(later, tmp_path / "later.xlsx", instance=BOOK)
    exact, cut = (
        b["Orders"]["H4"] for b in (book, openpyxl.load_workbook(tmp_path / "later.xlsx"))
    )
    assert (exact.value, exact.number_format) == (12.5, "General")
    assert (cut.value, cut.number_format[:3]) == (12.7083333333333, '"~"')


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".json"])
@pytest.mark.parametrize(
    "units",
    [
        UNITS,
        EAST,
        replace(UNITS, time=Scale(Fraction(1, 1000), "s")),
        Units(Scale(Fraction(1, 7), "shift"), POUNDS, POUNDS),
        Units(Scale(Fraction(1, 8)), Scale(Fraction(11, 1000)), Scale(Fraction(11, 1000))),
    ],
    ids=["dates", "an offset", "milliseconds", "endless decimals", "three decimals"],
)
def test_a_saved_plan_reads_back_in_silence(units, suffix, tmp_path, notices):
    instance, path = replace(BOOK, units=units), tmp_path / f"plan{suffix}"
    write_schedule(PLAN, path, instance=instance)
    assert (read_schedule(path, instance=instance, notify=notices.append), notices) == (PLAN, [])


@pytest.mark.parametrize(
    "text",
    [
        GERMAN,
        CSV.replace("2027-03-01T0", "3/1/2027 "),
        CSV.replace("2027-03-01T0", "1/3/2027 "),
        CSV.replace("06:30:00,'=drums,1-2", "06:29:59.999997,'=drums,1-2"),
        CSV.replace("volume", "volume (kg)")
        .replace(".4,", "400,")
        .replace("3.6,", "3600,")
        .replace(".5,", "500,"),
        CSV.replace("1,2027-03-01T06:30:00,'=drums,1-2", ",2027-03-01 06:30,=drums,1-2"),
    ],
    ids=["German", "American", "British", "float noise", "another unit", "no batch number"],
)
def test_a_plan_as_spreadsheets_save_it(text, edited, notices):
    assert edited(text)[:2] == (BOOK, PLAN)
    assert not [notice for notice in notices if "ends disagree" in notice]


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize(
    ("scale", "cell"), [(Scale(1, "kg"), "kg"), (Scale(Fraction(1, 1000), "t"), "")]
)
def test_the_orders_settle_a_doubtful_decimal_mark(mark, scale, cell, edited, notices):
    instance = Instance([Job("a", 0, 1234, "x")], 2000, units=replace(UNITS, volume=scale))
    plan = edited(f"start;family;job;volume\n2027-03-01 06:00;x;a;1{mark}234 {cell}\n", instance)
    assert plan.schedule == Schedule([Batch(360, "x", [Portion("a", 1234)])])
    assert "as the decimal mark of the volumes" in notices[0]


def test_a_point_in_a_file_of_commas_is_not_bent_to_fit_the_orders(edited):
    instance = Instance([Job("a", 0, 1234, "x")], 2000, units=replace(UNITS, volume=Scale(1, "kg")))
    plan = edited("start,family,job,volume\n2027-03-01 06:00,x,a,1.234\n", instance)
    assert violations(*plan[:3]) == [
        "job 'a' has volume 1234 kg but its portions add up to 1.234 kg"
    ]


def test_a_workbook_is_read_on_the_clock_that_it_was_saved_on(tmp_path, notices):
    write_schedule(PLAN, tmp_path / "plan.xlsx", instance=replace(BOOK, units=EAST))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book["Batches"].oddHeader.left.text == "book (UTC+01:00)"
    book["Batches"].title = "Week 9"
    book.save(tmp_path / "plan.xlsx")
    in_utc = replace(BOOK, units=replace(UNITS, origin=datetime(2027, 3, 1, tzinfo=UTC)))
    schedule = read_schedule(tmp_path / "plan.xlsx", instance=in_utc, notify=notices.append)
    assert ([batch.start for batch in schedule.batches], notices) == ([330, 360], [])


def test_a_misspelt_job_gets_no_made_up_end(edited, notices):
    assert "'1.x', which is not in" in violations(*edited(CSV.replace("'1.0", "1.x"))[:3])[0]
    assert notices == []


def test_dates_that_nothing_settles_are_asked_about(edited):
    text = CSV.replace("2027-03-01T0", "4/5/2027 ")
    with refused("--date-order"):
        edited(text)
    assert edited(text, date_order="mdy").schedule.batches[0].start == 35 * 1440 + 390


def test_a_plan_finer_than_the_book_is_judged_exactly(edited, tmp_path):
    text = CSV.replace("07:00:00", "07:00:36").replace("3.6", "3.35")
    plan = edited(text + "3,2027-03-01 10:36,=drums,1-2,0.25,,1\n")
    # Each of 12.5 t waits 0.01 h more, and the 3.6 t end at 12:06.
    assert cost(plan) == "17.185 tonne-hours"
    with refused("use read_plan"):
        read_schedule(tmp_path / "plan.csv", instance=BOOK)
    early = edited(CSV.replace("07:00:00", "06:59:59"))
    assert violations(*early[:3]) == [
        "batch 2 starts at 2027-03-01 06:59:59, before job '1.0' is released at 2027-03-01 07:00:00"
    ]


def test_an_edited_workbook(book, tmp_path, notices):
    batches = book["Batches"]
    batches.move_range("A2:G2", rows=5)
    batches["A4"], batches["G4"] = 17, 1
    batches["B4"] = 46447 + 7.5 / 24 - 3e-9  # 07:30, after arithmetic
    batches["E3"] = 4.2
    batches.append([None, datetime(2027, 3, 1, 5), "=drums", "9", 1, None, 3])
    batches["C5"].data_type = "s"
    book["Orders"].delete_rows(2)
    book.save(tmp_path / "plan.xlsx")
    plan = read_plan(tmp_path / "plan.xlsx", BOOK, notify=notices.append)
    assert violations(*plan[:3]) == [
        "batch 1 holds 12.6 t, over the capacity of 12.5 t",
        "batch in row 5 holds job '9', which is not in the instance",
        "batch in row 5 runs on reactor 3, but the instance has 2 reactors, counted from 1",
        "batch 17 starts at 2027-03-01 07:30 on reactor 1, before batch 1 ends at 2027-03-01 08:00",
        "job '1-2' has volume 3.6 t but its portions add up to 4.2 t",
    ]
    (notice,) = notices
    assert notice.endswith("row 4 has '2027-03-01 09:00:00' for 2027-03-01 09:30")


@pytest.mark.parametrize(
    ("text", "instance", "message"),
    [
        (CSV.replace("06:30", "06:45", 1), BOOK, "row 3: batch 1 has start 2027-03-01 06:30, but"),
        (CSV.replace("8.4", "8.4 l"), BOOK, "row 2, column E: volume is in 'l', but the instance"),
        (CSV.replace("2027-03-01T07:00:00", "420"), BOOK, "row 4, column B: start must be a date"),
        (CSV.replace("2027-03-01T07:00:00", "7:15"), BOOK, "date too, as in 2027-03-01 7:15"),
        (CSV, replace(BOOK, units=None), "needs an instance that has dates"),
        (CSV, replace(BOOK, units=replace(UNITS, origin=None)), "the instance has no dates"),
    ],
)
def test_what_cannot_be_judged_is_refused(text, instance, message, edited):
    with refused(message):
        edited(text, instance)


def test_json_is_not_read_in_other_steps_than_it_was_saved_in(tmp_path):
    write_schedule(PLAN, tmp_path / "plan.json", instance=BOOK)
    with refused("a volume of 1 is 0.01 t"):
        read_plan(tmp_path / "plan.json", refined(BOOK, volume=10))

"""Order books: dates, decimals and units in, whole numbers out, and questions where in doubt."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from instances import Instance, Job, Scale, Units, read, sample, write
from instances.formats.questions import Unsettled
from instances.formats.values.stamps import stamp_in
from tests.instances.orders import BOOK as PLAIN
from tests.instances.orders import JOBS, refused, workbook

HEAD = ("Order", "Product", "Tonnes", "Available from", "Deliver by", "Cycle time (h)")
ROWS = [
    ("SO-1", "Acrylic", 11.4, datetime(2027, 3, 1, 14, 30), datetime(2027, 3, 2), 1.5),
    ("SO-2", "Epoxy", 9, datetime(2027, 3, 2, 6), datetime(2027, 3, 2, 17, 20), 2),
]
CSV = "".join(",".join(map(str, row)) + "\n" for row in (HEAD, *ROWS))
TONNES = Scale(Fraction(1, 10), "t")
BOOK = Instance(
    [Job("SO-1", 870, 114, "Acrylic", 90, due=1440), Job("SO-2", 1800, 90, "Epoxy", 120, due=2480)],
    capacity=125,
    name="orders",
    units=Units(Scale(Fraction(1, 60), "h"), TONNES, TONNES, datetime(2027, 3, 1)),
)


def changed(*pairs, text=CSV):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def with_column(heading, *cells, text=CSV):
    rows = zip(text.splitlines(), (heading, *cells), strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in rows)


def with_cells(column, *values):
    pairs = zip(ROWS, values, strict=True)
    return [HEAD, *((*row[:column], value, *row[column + 1 :]) for row, value in pairs)]


def dues(instance):
    return [str(instance.units.moment(job.due)) for job in instance.jobs]


def answers(load, content, suffix=".csv", **options):
    with pytest.raises(Unsettled) as caught:
        load(content, suffix, **options)
    return caught.value.answers


SLASHED = changed("2027-03-01", "01/03/2027", "2027-03-02", "02/03/2027")
SAME = {
    "plain": CSV,
    "German": changed(",", ";", "11.4", "11,4", "1.5", "1,5", "2027-03-01", "01.03.2027"),
    "month first": changed("2027-03-01", "Mar 1 2027", "2027-03-02", "Tue Mar 2 2027"),
    "order in a heading": changed("Deliver by", "Deliver by (dd/mm/yyyy)", text=SLASHED),
    "24:00": changed("2027-03-02 00:00:00", "2027-03-01 24:00"),
    "one bare due date": changed("2027-03-02 00:00:00", "2027-03-01"),
    "units in cells": changed("Tonnes", "Qty", "11.4", "11.4 t", ",9,", ",9000 kg,"),
    "durations in cells": changed(" (h)", "", ",1.5", ",1:30", ",2\n", ",120 min\n"),
    "hh:mm": changed("(h)", "(hh:mm)", ",1.5", ",01:30", ",2\n", ",02:00\n"),
    "column of units": with_column(
        "Unit", "t", "kg", text=changed("Tonnes", "Qty", ",9,", ",9000,")
    ),
    "row of units": changed("Tonnes", "Qty", " (h)\n", "\n,,t,,,h\n"),
    "remark": "All times in hours\n" + changed(" (h)", ""),
    "float noise": changed("11.4", "11.399999999999999", "1.5", "1.50000000005821"),
    "three decimals": changed("11.4", "11.400", ",9,", ",9.000,"),
    "total and footer": CSV + "Total,,20.4,,,3.5\nPrinted,,,2027-02-26 09:00,,\n",
    "headings again": changed("SO-2", ",".join(HEAD) + "\nSO-2"),
    "an earlier date": with_column("Order date", "2027-02-20", "2027-02-21"),
    "a product's other name": with_column("Recipe", "R7", "R8"),
    "nothing shipped": with_column("Qty shipped", 0, 0),
    "dates of the paperwork": with_column("Last changed", "2027-02-20", "2027-02-21"),
    "a product line": with_column("Product line", "Resins", "Resins"),
    "date and time": changed(
        *("Available from", "Release date,Release time", "Deliver by", "Delivery date,Time"),
        *("-01 ", "-01,", "-02 ", "-02,"),
    ),
}


@pytest.mark.parametrize("form", SAME)
def test_one_book_in_many_forms(load, form):
    assert load(SAME[form], capacity=12.5) == BOOK


@pytest.mark.parametrize(
    "capacity", ["12.5", "12,5 t", "12500kg", Decimal("12.50"), Fraction(25, 2)]
)
def test_a_capacity_in_many_forms(load, capacity):
    assert load(CSV, capacity=capacity) == BOOK


@pytest.mark.parametrize("given", ["1.5h", "90min", "1:30", timedelta(minutes=90)])
def test_a_processing_time_in_many_forms(load, given):
    found = load(CSV, capacity=12.5, processing_time=given, ignore="Cycle time")
    assert found.units.seconds(found.processing_time) == 5400


def test_settings_in_the_book(load):
    assert load("Capacity: 12500 kg\n" + CSV) == load(CSV + "Capacity (t),12.5") == BOOK


@pytest.mark.parametrize("from_1904", [False, True])
def test_date_cells_of_either_epoch_with_their_noise(load, from_1904):
    def edit(book):
        book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
        book.active["D2"].value -= timedelta(milliseconds=5)

    rows = with_cells(5, time(1, 30), timedelta(hours=2))
    assert load(workbook(rows, edit), ".xlsx", capacity=12.5) == BOOK


def test_a_duration_cell_of_more_than_a_day_and_a_third_of_an_hour(load):
    def edit(book):
        book.active["F2"].number_format = "h:mm"

    found = load(workbook(with_cells(5, 1.25, 4 / 3), edit), ".xlsx", capacity=12.5)
    assert [job.processing_time for job in found.jobs] == [30 * 60, 80]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ((date(2027, 3, 2), datetime(2027, 3, 4, 12)), "2027-03-03"),  # by its format
        ((datetime(2027, 3, 2), datetime(2027, 3, 4)), "2027-03-03"),  # by its column
        ((datetime(2027, 3, 2), datetime(2027, 3, 4, 12)), "2027-03-02"),
        (("2027-03-02 00:00", "2027-03-04 00:00"), "2027-03-02"),  # typed, and so meant
    ],
)
def test_when_midnight_is_a_bare_date(load, notices, cells, expected):
    found = load(workbook(with_cells(4, *cells)), ".xlsx", capacity=12.5)
    assert dues(found)[0] == f"{expected} 00:00:00"
    assert any("means the end of that day" in n for n in notices) == (expected == "2027-03-03")


def test_dates_that_a_spreadsheet_converted_by_half(load):
    def book(first):
        rows = [("release", "volume", "family"), (first, 1, "x"), ("13/03/2027", 1, "x")]
        return load(workbook(rows), ".xlsx", capacity=1, processing_time="1h")

    assert book(date(2027, 3, 12)).jobs[1].release == 24 * 60
    with refused("may have swapped"):
        book(date(2027, 12, 3))


def test_offsets_count_the_time_that_passes_over_a_change_of_the_clock(load):
    text = "release,due,volume,family\n2027-03-28T01:00+01:00,2027-03-28T04:00+02:00,5,x\n"
    aware = load(text, capacity=9, processing_time="1h")
    naive = load(changed("+01:00", "", "+02:00", "", text=text), capacity=9, processing_time="1h")
    assert [each.jobs[0].due - each.jobs[0].release for each in (aware, naive)] == [120, 180]
    assert dues(aware) == ["2027-03-28 03:00:00+01:00"]


def test_steps_are_as_fine_as_the_book_needs(load):
    found = load(changed("14:30:00", "14:30:01", "11.4", "11.4001"), capacity=12.5)
    assert (found.jobs[0].release, found.jobs[0].volume) == (870 * 60 + 1, 114_001)


def test_an_overdue_order_moves_the_origin(load):
    found = load(changed("2027-03-02 00:00:00", "2027-02-27 08:00"), capacity=12.5)
    assert (found.units.origin, found.jobs[0].due) == (datetime(2027, 2, 27), 480)


def test_decimals_without_dates_or_units(load):
    found = load("release,volume,family,weight\n0.5,2.25,x,0.1\n3,1,x,\n")
    assert found.jobs == (Job("1", 5, 225, "x", weight=10), Job("2", 30, 100, "x"))
    assert (found.capacity, found.processing_time) == (10_000, 100)


def test_pounds_against_tonnes_are_exact(load):
    found = load(changed("Tonnes", "Qty (lb)", "11.4", "20000"), capacity="12.5t")
    assert found.terms.volume(found.jobs[0].volume) == "9071.8474 kg"


def test_times_of_day_alone(load):
    text = changed("2027-03-01 ", "", "2027-03-02 ", "")
    with refused("due is before the release"):
        load(text, capacity=12.5)
    found = load(changed("00:00:00", "8 PM", text=text), capacity=12.5)
    assert (found.jobs[0].release, found.jobs[0].due, found.units.origin) == (870, 1200, None)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        (SLASHED, {"date_order": "dmy"}),
        (changed(" (h)", ""), {"units": {"processing_time": "h"}}),
        (changed("11.4", "11.400", "1.5", "1:30"), {"decimal": "point"}),
        (changed("Deliver by", "Deadline"), {"columns": {"due": "Deadline"}}),
        (changed("Deliver by", "Toimitus"), {"columns": {"due": "Toimitus"}}),
        (changed("Cycle time", "Kesto"), {"columns": {"processing_time": "Kesto (h)"}}),
        (changed("Tonnes", "Weight (t)"), {"columns": {"volume": "Weight (t)"}}),
        (with_column("Weight (kg)", 11400, 9000), {"ignore": ["Weight (kg)"]}),
        (with_column("Priority", 1, 2), {"ignore": ["Priority"]}),
        (with_column("Qty", 57, 45), {"columns": {"volume": "Tonnes"}}),
        (with_column("Recipe", "a", "a"), {"columns": {"family": "Product"}}),
        (with_column("Status", "open", "Cancelled"), {"ignore": ["Status"]}),
        (with_column("Time zone", "UTC", "CET"), {"ignore": ["Time zone"]}),
        (
            changed("Cycle time (h)", "Time"),
            {"columns": {"processing_time": "Time"}, "units": {"processing_time": "h"}},
        ),
        (with_column("Cancelled", "", "yes"), {"ignore": ["Cancelled"]}),
        (with_column("Open qty", 3, 9), {"columns": {"volume": "Tonnes"}}),
        (with_column("Work centre", "W1", "W2"), {"ignore": ["Work centre"]}),
        (with_column("Batch size", 10, 8), {"ignore": ["Batch size"]}),
        (with_column("Latest start", "2027-03-02", ""), {"ignore": ["Latest start"]}),
        (
            with_column("Type", "Stock", "Stock", text=changed("Product", "SKU")),
            {"columns": {"family": "SKU"}},
        ),
        (with_column("Vessel", "R1", "R2"), {"ignore": ["Vessel"]}),
        (with_column("Ship date", "2027-03-05", ""), {"columns": {"due": "Deliver by"}}),
        (
            changed("2027-03-01 14:30:00", "46447.6041666667", "2027-03-02 06:00:00", "46448.25"),
            {"units": {"release": "date"}},
        ),
        (
            changed("Deliver by", "Deliver by,Klo", "02 00:", "02,00:", "02 17:", "02,17:"),
            {"columns": {"due": ["Deliver by", "Klo"]}},
        ),
        (
            changed(",".join(HEAD[:5]), "Tilaus,Tuote,Määrä (t),Alkaen,Toimitus"),
            {
                "columns": {
                    "job": "Tilaus",
                    "family": "Tuote",
                    "volume": "Määrä (t)",
                    "release": "Alkaen",
                    "due": "Toimitus",
                }
            },
        ),
    ],
)
def test_a_doubt_is_asked_about_and_its_answer_works(load, text, answer):
    assert answers(load, text, capacity=12.5) == answer
    assert load(text, capacity=12.5, **answer) == BOOK


def test_times_of_day_with_seconds_are_no_dates(load):
    rows = [("release", "due", "volume", "family"), (time(6, 30), time(9, 15), 5, "x")]
    found = load(workbook(rows), ".xlsx", capacity=9, processing_time="1h")
    assert (found.jobs[0].release, found.jobs[0].due, found.units.origin) == (390, 555, None)


@pytest.mark.parametrize("cell", ["06.30.00", "03/01 08"])
def test_a_time_is_not_taken_for_a_year(cell):
    assert stamp_in(cell) is None


@pytest.mark.parametrize("unit", ["1000 kg", "kg x 1000", "x1000 kg"])
def test_thousands_of_a_unit(load, unit):
    found = load(changed("Tonnes", f"Qty ({unit})"), capacity="12500kg")
    assert (found.jobs[0].volume, found.capacity) == (114, 125)


def test_a_count_of_packs_is_not_taken_for_kilograms(load):
    text = with_column("Pack size", "25 kg", "200 kg")
    assert load(text, capacity=12.5) == BOOK
    with refused("if the volumes count packs"):
        load(changed("Tonnes", "Qty", text=text), capacity="500kg")


def test_a_due_time_of_midnight_gets_a_notice(load, notices):
    load(CSV, capacity=12.5)
    assert any("the due time is 00:00 for 1 job" in notice for notice in notices)


def test_a_dash_is_no_due_date_and_noon_is_a_time(load):
    found = load(changed("2027-03-02 00:00:00", "-", "17:20:00", "noon"), capacity=12.5)
    assert [job.due for job in found.jobs] == [None, 36 * 60]


def test_indian_groups_of_digits(load):
    found = load('release,volume,family\n0,"1,25,000",x\n0,"25,000",x\n', capacity=50_000)
    assert [job.volume for job in found.jobs] == [125_000, 25_000]


def test_dates_in_eight_digits_are_not_taken_for_plain_numbers(load):
    text, given = "release,volume,family\n20270331,5,x\n20270401,5,x\n", {"capacity": 9}
    answer = answers(load, text, processing_time=2, **given)
    assert answer == {"units": {"release": "date"}, "processing_time": "2h"}
    assert [job.release for job in load(text, **given, **answer).jobs] == [0, 24 * 60]


def test_the_lines_of_an_order_keep_its_number(load):
    text = with_column("Line", 10, 20, text=changed("SO-2", "SO-1"))
    answer = answers(load, text, capacity=12.5)
    assert answer == {"columns": {"job": ["Order", "Line"]}}
    assert [job.id for job in load(text, capacity=12.5, **answer).jobs] == ["SO-1/10", "SO-1/20"]


def test_a_book_with_no_releases_or_products(load):
    text = (
        "Order,Tonnes,Due\nS1,5.5,2027-03-04\nS2,7,2027-03-05\nSubtotal,12.5\nS3,2,\n"
        "Total,14.5\nCapacity,12.5,t\nProcessing time,2,h\n"
    )
    assert answers(load, text) == {"fill": {"release": "2027-03-04", "family": "all"}}
    found = load(text, fill=["release=2027-03-03 06:00", "family=x"])
    assert found.capacity == 125
    assert found.jobs == (
        Job("S1", 360, 55, "x", due=2880),
        Job("S2", 360, 70, "x", due=4320),
        Job("S3", 360, 20, "x"),
    )


def test_filling_loses_no_order_and_hides_no_stray_comma(load):
    given = {"capacity": 9, "processing_time": "1h", "fill": {"release": "2027-03-01"}}
    text = "Product,Tonnes,Due\n#7,5,2027-03-04\nDauerlack,7,2027-03-05\nTotal Gloss,4,2027-03-05\n"
    assert [job.volume for job in load(text, **given).jobs] == [5, 7, 4]
    with refused("has 4 cells but there are 3 headings"):
        load(changed(",7,", ",7,5,", text=text), **given)
    with refused("may be a note and no job"):
        load(text + "Set-up time,2\n", **given)


def test_empty_releases_are_filled_only_when_told(load):
    text = changed("2027-03-01 14:30:00", "")
    assert answers(load, text, capacity=12.5) == {"fill": {"release": "2027-03-02"}}
    assert load(text, capacity=12.5, fill="release=2027-03-01 14:30") == BOOK


def test_a_priority_is_a_weight_only_when_told(load):
    found = load(with_column("Priority", 1, 2), capacity=12.5, columns={"weight": "Priority"})
    assert [job.weight for job in found.jobs] == [1, 2]
    assert found.units.cost_unit == "weighted hours"


def test_the_defaults_are_not_for_a_book(load):
    assert answers(load, CSV, ignore="Cycle time") == {"capacity": "11.4t", "processing_time": "1h"}
    found = answers(load, CSV, capacity=12.5, processing_time=90, ignore="Cycle time")
    assert found == {"processing_time": "90min"}


def test_a_capacity_in_the_wrong_unit_is_asked_about(load):
    in_kg = changed("Tonnes", "Qty (kg)", "11.4", "11400", ",9,", ",9000,")
    assert load(in_kg, capacity="12.5t") == load(in_kg, capacity=12_500)
    assert load(in_kg, capacity="12.5kg").terms.volume(125) == "12.5 kg"
    assert answers(load, in_kg, capacity=12.5) == {"capacity": "12.5t"}
    assert answers(load, in_kg.replace(" (kg)", ""), capacity="12.5t") == {
        "units": {"volume": "kg"}
    }
    assert answers(load, CSV, capacity=12_500) == {"capacity": "12500kg"}


def test_the_decimal_mark_comes_from_the_other_numbers(load):
    german = changed("Tonnes", "Menge (kg)", "11,4", "11.400", ";9;", ";900;", text=SAME["German"])
    assert [job.volume for job in load(german, capacity="12.5t").jobs] == [11_400, 900]


def test_a_sheet_is_chosen(load):
    data = workbook(Old=with_cells(2, 1, 1), New=[HEAD, *ROWS])
    assert answers(load, data, ".xlsx", capacity=12.5) == {"sheet": "Old"}
    assert load(data, ".xlsx", capacity=12.5, sheet="new") == BOOK
    with refused("there is no sheet 'May'"):
        load(data, ".xlsx", sheet="May")


def test_the_problems_own_names_outrank_those_of_a_book(load):
    rows = [("release", "volume", "family", "Tonnes", "Reference"), (5, 7, "x", 0.7, "a")]
    found = load(workbook(Raw=[HEAD, *ROWS], Converted=rows), ".xlsx")
    assert (found.jobs, found.units) == ((Job("1", 5, 7, "x"),), None)
    assert load(PLAIN.replace("volume", "volume (kg)"), capacity="0.1t").jobs == JOBS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CSV, {"capacity": "12.5l"}, "cannot be converted"),
        (CSV, {"capacity": "12,500"}, "capacity is ambiguous"),
        (CSV, {"capacity": "12.500kg"}, "capacity is ambiguous"),
        ("Capacity: 12.500 kg\n" + CSV, {"capacity": None}, "row 1: capacity is ambiguous"),
        (CSV, {"units": {"volume": "min"}}, "'min' is no unit for the volume"),
        (changed("(h)", "(h.mm)", "1.5", "1.30"), {}, "write it as 1:30"),
        (changed("from", "from (UTC)", " by", " by (CET)"), {}, "two clocks, cet and utc"),
        (changed("2027-03-0", "Mar "), {}, "or a date with its year"),
        (changed("2027-03-02 00:00:00", "ASAP"), {}, "leave the cell empty"),
        (changed("Epoxy", "Acrylic"), {}, "read(..., splitting=False)"),
        (changed("SO-2", "SO-1"), {}, "read(..., ignore=['Order'])"),
        (CSV, {"capacity": "-1.5"}, "capacity must be above 0"),
        (CSV, {"columns": {"due": "Due"}}, "no column is headed 'Due'"),
        (CSV, {"columns": ["colour=Product"]}, "FIELD=HEADING"),
        (CSV, {"columns": ["job=Order"], "ignore": "Order"}, "two meanings"),
        (CSV, {"date_order": "dym"}, "date_order must be dmy or mdy"),
        (CSV, {"capacity": 10, "splitting": False}, "volume 11.4 t, over the capacity of 10 t"),
        (changed("(h)", "(shifts)"), {}, "is in 'shifts'"),
        (changed("(h)", "(min)", "1.5", "1:30"), {}, "may not be hours and minutes"),
        (changed("2027-03-02 06:00:00", "soon"), {}, "row 3, column D: release must be a date"),
        (changed("2027-03-02 06:00:00", "46448.25"), {}, "format the cell as a date"),
        (
            changed("2027-03-02 00:00:00", "8", "2027-03-02 17:20:00", "9"),
            {},
            "due column holds numbers",
        ),
        (changed("Tonnes", "#Tonnes"), {}, "volume=HEADING, or add the column"),
        (CSV, {"fill": "volume=3"}, "the fields are release, family"),
    ],
)
def test_what_is_refused(load, text, options, message):
    with refused(message):
        load(text, **{"capacity": 12.5, **options})


@pytest.mark.parametrize(
    ("old", "fine", "advice", "rounded"),
    [
        ("1.5", "1.333333333", "processing_time and its like to whole seconds", "1:20"),
        ("11.4", "1.4285714285714286", "volume and its like to 3 decimals", "1.429"),
    ],
)
def test_numbers_that_are_too_fine_get_advice_that_works(load, old, fine, advice, rounded):
    with refused(advice):
        load(changed(old, fine), capacity=12.5)
    assert len(load(changed(old, rounded), capacity=12.5, decimal="point").jobs) == 2


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    "text",
    [
        CSV,
        changed("11.4", "1.2340", "1.5", "1:20", "14:30:00", "14:30:00.5"),
        changed(" 00:00:00", "", " 17:20:00", ""),
        changed(":00,", ":00+01:00,"),
        with_column("Weight", "0.5", ""),
        "release (h),volume,family,p\n0.5,2.25,x,1:20\n",
    ],
)
def test_a_book_that_is_written_reads_back_equal(load, tmp_path, suffix, text):
    book = load(text, capacity=12.5)
    write(book, tmp_path / f"copy{suffix}")
    assert read(tmp_path / f"copy{suffix}") == book


def test_settings_apply_to_json_in_its_units(load, tmp_path):
    write(BOOK, tmp_path / "book.json")
    assert read(tmp_path / "book.json", capacity=15) == replace(BOOK, capacity=150)
    assert read(tmp_path / "book.json", capacity="12550kg") == load(CSV, capacity=12.55)
    write(sample(), tmp_path / "sample.json")
    found = read(tmp_path / "sample.json", capacity=99.5)
    assert (found.capacity, found.jobs[0].volume, found.jobs[0].release) == (995, 500, 2)

"""Two units are never taken for one."""

import json

import pytest
from openpyxl.comments import Comment

from tests.instances.orders import BOOK, DYE, HEAD, JOBS, SOAP, cells, refused, workbook


def book(release="release", volume="volume"):
    return BOOK.replace("release", release).replace("volume", volume)


def with_units(*units):
    rows = zip(BOOK.splitlines(), ("Unit", *units), strict=True)
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize(
    ("text", "capacity", "time"),
    [
        ("Processing time (min),600\n" + book("release [h]"), 100, 10),
        ("Processing time: 420 Minuten\n" + book("release (Std.)"), 100, 7),
        ("Processing time: 1 h 30 min\n" + book("release (min)"), 100, 90),
        ("Processing time,1:30\n" + book("release (min)"), 100, 90),
        ("加工时间,420,分钟\n" + book("release\uff08小时\uff09"), 100, 7),
        (book(volume="volume (kg)") + "Capacity,45,t", 45_000, 10),
        (book(volume="volume (1000 kg)") + "Capacity: 45 t", 45, 10),
        ("Capacity (m³),4.5\n" + book(volume="volume (l)"), 4500, 10),
        ("Capacity (t),45\n" + HEAD + ",h,kg,\n" + SOAP + DYE, 45_000, 10),
        ("Capacity (t),45\n,h,kg,\n" + BOOK, 45_000, 10),
        (book(volume="volume (kg)").replace("50", "0.05 t"), 100, 10),
        (book("release (h)").replace("12", "720 min"), 100, 10),
        (with_units("kg", "kg", "t", "kg").replace("30,", "0.03,"), 100, 10),
    ],
)
def test_units_that_differ_are_converted(load, text, capacity, time):
    found = load(text)
    assert (found.jobs, found.capacity, found.processing_time) == (JOBS, capacity, time)


@pytest.mark.parametrize(
    ("text", "first", "second"),
    [
        ("Processing time (perc),600\n" + book("release (óra)"), "óra", "perc"),
        ("Processing time (h),6\n" + book("release (working days)"), "working days", "h"),
        ("Capacity (l),45\n" + book(volume="volume (kg)"), "kg", "l"),
        ("Capacity (gal),45\n" + book(volume="volume (l)"), "l", "gal"),
        ("Capacity (tons),45\n" + book(volume="volume (lb)"), "lb", "tons"),
        ("Capacity (kg),45\n" + book(volume="volume (max 12 t)"), "max 12 t", "kg"),
        ("Capacity (t),45\n" + BOOK + "All volumes are in kg.", "t", "kg"),
        ("Releases in hours; processing time in minutes\np,600\n" + BOOK, "hours", "minutes"),
        (book("release (h)").replace("B,", "job,release (min),volume,family\nB,"), "h", "min"),
    ],
)
def test_those_that_cannot_be_are_refused_by_name(load, text, first, second):
    with refused(f"is in {first!r} ") as caught:
        load(text)
    assert f"is in {second!r}" in str(caught.value)


@pytest.mark.parametrize(
    "text",
    [
        "Processing time: 10 Stunden\n" + book("release (hours from Monday)"),
        "Processing time (p),10\nCapacity (kg),100\n" + book("release (r_j)", "volume (v)"),
        "Capacity (säkki),100\n" + book(volume="volume (Säkki)"),
        book("release (h)", "volume (kg)").replace("0,soap", "0 kg,soap"),
        with_units("kg", "KG", "kilos", "kg"),
    ],
)
def test_one_unit_in_any_spelling_is_read(load, text):
    assert load(text).jobs == JOBS


def test_a_setting_that_is_replaced_has_no_unit(load):
    assert load("p (min),600\n" + book("release (h)"), processing_time=10).jobs == JOBS


def test_a_cell_format_can_give_the_unit(load):
    def in_tonnes(book):
        book.active["B1"].number_format = '0 "t"'

    data = workbook(cells("Capacity,45\n" + book(volume="volume (kg)")), in_tonnes)
    assert load(data, ".xlsx").capacity == 45_000


def test_a_comment_can_give_the_unit(load):
    def in_kilograms(book):
        book.active["C2"].comment = Comment("Planning:\nin kg", "Planning")

    data = workbook(cells("Capacity (t),45\n" + BOOK), in_kilograms)
    assert load(data, ".xlsx").capacity == 45_000


def test_json_keys_can_give_units(load):
    jobs = [{"release (h)": 0, "volume": 5, "family": 1}]
    with refused("'release (h)' is in 'h' but the key 'p (min)' is in 'min'"):
        load(json.dumps({"capacity": 9, "p (min)": 60, "jobs": jobs}), ".json")


def test_a_heading_can_end_in_its_unit(load):
    assert load("job,Release in hours,volume/kg,family\n" + SOAP + DYE).jobs == JOBS
    assert load("job,release,Sum of volume,family\n" + SOAP + DYE).jobs == JOBS
    text = "job,release_h,volume,family,processing_time_min\nA,0,40,soap,420"
    assert load(text).processing_time == 7


def test_a_column_of_units_needs_no_known_heading(load):
    with refused("volume is in 'KG' but row 3, column C: volume is in 'TO'"):
        load("job,release,volume,ME,family\nA,0,40,KG,soap\nB,6,30,TO,dye")

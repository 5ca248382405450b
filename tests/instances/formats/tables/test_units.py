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
    ("text", "first", "second"),
    [
        ("Processing time (min),600\n" + book("release [h]"), "h", "min"),
        ("Processing time: 600 Minuten\n" + book("release (Std.)"), "Std.", "Minuten"),
        ("Processing time (perc),600\n" + book("release (óra)"), "óra", "perc"),
        ("加工时间,600,分钟\n" + book("release\uff08小时\uff09"), "小时", "分钟"),
        (book(volume="volume (kg)") + "Capacity,45,t", "kg", "t"),
        (book(volume="volume (1000 kg)") + "Capacity: 45 kg", "1000 kg", "kg"),
        ("Capacity (m³),45\n" + book(volume="volume (l)"), "l", "m3"),
        ("Capacity (t),45\n" + HEAD + ",h,kg,\n" + SOAP + DYE, "kg", "t"),
        ("Capacity (t),45\n,h,kg,\n" + BOOK, "kg", "t"),
        ("Capacity (t),45\n" + BOOK + "All volumes are in kg.", "t", "kg"),
        ("Releases in hours; processing time in minutes\np,600\n" + BOOK, "hours", "minutes"),
        (book(volume="volume (kg)").replace("50", "50 t"), "kg", "t"),
        (HEAD + "A,0 h,40,soap\nB,6 h,30,dye\nC,90 min,50,dye", "h", "min"),
        (with_units("kg", "kg", "t", "kg"), "kg", "t"),
        (book("release (h)").replace("B,", "job,release (min),volume,family\nB,"), "h", "min"),
    ],
)
def test_units_that_differ_are_refused_by_name(load, text, first, second):
    with refused(f"is in {first!r} but") as caught:
        load(text)
    assert f"is in {second!r}; units are not converted" in str(caught.value)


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

    with refused("is in 'kg' but row 1: capacity is in 't'"):
        load(workbook(cells("Capacity,45\n" + book(volume="volume (kg)")), in_tonnes), ".xlsx")


def test_a_comment_can_give_the_unit(load):
    def in_kilograms(book):
        book.active["C2"].comment = Comment("Planning:\nin kg", "Planning")

    with refused("the comment on volume is in 'kg' but row 1: capacity is in 't'"):
        load(workbook(cells("Capacity (t),45\n" + BOOK), in_kilograms), ".xlsx")


def test_json_keys_can_give_units(load):
    jobs = [{"release (h)": 0, "volume": 5, "family": 1}]
    with refused("'release (h)' is in 'h' but the key 'p (min)' is in 'min'"):
        load(json.dumps({"capacity": 9, "p (min)": 60, "jobs": jobs}), ".json")


def test_a_heading_can_end_in_its_unit(load):
    assert load("job,Release in hours,volume/kg,family\n" + SOAP + DYE).jobs == JOBS
    assert load("job,release,Sum of volume,family\n" + SOAP + DYE).jobs == JOBS
    with refused("release is in 'h' but row 1, column E: processing_time is in 'min'"):
        load("job,release_h,volume,family,processing_time_min\nA,0,40,soap,600")


def test_a_column_of_units_needs_no_known_heading(load):
    with refused("volume is in 'KG' but row 3, column C: volume is in 'TO'"):
        load("job,release,volume,ME,family\nA,0,40,KG,soap\nB,6,30,TO,dye")

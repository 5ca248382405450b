"""Dates in the spellings of Europe, America and Asia, and those that must not be guessed at."""

from datetime import datetime

import pytest

from instances.formats.questions import Question
from instances.formats.values.dates import parse_dates
from instances.formats.values.stamps import names_in_languages
from tests.instances.orders import refused


def dates(*cells, order=None):
    return [str(moment.at) for moment in parse_dates(cells, "cell {}".format, order)]


@pytest.mark.parametrize(
    "cell",
    [
        "2027-03-14T14:30:00",
        "20270314T1430",
        "2027/3/14 14:30",
        "14.03.2027 14:30 Uhr",
        "14.3.2027 klo 14.30",
        "14. 3. 2027 14:30",
        "14/03/2027 14h30",
        "14-03-2027, 14:30:00,000",
        "3/14/2027 2:30 PM",
        "3/14/27 2:30:00\u202fp.m.",
        "14-Mar-2027 14:30",
        "14Mar2027 14:30",
        "Sunday, March 14th, 2027 at 2.30pm",
        "Sun Mar 14 14:30:00 2027",
        "So., 14. März 2027 um 14:30",
        "14. Mrz 2027 14:30",
        "dimanche 14 mars 2027 à 14 h 30",
        "14 de marzo de 2027, 2:30 p. m.",
        "14 III 2027 14:30",
        "14 marca 2027 r. 14:30",
        "14 марта 2027 \u0433., 14:30",
        "2027. márc. 14. 14:30",
        "2027年3月14日(日) 午後2時30分",
        "2027年3月14日 下午2:30",
        "令和9年3月14日 14:30",
        "R9.3.14 14:30",
        "民國116年3月14日 14:30",
        "2027. 3. 14. 오후 2:30",
        "2027년 3월 14일 일요일 오후 2시 30분",
        "14/3/2570 14:30",
        "2570-03-14 14:30",
        "14:30 14/03/2027",
        "\uff12\uff10\uff12\uff17/\uff13/\uff11\uff14 14\uff1a30",
    ],
)
def test_spellings(cell):
    assert dates(cell) == ["2027-03-14 14:30:00"]


@pytest.mark.parametrize(
    ("clock", "expected"),
    [
        ("12:05 AM", "14 00:05:00"),
        ("12 PM", "14 12:00:00"),
        ("午後0:30", "14 12:30:00"),
        ("24:00", "15 00:00:00"),
        ("6:00:01.25", "14 06:00:01.250000"),
        ("6:00 UTC+1", "14 06:00:00+01:00"),
        ("6:00 GMT+5:30", "14 06:00:00+05:30"),
        ("6:00 -0500", "14 06:00:00-05:00"),
        ("6:00Z", "14 06:00:00+00:00"),
    ],
)
def test_clocks(clock, expected):
    assert dates(f"14 Mar 2027 {clock}") == [f"2027-03-{expected}"]


@pytest.mark.parametrize(
    "cell",
    [
        *("14 March", "March 2027", "14:30", "3/4", "46447.25", "ASAP", "2027-W09", "1405/12/10"),
        *("31.02.2027", "9999-12-31", "116/03/14", "14/03/70", "before 14.03.2027"),
        *("2027-03-14 24:30", "14.03.2027 13:00 PM", "2027-03-14 14:30 CST", "14.03.2027 14"),
    ],
)
def test_nothing_is_filled_in_or_skipped(cell):
    with refused("cell 0 must be a date"):
        dates(cell)


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["03/04/2026", "13/04/2026"], "2026-04-03"),
        (["03/04/2026", "03/13/2026"], "2026-03-04"),
        (["03.04.2026"], "2026-04-03"),
        (["03.04.2026", "03.13.2026"], "2026-03-04"),
        (["03/03/2026"], "2026-03-03"),
        (["2026-03-04", "13/04/2026"], "2026-03-04"),
        (["25/03/27", "26/03/27"], "2027-03-25"),
        (["14-Mar-27", "15-Mar-27"], "2027-03-14"),
        (["27/03/01", "27/03/02"], "2027-03-01"),
        (["01.03.27", "02.03.27"], "2027-03-01"),
    ],
)
def test_the_order_is_settled_by_all_cells(cells, first):
    assert dates(*cells)[0] == f"{first} 00:00:00"


@pytest.mark.parametrize(
    "cells", [["03/04/2026", "04/04/2026"], ["03-04-2026"], ["25/03/27"], ["27.03.01"]]
)
def test_or_it_is_asked_for(cells):
    with pytest.raises(Question, match="--date-order"):
        dates(*cells)


def test_an_order_that_is_given_holds_for_all_but_iso():
    assert dates("03/04/2026", "2026-04-03", order="dmy") == [str(datetime(2026, 4, 3))] * 2
    with refused("cell 0 is '13/04/2026', which has the day first, but the date order is mdy"):
        dates("13/04/2026", order="mdy")
    with refused("which has the month first, but cell 0 is '13/04/2026'"):
        dates("13/04/2026", "04/13/2026")


def test_offsets_on_some_rows_only():
    assert dates("2027-03-01T06:00+01:00", "2027-03-02")[1] == "2027-03-02 00:00:00+01:00"
    with refused("cell 1 has no offset from UTC, but cell 0 has one"):
        dates("2027-03-01T06:00+01:00", "2027-03-02 06:00")


def test_no_name_means_two_months():
    names = names_in_languages("months")
    assert len(dict(names)) == len(names) > 300

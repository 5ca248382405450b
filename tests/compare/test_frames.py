"""Schedules, runs and campaigns as DataFrames."""

import subprocess
import sys
from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pandas as pd
import pytest

from compare import Campaign, cross_check, plan_frames, runs_frame
from instances import Batch, InputError, Instance, Job, Portion, Schedule
from tests.dated import BOOK, JOBS, PLAN, UNITS


@pytest.mark.parametrize("zone", [None, timezone(timedelta(hours=-5))])
def test_a_plan_has_real_dates_and_missing_values(zone):
    units = replace(UNITS, origin=datetime(2027, 3, 1, tzinfo=zone))
    book = replace(BOOK, jobs=[*JOBS[:2], replace(JOBS[2], due=None)], units=units)
    batches, orders = plan_frames(book, PLAN)
    assert batches["start"][0] == datetime(2027, 3, 1, 6, 30, tzinfo=zone)
    assert list((batches["end"] - batches["start"]).dt.seconds) == [5400, 5400, 7200]
    assert (list(batches["job"]), batches["volume"].sum()) == (["00123", "1-2", "1.0"], 24.5)
    assert list(orders["late_by"]) == [timedelta(minutes=30), timedelta(0), pd.NaT]
    assert (orders["due"][2] is pd.NaT, orders["late_by"].dtype) == (True, "timedelta64[us]")
    assert (orders["cost"].sum(), orders.attrs["units"]["cost"]) == (4.2, "tonne-hours")


def test_whole_numbers_stay_exact():
    big = 10**17 + 1
    instance = Instance([Job("a", big, big, "x")], capacity=big, processing_time=1000)
    _, orders = plan_frames(instance, Schedule([Batch(big, "x", [Portion("a", big)])]))
    assert (orders["completion"][0], orders["cost"][0]) == (big + 1000, 1000 * big)
    assert (orders["due"].dtype, orders["due"][0] is pd.NA) == ("Int64", True)


def test_runs():
    comparison = cross_check(BOOK, ["tests.dated:idle", "tests.dated:late"])
    frame = runs_frame(Campaign([comparison]))
    assert (list(frame["bound"]), frame["bound"].dtype) == ([7500, pd.NA], "Int64")
    assert (frame["cost"][0], list(frame["verdict"])) == (12.5, ["proved"] * 2)
    assert frame.equals(runs_frame(comparison))
    assert runs_frame(comparison.runs)["cost"].equals(frame["cost"])
    assert list(runs_frame(comparison.runs[0])["status"]) == ["optimal"]
    with pytest.raises(InputError, match="runs"):
        runs_frame(BOOK)


def test_pandas_is_optional(monkeypatch):
    code = "import compare.cli, sys; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(InputError, match="needs pandas"):
        plan_frames(BOOK, PLAN)

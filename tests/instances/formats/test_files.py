"""Spreadsheets as people keep them. Each is the four jobs of clean.csv."""

from pathlib import Path

import pytest

from instances import Schedule, read, read_schedule, sample, write, write_schedule
from tests.instances.orders import JOBS, refused

FAULTS = Path(__file__).parents[2] / "data" / "faults"


@pytest.mark.parametrize(
    ("name", "capacity", "notice"),
    [
        ("clean.csv", 100, "capacity 100"),
        ("totals-german.csv", 100, "skipped the totals in row 6"),
        ("totals-counted.csv", 100, "skipped the totals in row 6"),
        ("subtotals.csv", 100, "skipped the totals in row 4, row 7, row 8"),
        ("capacity-beside-data.xlsx", 45, "row 2: capacity is given as 45"),
        ("settings-below.csv", 45, "row 7: capacity is given as 45"),
        ("carriage-return.xlsx", 100, "capacity 100"),
        ("float-dust.csv", 100, "rounding error"),
        ("merged-family.xlsx", 100, "capacity 100"),
        ("mixed-units.csv", 100, "converted the processing time from min to h"),
        ("units-row.csv", 100, "skipped as headings or units: row 2"),
        ("hidden-old-sheet.xlsx", 100, "skipped hidden sheets: 'Last week'"),
        ("utf16-no-mark.tsv", 100, "订单表"),
    ],
)
def test_the_file_is_read(notices, name, capacity, notice):
    instance = read(FAULTS / name, notify=notices.append)
    assert set(instance.jobs) == set(JOBS)
    assert (instance.capacity, instance.processing_time) == (capacity, 10)
    assert notice in "\n".join(notices)


def test_stale_formulas_are_refused():
    with refused("row 3, column B: release is a formula whose saved value"):
        read(FAULTS / "formulas-not-computed.xlsx")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read(None), "path must be text or a Path"),
        (lambda: read_schedule(b"a.csv"), "path must be text or a Path"),
        (lambda: write(sample(), 7), "path must be text or a Path"),
        (lambda: write_schedule(Schedule([]), None), "path must be text or a Path"),
        (lambda: write("a.csv", sample()), "instance must be of type Instance"),
        (lambda: write_schedule(sample(), "a.csv"), "schedule must be of type Schedule"),
        (lambda: read(FAULTS / "clean.csv", notify=False), "notify must be a function"),
        (lambda: read_schedule("a.csv", notify=[]), "notify must be a function"),
    ],
)
def test_wrong_types_are_named(call, message):
    with refused(message):
        call()

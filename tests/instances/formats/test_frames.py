"""A DataFrame is read by the same rules as a file."""

import pytest

from instances import read, sample
from tests.instances.formats.tables.test_books import BOOK, HEAD, ROWS, dues
from tests.instances.orders import refused

pd = pytest.importorskip("pandas")


@pytest.fixture
def frame():
    return pd.DataFrame(ROWS, columns=HEAD)


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype({"Tonnes": "float32", "Product": "category"}),
        lambda frame: frame.astype({"Tonnes": "Float32", "Deliver by": object}),
        lambda frame: frame.astype(str),
        lambda frame: frame.set_index("Order"),
        lambda frame: frame.set_index("Order").rename_axis(None),
        lambda frame: frame.iloc[:, :5].assign(Duration=pd.to_timedelta(frame[HEAD[5]], "h")),
    ],
)
def test_any_types_of_column(frame, change):
    found = read(change(frame), capacity=12.5)
    assert (found.jobs, found.units) == (BOOK.jobs, BOOK.units)


def test_missing_values_are_empty_cells(frame):
    frame["Weight"] = pd.array([2, None], dtype="Int64")
    frame.loc[0, "Deliver by"] = pd.NaT
    first, second = read(frame, capacity=12.5).jobs
    assert (first.due, first.weight, second.weight) == (None, 20, None)
    frame.loc[1, "Tonnes"] = float("nan")
    with refused("DataFrame: row 3, column C: volume is empty"):
        read(frame, capacity=12.5)


def test_bare_dates_and_time_zones(frame):
    frame["Deliver by"] = frame["Deliver by"].dt.normalize()
    for name in ("Available from", "Deliver by"):
        frame[name] = frame[name].dt.tz_localize("Asia/Tokyo")
    assert dues(read(frame, capacity=12.5)) == ["2027-03-03 00:00:00+09:00"] * 2


@pytest.mark.parametrize(
    ("release", "is_cut"),
    [
        (pd.Timestamp("2027-03-01 14:30:00.000000001"), True),
        ("1 Mar 2027 14:30:00,0000001", True),
        ("14:30:00.000000001", True),
        ("2027-03-01 14:30:00.000001000", False),
    ],
)
def test_nanoseconds_are_never_dropped_in_silence(release, is_cut):
    orders, said = pd.DataFrame({"Product": ["A"], "Tonnes": [1], "Release": [release]}), []
    read(orders, capacity=5, processing_time="1h", notify=said.append)
    assert any("finer than a microsecond from 1 time" in notice for notice in said) == is_cut


def test_a_processing_time_keeps_its_nanoseconds():
    orders = pd.DataFrame({"Product": ["A"], "Tonnes": [1], "Release": ["2 s"]})
    book = read(orders, capacity=5, processing_time=pd.Timedelta(1001, "ns"))
    assert book.units.seconds(book.processing_time) * 10**9 == 1001


def test_plain_numbers_have_no_units():
    rows = [(job.id, job.release, float(job.volume), job.family) for job in sample().jobs]
    found = read(pd.DataFrame(rows, columns=["job", "release", "volume", "family"]))
    assert (found.jobs, found.units) == (sample().jobs, None)


def test_a_question_is_answered_in_python(frame):
    with refused("read(..., ignore=['Priority'], capacity='11.4t')"):
        read(frame.assign(Priority=[1, 2]))

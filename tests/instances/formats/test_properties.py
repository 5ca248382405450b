"""Whatever the bytes, a reader gives a value or a clear error; what is written reads back."""

import json
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from instances import (
    Batch,
    InputError,
    Instance,
    Job,
    Portion,
    Schedule,
    read,
    read_schedule,
    write,
    write_schedule,
)
from instances.fields import label
from instances.formats.cells import plain_cell, safe_cell
from instances.formats.documents import result_to_document
from instances.formats.files import SUFFIXES
from tests.instances.formats.tables.test_schedules import BARE
from tests.instances.formats.tables.test_schedules import CSV as SCHEDULE_CSV
from tests.instances.formats.test_json import JSON, RUN
from tests.instances.orders import CSV, ROWS, with_sheet, workbook


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def usable(text):
    with suppress(InputError):
        return label(text, "a label")
    return "unusable"


AWKWARD = [
    *("1", "1.0", "1,0", "01", "1E+3", "1.000", "-1"),
    *("Total", "'Total", "sum", "#N/A", "#UNCALCULATED!", "=A1", "'=A1", "'", "''"),
    *('"', 'a"b', "a,b", "a;b;c;d;e;f", "a|b", "_x000D_", "_x005F_", "é", "樹脂"),
    *("release", "volume", "family", "capacity", "splitting", "objective: tardiness"),
]
labels = (st.sampled_from(AWKWARD) | st.text(max_size=8)).map(usable)
numbers = st.integers(1, 300)


@st.composite
def instances(draw):
    offset = draw(st.sampled_from([0, 10**17 + 1]))
    ids = draw(st.lists(labels, min_size=1, max_size=4, unique=True))
    jobs = [Job(id_, offset + draw(numbers), draw(numbers), draw(labels)) for id_ in ids]
    capacity, p = draw(st.just(100) | numbers), draw(st.just(10) | numbers)
    return Instance(jobs, capacity, p, draw(st.just("saved") | labels))


portions = st.builds(Portion, labels, st.integers(-(10**18), 10**18))
batches = st.builds(
    Batch, st.integers(-5, 10**20), labels, st.lists(portions, max_size=3), st.integers(0, 2)
)
schedules = st.builds(Schedule, st.lists(batches, max_size=3))

PIECES = [*'\0\n\r\t",;:[]{}-.e9#\\', "NaN", "null", "1e999", "\\ud800", "é", "\ufeff", "capacity"]
edits = st.lists(
    st.tuples(
        st.integers(0, 10_000),
        st.integers(0, 4),
        st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def edited(data, changes):
    for place, length, new in changes:
        place %= len(data) + 1
        data = data[:place] + new + data[place + length :]
    return data


def reads_or_explains(load, data, suffix):
    for reader, kind in ((read, Instance), (read_schedule, Schedule)):
        try:
            value = load(data, suffix, reader)
        except InputError as error:
            message = str(error)
        else:
            assert isinstance(value, kind)
            continue
        assert message.replace("\n", "").isprintable()
        assert len(message) < 1500


@pytest.mark.parametrize("suffix", SUFFIXES)
@seeded(40)
@given(instance=instances(), schedule=schedules)
def test_writing_then_reading_changes_nothing(tmp_path, suffix, instance, schedule):
    path = tmp_path / f"saved{suffix}"
    write(instance, path)
    assert read(path) == instance
    write_schedule(schedule, path)
    assert read_schedule(path) == schedule


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_labels_read_back(tmp_path, suffix):
    path = tmp_path / f"saved{suffix}"
    for text in AWKWARD:
        instance = Instance([Job(7, 0, 5, 7), Job(text, 0, 5, text)], name=text)
        write(instance, path)
        assert read(path) == instance


@seeded(100)
@given(st.sampled_from(AWKWARD) | st.text("'=+-@ \t1.0a"))
def test_a_safe_cell_can_be_undone(text):
    assert not safe_cell(text).lstrip().startswith(tuple("=+-@"))
    assert plain_cell(safe_cell(text)) == text


@seeded(150)
@given(data=st.binary(), suffix=st.sampled_from(SUFFIXES))
def test_any_bytes(load, data, suffix):
    reads_or_explains(load, data, suffix)


@pytest.mark.parametrize(
    ("text", "suffix"),
    [(CSV, ".csv"), (SCHEDULE_CSV, ".csv"), (JSON, ".json"), (BARE, ".json")],
    ids=["instance table", "schedule table", "instance JSON", "schedule JSON"],
)
@seeded(120)
@given(changes=edits)
def test_damaged_text(load, text, suffix, changes):
    reads_or_explains(load, edited(text.encode(), changes), suffix)


@seeded(30)
@given(changes=edits)
def test_damaged_workbooks(load, changes):
    clean = workbook(ROWS)
    reads_or_explains(load, edited(clean, changes), ".xlsx")
    reads_or_explains(load, with_sheet(clean, lambda xml: edited(xml, changes) + b" "), ".xlsx")


@seeded(150)
@given(data=st.data(), value=values)
def test_any_value_anywhere_in_a_document(load, data, value):
    document = data.draw(
        st.sampled_from([JSON, json.dumps(result_to_document(RUN))]).map(json.loads)
    )
    node = document
    while True:
        key = data.draw(st.sampled_from(list(node if isinstance(node, dict) else range(len(node)))))
        if not isinstance(node[key], dict | list) or data.draw(st.booleans()):
            break
        node = node[key]
    node[key] = value
    reads_or_explains(load, json.dumps(document), ".json")

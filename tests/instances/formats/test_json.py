import json
from dataclasses import fields, replace

import numpy as np
import pytest

from instances import Batch, Portion, Result, Schedule, Status, Stop
from instances.formats.documents import (
    instance_to_document,
    result_to_document,
    schedule_from_document,
)
from tests.instances.orders import ORDERS, refused

JSON = """{"format": 1, "name": "orders", "capacity": 100, "processing_time": 10, "jobs": [
 {"id": "A", "release": 2, "volume": 50, "family": "1"},
 {"id": "B", "release": 1600, "volume": 36, "family": "2"},
 {"id": "C", "release": 0, "volume": 48, "family": "1"}]}"""

RUN = Result(
    instance="orders",
    solver="mine",
    status=Status.FEASIBLE,
    stop=Stop.TIME_LIMIT,
    objective=10**30,
    bound=7,
    seconds=0.1,
    nodes=3,
    schedule=Schedule([Batch(2, "1", [Portion("A", 50)])]),
    claimed=8,
    violations=("late",),
    message="hello",
    measures={"depth": np.int64(4), "share": 0.3, "ratio": float("inf")},
    trace=((0.05, None, 7),),
)


def test_the_instance_format():
    assert instance_to_document(ORDERS) == json.loads(JSON)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"format": 1, "name": "orders", ', ""),
        ('"orders"', "null"),
        ('"family": "1"', '"family": 1'),
        ('"family": "2"', '"family": 2.0'),
        ("36", "36.0"),
        ("36", '"36,0"'),
        ("1600", "1.6e3"),
        (": 2,", ": 0.2e1,"),
        (": 0,", ": 0e999999999,"),
        ("processing_time", "processingTime"),
        ('"release"', '"Rel.time"'),
        ('"id"', '"job"'),
    ],
)
def test_harmless_forms_read_as_the_clean_file(load, notices, old, new):
    assert old in JSON
    assert load(JSON.replace(old, new).encode("utf-16"), ".JSON") == ORDERS
    assert not notices


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("36", "0", "job 'B': volume must be at least 1, not 0"),
        ("1600", "-1", "job 'B': release must be at least 0, not -1"),
        ("36", "36.5", "job 'B': volume must be a whole number, not 36.5; for dates and decimals"),
        ("36", "36.00000000000000000001", "job 'B': volume must be a whole number"),
        ("36", "NaN", "job 'B': volume must be a whole number, not nan"),
        ("36", "true", "job 'B': volume must be a whole number, not True"),
        ("36", "null", "job 'B': volume must be a whole number, not None"),
        ("36", "1e400", "job 'B': volume is too large"),
        pytest.param("36", "9" * 5000, "job 'B': volume is too large", id="5000 digits"),
        ("36", "1e" + "9" * 30, "exponent is out of range"),
        ("1600", str(10**17 + 1), "the numbers are too large"),
        ("1600", '"2024-01-05T08:00"', "job 'B': release must be a whole number"),
        ('"B"', '"A"', "duplicate job id 'A'"),
        ('"B"', r'"\ud800"', r"entry 2 of jobs: id holds the unprintable character '\ud800'"),
        ("36", '36, "volume": 37', "duplicate key 'volume' in job 'B'"),
        ("36", '36, "Volume": 37', "'volume' and 'Volume' both give the volume"),
        ("36", '36, "setup": 2', "entry 2 of jobs: the key 'setup' would change the problem"),
        ("48", '48, "processing_time": 2', "or use --no-splitting"),
        ('"volume": 36, ', "", "entry 2 of jobs has no 'volume'"),
        ("processing_time", "procesing_time", "did you mean 'processing_time'?"),
        ('"capacity": 100, ', "", "the instance has no 'capacity'"),
        ('"format": 1', '"format": 4', "format 4 is unknown"),
        ('"format": 1', '"Format": 4', "format 4 is unknown"),
        ("[", "[7, ", "entry 1 of jobs must be an object"),
        ("]", ",]", "not valid JSON at line 4"),
        (JSON[JSON.index("[") : -1], "[]", "no jobs"),
        (JSON[JSON.index("[") : -1], "{}", "jobs must be a list"),
        (JSON, "[]", "the instance must be an object with jobs"),
    ],
)
def test_bad_documents_are_refused(load, old, new, message):
    with refused(message):
        load(JSON.replace(old, new), ".json")


def test_jobs_without_ids_are_numbered(load):
    assert [job.id for job in load(JSON.replace('"id"', '"note"'), ".json").jobs] == ["1", "2", "3"]


def test_unknown_keys_and_replaced_values_are_reported(load, notices):
    text = JSON.replace("36", '36, "customer": "Acme"').replace('"capacity": 100,', "")
    instance = load(text, ".json", capacity=60, processing_time=7)
    assert instance == replace(ORDERS, capacity=60, processing_time=7)
    assert notices == ["ignored keys: 'customer'", "processing time 7 replaces the file's 10"]


def test_a_run_keeps_every_field_in_strict_json():
    document = json.loads(json.dumps(result_to_document(RUN), allow_nan=False))
    assert set(document) == {"format", *(field.name for field in fields(Result))}
    assert (document["status"], document["stop"]) == ("feasible", "time-limit")
    assert document["objective"] == 10**30
    assert document["measures"] == {"depth": 4, "share": 0.3, "ratio": "inf"}
    assert document["trace"] == [[0.05, None, 7]]
    assert schedule_from_document(document) == RUN.schedule

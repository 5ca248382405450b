"""Certificates as files. What they claim is tested with the verifier."""

import json

import pytest

from instances import (
    Batch,
    Certificate,
    InputError,
    Portion,
    Schedule,
    read_certificate,
    read_schedule,
    write_certificate,
)

SCHEDULE = Schedule([Batch(0, "süß", [Portion("a", 60)])])
TEXT = '{"format":1,"bound":600,"schedule":{"batches":[]},"hints":[]}'


@pytest.mark.parametrize("hints", [None, [], "junk", [{"jobs": [0], "steps": [{"until": None}]}]])
def test_a_certificate_comes_back_as_it_was_written(tmp_path, hints):
    path, certificate = tmp_path / "proof.json", Certificate(10**40, SCHEDULE, hints)
    write_certificate(certificate, path)
    assert read_certificate(path) == certificate
    assert read_schedule(path) == SCHEDULE
    assert list(json.loads(path.read_text())) == ["format", "bound", "schedule", "hints"]


def test_hints_that_are_no_json_leave_the_old_file_alone(tmp_path):
    (path := tmp_path / "proof.json").write_text(TEXT)
    with pytest.raises(InputError, match="plain JSON"):
        write_certificate(Certificate(1, SCHEDULE, {1, 2}), path)
    assert path.read_text() == TEXT


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[]}", "[", "not valid JSON"),
        ("600", "true", "bound must be a whole number"),
        ("600", "NaN", "bound must be a whole number"),
        ("600", "600.5", "bound must be a whole number"),
        ("600", '"600"', "bound must be a whole number"),
        ("600", "-1", "bound must be at least 0"),
        ("600", "1e999999999", "bound is too large"),
        pytest.param("600", "9" * 100_000, "bound is too large", id="digits"),
        ("600", '600,"bound":1', "duplicate key"),
        ('"bound":600,', "", "has no 'bound'"),
        ('{"batches":[]}', "null", "the schedule must be an object"),
        (":1,", ":7,", "format 7 is unknown"),
        pytest.param('"hints":', '"hints":' + "[" * 100_000, "nested too deeply", id="nesting"),
        pytest.param('"hints":', '"hints":' + "{" * 3_000_000, "too large", id="objects"),
        pytest.param('"hints":', '"hints":' + ":" * 6_000_000, "5,300,000 keys", id="keys"),
        pytest.param('"hints":', '"hints":[' + "1.5," * 200_000, "fraction", id="fractions"),
    ],
)
def test_a_damaged_certificate_is_refused_with_the_cause(tmp_path, old, new, message):
    (path := tmp_path / "proof.json").write_text(TEXT.replace(old, new))
    with pytest.raises(InputError, match=message):
        read_certificate(path)

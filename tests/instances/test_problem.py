import copy
import pickle
import sqlite3
import subprocess
import sys
from dataclasses import FrozenInstanceError
from decimal import Decimal

import numpy as np
import pytest

from instances import (
    Batch,
    Control,
    InputError,
    Instance,
    InvalidSchedule,
    Job,
    Portion,
    Result,
    Schedule,
    Status,
    Stop,
    sample,
)
from tests.cases import make
from tests.instances.orders import refused

JOB = Job("a", 0, 1, "x")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (("a", -1, 5, 1), "job 'a': release must be at least 0, not -1"),
        (("a", 0, 0, 1), "job 'a': volume must be at least 1, not 0"),
        (("a", 0, 2.5, 1), "job 'a': volume must be a whole number, not 2.5; use a finer unit"),
        (("a", 0, True, 1), "volume must be a whole number, not True"),
        (("a", 0, "5", 1), "volume must be a whole number, not '5'"),
        (("a", float("nan"), 5, 1), "release must be a whole number, not nan"),
        (("a", float("inf"), 5, 1), "release must be a whole number, not inf"),
        (("a", 1e17, 5, 1), "release is too large to be exact as a float"),
        (("a", 10**18 + 1, 5, 1), "release is too large"),
        (("a", Decimal("1e999999999"), 5, 1), "release is too large"),
        (("a", Decimal("1e-999999999"), 5, 1), "release must be a whole number"),
        (("a", [10**5000], 5, 1), "release must be a whole number, not a very long number"),
        ((10**5000, 0, 5, 1), "id is too long"),
        (("a" * 501, 0, 5, 1), "id has 501 characters; the limit is 500"),
        ((" \u200b", 0, 5, 1), "id is empty"),
        (("a", 0, 5, None), "job 'a': family must be text or a number, not None"),
        (("a", 0, 5, float("nan")), "family must be text or a number, not nan"),
        (("a\0", 0, 5, 1), r"unprintable character '\x00'"),
        (("\x1b[31ma", 0, 5, 1), r"unprintable character '\x1b'"),
        (("a", 0, 5, "\ud800"), r"unprintable character '\ud800'"),
        (("a", 0, 5, "\uffff"), r"unprintable character '\uffff'"),
    ],
)
def test_bad_jobs_are_refused(fields, message):
    with refused(message):
        Job(*fields)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Instance([]), "no jobs"),
        (lambda: Instance(None), "jobs must be a list"),
        (lambda: Instance([JOB, (0, 1, 1)]), "entry 2 of jobs is (0, 1, 1), not a Job"),
        (lambda: Instance([JOB, JOB]), "duplicate job id 'a'"),
        (lambda: Instance([JOB] * 100_001), "100,001 jobs; the limit is 100,000"),
        (lambda: Instance([JOB], capacity=0), "capacity must be at least 1"),
        (lambda: Instance([JOB], processing_time=0), "processing_time must be at least 1"),
        (lambda: make((0, 10**9, 1)), "job '1': volume 1000000000 is too large for capacity 100"),
        (lambda: make((0, 51, 1), (10**17 + 1, 7, 1)), "job '2' has release 100000000000000001"),
        (lambda: Schedule([(0, "x", [])]), "not a Batch"),
        (lambda: Batch(0, "x", [("a", 1)]), "not a Portion"),
    ],
)
def test_bad_instances_and_schedules_are_refused(build, message):
    with refused(message):
        build()


def test_large_units_and_late_starts_are_not_large_numbers():
    rows = [(10**17 + job.release * 10**9, job.volume * 10**12, 1) for job in sample().jobs]
    assert len(make(*rows, capacity=10**14, processing_time=10**10).jobs) == 12


def test_numbers_of_any_type_become_plain():
    job = Job(np.int64(7), np.float64(2), Decimal("50.0"), np.str_("x"))
    assert repr(job) == "Job(id='7', release=2, volume=50, family='x')"
    assert Job(1.5, 0, 1, 2.0) == Job("1.5", 0, 1, "2")


def test_labels_that_look_equal_are_equal():
    spellings = ["Crème A", " Cre\u0300me\xa0A", "Crème\r\nA\u200b", "\u200eCrème  A"]
    assert make(*[(0, 1, family) for family in spellings]).families == ("Crème A",)
    assert make((0, 1, "01"), (0, 1, "\uff10\uff11")).families == ("01",)


def test_the_types_are_immutable_and_survive_pickling():
    schedule = Schedule([Batch(0, "x", [Portion("a", 1)])])
    result = Result(
        instance="i", solver="s", status=Status.FEASIBLE, stop=Stop.DONE, measures={"depth": 3}
    )
    for value, field in ((Instance([JOB]), "jobs"), (schedule, "batches"), (result, "bound")):
        with pytest.raises(FrozenInstanceError):
            setattr(value, field, ())
        assert len({value, copy.deepcopy(value), pickle.loads(pickle.dumps(value))}) == 1
    with pytest.raises(TypeError):
        copy.copy(result).measures["depth"] = 4
    assert pickle.loads(pickle.dumps(InvalidSchedule(["a", "b"]))).violations == ("a", "b")


@pytest.mark.parametrize(
    ("objective", "bound", "gap"), [(8, 6, 0.25), (8, None, None), (0, 0, 0), (0, None, None)]
)
def test_gap(objective, bound, gap):
    run = {"instance": "i", "solver": "s", "status": Status.FEASIBLE, "stop": Stop.DONE}
    assert Result(**run, objective=objective, bound=bound).gap == gap


def test_messages_are_safe_to_store_and_print():
    raw, safe = "a\0\x1b[2J\udcff\nb", "a\\x00\\x1b[2J\\udcff\nb"
    result = Result(instance="i", solver="s", status=Status.ERROR, stop=Stop.CRASH, message=raw)
    database = sqlite3.connect(":memory:")
    assert database.execute("select ?", [result.message]).fetchone() == (safe,)
    database.close()
    assert str(InputError(raw)) == safe


def test_control_says_when_to_stop():
    assert Control().due() is None
    assert (Control(time_limit=0).due(), Control(time_limit=0).remaining()) == (Stop.TIME_LIMIT, 0)
    assert Control(time_limit=0, interrupted=True).due() is Stop.INTERRUPTED


def test_plain_files_load_no_heavy_library(tmp_path):
    script = (
        "import sys, instances as i; i.write(i.sample(), sys.argv[1]); i.read(sys.argv[1]);"
        "print({'numpy', 'openpyxl', 'charset_normalizer'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, tmp_path / "sample.csv"]
    assert subprocess.check_output(command, text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("given", "kept"),
    [("A-17", "A-17"), ("A 17", "A 17"), ("A  17", "A 17"), (" A", "A"), ("A\t1\n", "A 1")],
)
def test_a_schedule_spells_a_name_as_an_instance_does(given, kept):
    assert Portion(given, 1).job == Batch(0, given, []).family == Job(given, 0, 1, 1).id == kept

"""A program's answer among its log, in any encoding and however the pipe cuts it up."""

import json

import pytest

from compare.solvers.failures import Crash
from compare.solvers.programs.answer import Answer
from compare.solvers.programs.json_stream import objects_in
from instances import Control

SCHEDULE = {"batches": [{"start": 0, "family": "çay }", "portions": [{"job": "1", "volume": 1}]}]}
RUN = {"status": "optimal", "bound": 10, "schedule": SCHEDULE}
LOGS = [
    *('{"level": "debug", "bound": 99, "status": "error"}', '{"status": "busy", "nodes": 5}'),
    *('{"bound": "lagrangian", "stop": false}', 'a part is {"status": "infeasible"}'),
    *("{threads=1} starting", "{", "}", "{'a': 1}", '{"open": [', '{"never closed', "{}"),
    *('{"level": "info", "message": "done"}', '{"status": "finished"}', '{"batches": 7}'),
    *('rejected: {"status": "infeasible"', 'guess {"bound": 99}', "\x1b[32mgrün\x1b[0m", "[1, 2]"),
]


def read(data, size, labels=("çay }",)):
    bounds = []
    answer = Answer(Control(on_bound=bounds.append))
    for found in objects_in((data[k : k + size] for k in range(0, len(data), size)), labels):
        answer.take(found)
    return answer.claim(), bounds


def assert_counts(data):
    for size in (1, 7, 2**16):
        claim, bounds = read(data, size)
        assert (claim.status, claim.bound, bounds) == ("optimal", 10, [10])
        assert claim.schedule.batches[0].family == "çay }"


@pytest.mark.parametrize("log", LOGS)
@pytest.mark.parametrize("indent", [None, 2])
def test_no_log_hides_the_answer(log, indent):
    answer = json.dumps(RUN, indent=indent)
    for text in (f"{log}\n{answer}", f"{answer}\n{log}", f"{log}\n{answer}\n{log}\n"):
        assert_counts(text.encode())


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252", "cp850"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_no_encoding_or_line_ending_does(encoding, ending):
    answer = json.dumps(RUN, indent=1, ensure_ascii=False)
    for text in (answer, f"größe\n{answer}\nfertig\n"):
        assert_counts(text.replace("\n", ending).encode(encoding))


@pytest.mark.parametrize("lead", [b"50%...", b"\0\0\xff\x81\n", b"log\n\xef\xbb\xbf", b"\x1b[2K"])
def test_nor_does_what_stands_before_it(lead):
    assert_counts(lead + json.dumps(RUN).encode() + b" done")


def test_a_long_answer_on_many_lines_counts():
    run = RUN | {"schedule": {"batches": SCHEDULE["batches"] * 2000}}
    claim, _ = read(f"{json.dumps(run, indent=2)}\nbye".encode(), 4096)
    assert len(claim.schedule.batches) == 2000


def test_figures_after_the_answer_add_to_it():
    claim, _ = read(f'{json.dumps(RUN)}\n{{"nodes": 4}}'.encode(), 99)
    assert (claim.status, claim.nodes) == ("optimal", 4)


def test_an_answer_that_is_cut_off_is_no_answer():
    with pytest.raises(Crash, match="is not JSON"):
        read(json.dumps(RUN).encode()[:-1], 99)

"""Programs as solvers."""

import sys
from pathlib import Path

import pytest

from compare import Verdict, cross_check, solve
from instances import Status, Stop
from tests.compare.support import PAIR, gone, own, wait_until

PRELUDE = """
import json, os, sys, time
instance = json.load(open(sys.argv[1]) if sys.argv[1:] else sys.stdin)
parts = [{"job": job["id"], "volume": job["volume"]} for job in instance["jobs"]]
schedule = {"batches": [{"start": 0, "family": "1", "portions": parts}]}
def write(indent=None, **run): print(json.dumps(run, indent=indent), flush=True)
"""


@pytest.fixture
def program(tmp_path):
    def write(code, arguments=""):
        path = tmp_path / "my solver.py"
        path.write_text(PRELUDE + code)
        return f'exec:"{sys.executable}" "{path}" {arguments}'

    return write


@pytest.mark.parametrize("arguments", ["", "{instance}"])
def test_a_program_reads_an_instance_and_writes_a_run(program, arguments):
    code = (
        "print('a log line')\n"
        "write(2, status='optimal', schedule=schedule, bound=200.0, message='}',"
        " nodes=int(float(os.environ['REACTORBENCH_TIME_LIMIT'])))"
    )
    result = solve(PAIR, program(code, arguments), time_limit=45)
    assert (result.status, result.objective, result.nodes) == (Status.OPTIMAL, 200, 45)


def test_a_program_gets_its_warm_start_and_the_time_that_is_left(program):
    code = (
        "start = json.load(open(os.environ['REACTORBENCH_WARM_START']))\n"
        "write(schedule=start, message=os.environ['REACTORBENCH_TIME_LIMIT'])"
    )
    result = solve(PAIR, program(code), warm_start=own("backdating"), time_limit=45)
    assert result.objective == 300
    assert float(result.message) <= 45 - 0.05  # what the first solver left


def test_a_program_killed_at_its_limit_keeps_what_it_wrote_and_leaves_nothing(program, tmp_path):
    note = tmp_path / "note"
    code = (
        f"open({str(note)!r}, 'w').write(f'{{os.getpid()}} {{sys.argv[1]}}')\n"
        "write(schedule=schedule); write(bound=150); time.sleep(100)"
    )
    result = solve(PAIR, program(code, "{instance}"), time_limit=1)
    assert (result.stop, result.objective, result.bound) == (Stop.TIME_LIMIT, 200, 150)
    pid, instance_file = note.read_text().split(" ", 1)
    wait_until(lambda: gone(pid))
    assert not Path(instance_file).exists()


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("sys.exit('out of licences')", "exited with code 1"),
        ("print('hello')", "wrote no JSON"),
        ("print('{\"status\": ')", "is not JSON"),
        ("write(status='superb')", "'superb'"),
    ],
)
def test_a_failing_program_is_an_error_with_its_cause(program, code, words):
    result = solve(PAIR, program(code))
    assert (result.status, result.stop) == (Status.ERROR, Stop.CRASH)
    assert words in result.message


@pytest.mark.parametrize(
    "code",
    [
        "write(status='infeasible')",
        "write(bound=301)",
        "write(schedule={'batches': [{'start': 0}]})",
        "parts.pop(); write(schedule=schedule)",
    ],
)
def test_a_lying_program_is_contradicted(program, code):
    assert cross_check(PAIR, [program(code), own("simple")]).verdict is Verdict.CONTRADICTION

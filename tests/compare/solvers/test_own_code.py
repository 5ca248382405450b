"""A user's code as it is today: edits, pools of processes, and which solvers are one engine."""

import os
import py_compile
import sqlite3
import sys
from contextlib import closing
from functools import partial

import pytest

from bnb.thesis.solvers import heuristic
from compare import Verdict, cross_check, load, run_campaign, solve
from compare.solvers.engines import origin_of_function
from instances import Claim, Status
from tests.compare.support import PAIR, Recorder, posix_only

SAYS = """
from instances import Claim
def solve(instance, control):
    {}
    return Claim(status="no-solution", nodes=N)
"""
PRINTS = "import json, near; print(json.dumps({'nodes': near.N}))"
PROVES = """
from instances import *
def solve(instance, control, unused=0):
    batch = Batch(0, "1", [Portion(job.id, job.volume) for job in instance.jobs])
    return Claim(status="optimal", schedule=Schedule([batch]), bound=200)
"""
PYTHON = f'exec:"{sys.executable}"'


def importing():
    def solve(instance, control):
        from lib import pack

        return Claim(status="no-solution", nodes=pack.N)

    return solve


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


@pytest.mark.parametrize(
    ("solver", "files"),
    [
        ("lib/mine.py:solve", {"lib/mine.py": "from near import N\n" + SAYS.format("pass")}),
        ("mine:solve", {"mine.py": SAYS.format("from lib.pack import N")}),
        (f"{PYTHON} lib/run.py", {"lib/run.py": PRINTS}),
        (importing(), {}),
    ],
)
def test_an_edit_at_any_depth_runs_the_new_code_and_a_resume_warns(write, tmp_path, solver, files):
    write(
        files | {"lib/near.py": "from pack import N", "lib/pack/__init__.py": "from .far import N"}
    )
    write({"lib/pack/far.py": "N = 1", "near.py": "N = 'of another folder'"})
    far, progress = tmp_path / "lib/pack/far.py", Recorder()
    py_compile.compile(far)
    for _ in range(2):
        run_campaign([PAIR], solver, out="out", progress=progress)
    assert progress.notices == []

    then = far.stat()
    far.write_text("N = 2")  # of the same size and time, which deceives Python's own cache
    os.utime(far, ns=(then.st_atime_ns, then.st_mtime_ns))
    run_campaign([PAIR], solver, out="out", progress=progress)
    assert "imports of" in progress.notices[0]
    assert solve(PAIR, solver).nodes == 2


def test_a_module_whose_name_is_computed_is_reloaded_too(write):
    write({"mine.py": SAYS.format("N = __import__('plug' + 'in').N")})
    for nodes in (1, 2):
        write({"plugin.py": f"N = {nodes}"})
        assert solve(PAIR, "mine:solve").nodes == nodes


@posix_only
def test_a_resume_warns_of_a_script_that_a_script_calls(write):
    write({"run.sh": 'sh "$PWD/inner.sh"'})
    progress = Recorder()
    for nodes in (1, 2):
        write({"inner.sh": f"echo '{{\"nodes\": {nodes}}}'"})
        run_campaign([PAIR], "exec:sh run.sh", out="out", progress=progress)
    assert len(progress.notices) == 1


POOLS = """
import concurrent.futures, multiprocessing
from instances import Claim
def start(n): global base; base = n
def part(control): return base + control.threads
def solve(instance, control, method="spawn"):
    multiprocessing.set_start_method(method)
    with multiprocessing.Pool(1, start, [10]) as pool:
        nodes = pool.apply(part, [control])
    with concurrent.futures.ProcessPoolExecutor(1, initializer=start, initargs=[20]) as pool:
        return Claim(status="no-solution", nodes=nodes + pool.submit(part, control).result())
"""


@posix_only
@pytest.mark.parametrize("file", ["lib/mine.py", "milp.py"])
def test_a_solver_may_use_pools_of_every_kind(write, file):
    write({file: POOLS})
    for method in ("spawn", "fork", "forkserver"):
        run = solve(PAIR, f"{file}:solve", method=method, time_limit=20)
        assert (run.nodes, run.message) == (32, None)


def test_namesakes_are_two_engines_in_one_campaign_or_in_two(write):
    write({"a/solver.py": PROVES, "b/solver.py": PROVES + "# another"})
    both, progress = ["a/solver.py:solve", "b/solver.py:solve"], Recorder()
    assert cross_check(PAIR, both).verdict is Verdict.CONFIRMED
    for solvers in (both[:1], both[1:], both[::-1]):
        run_campaign([PAIR], solvers, out="out", progress=progress)
    assert (load("out").comparisons[0].verdict, progress.notices) == (Verdict.CONFIRMED, [])

    # As an earlier release stored them.
    with closing(sqlite3.connect("out/campaign.sqlite")) as store, store:
        store.execute(
            "UPDATE entries SET document = json_set(document, '$.engine', 'solver:solve')"
        )
    resumed = run_campaign([PAIR], both, out="out", progress=progress)
    assert progress.plan == (2, 2)
    assert resumed.comparisons[0].verdict is load("out").comparisons[0].verdict is Verdict.CONFIRMED

    write(dict.fromkeys(("a/solver.py", "b/solver.py"), PROVES + "solve.engine = 'highs'"))
    assert (
        run_campaign([PAIR], both, out="out", progress=progress).comparisons[0].verdict == "proved"
    )
    assert {run.engine for run in load("out").runs} == {"HiGHS"}


def test_one_function_is_one_engine_under_any_name(write):
    write({"mine.py": PROVES + "alias = solve", "other.py": "from mine import solve"})
    names = ["mine:solve", "mine.py:alias", "other:solve", "./mine.py:solve[unused=1]"]
    assert cross_check(PAIR, names).verdict is Verdict.PROVED
    for name in names:
        run_campaign([PAIR], name, out="out")
    assert load("out").comparisons[0].verdict is Verdict.PROVED


def test_a_built_in_solver_under_another_name_keeps_its_engine():
    assert origin_of_function(partial(heuristic), {}, False).name == "own"


def test_programs_are_told_apart_by_their_scripts_and_not_by_their_settings(write):
    write({"a/run.py": "print('{}')", "b/run.py": "print('{}')", "fast.toml": ""})
    commands = [f"{PYTHON} {words}" for words in ("a/run.py", "b/run.py", "-m a.run fast.toml")]
    first, second, third = (run.engine for run in cross_check(PAIR, commands).runs)
    assert first == third != second


@posix_only
def test_a_path_may_hold_any_punctuation(write):
    folders = ["a,b", "it's [new], c: d", "x.py:y]"]
    write({f"{folder}/my solver,1.0.py": PROVES for folder in folders})
    names = [f"{folder}/my solver,1.0.py:solve[unused=1]" for folder in folders]
    write({"a,b/run[1]": "print('{}')"})
    names += ['"a,b/my solver,1.0.py":solve', f"{PYTHON} a,b/run[1]"]
    runs = cross_check(PAIR, ",".join(names)).runs
    assert [run.solver for run in runs] == names
    assert [run.status for run in runs] == [Status.OPTIMAL] * 4 + [Status.NO_SOLUTION]

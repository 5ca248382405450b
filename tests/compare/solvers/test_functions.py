"""Functions that have no file of their own as solvers."""

import os
import random
import subprocess
import sys
import threading
from functools import partial
from types import ModuleType

import pytest

from compare import cross_check, load, run_campaign, solve
from compare.solvers.functions import checksum
from instances import InputError
from tests.compare.support import PAIR, Recorder, own
from tests.compare.toy_solvers import introspective, one_at_a_time, simple


def delayed(delay):
    return lambda instance, control: one_at_a_time(instance, delay)


def test_every_kind_of_callable_runs_under_a_name_of_its_own():
    class Planner:
        def __call__(self, instance, control):
            return one_at_a_time(instance, 4)

    runs = cross_check(
        PAIR, [own("simple"), simple, partial(simple, delay=1), delayed(2), delayed(3), Planner()]
    ).runs
    # Each of the 20 units waits as much longer.
    assert {run.solver: run.objective for run in runs[1:]} == {
        "simple": 300,
        "simple(delay=1)": 320,
        "<lambda>": 340,
        "<lambda> (2)": 360,
        "Planner": 380,
    }
    engines = [run.engine for run in runs]
    assert [engines.index(engine) for engine in engines] == [0, 0, 0, 3, 3, 5]


def test_a_function_runs_in_a_worker_and_takes_options_and_a_warm_start():
    measures = solve(PAIR, introspective, warm_start=delayed(2)).measures
    assert (measures["pid"] != os.getpid(), measures["warm"]) == (True, 340)
    assert solve(PAIR, simple, delay=5).objective == 400


def test_a_redefined_function_runs_afresh_and_the_store_keeps_both(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "cell", cell := ModuleType("cell"))
    cell.plan, progress = one_at_a_time, Recorder()
    exec("def solve(i, c): return plan(i, delay())", vars(cell))
    for delay, plan, objective in ((0, (1, 0), 300), (0, (1, 1), 300), (5, (1, 0), 400)):
        exec(f"def delay(): return {delay}", vars(cell))
        (run,) = run_campaign([PAIR], cell.solve, out=tmp_path, progress=progress).runs
        assert (progress.plan, run.objective) == (plan, objective)
    (warning,) = progress.notices
    assert "other code or data" in warning
    stored = [(run.solver, run.engine) for run in load(tmp_path).runs]
    assert stored == [("solve", "cell:solve"), ("solve (2)", "cell:solve")]


SCRIPT = """
import dataclasses, multiprocessing
from compare import Limits, Progress, run_campaign
from instances import Claim, sample

@dataclasses.dataclass
class Path:
    length: int

def start(n): global base; base = n
def part(path): return Path(base + path.length + ("a" in {"a", "b", "c", "d"}))
def mine(instance, control):
    with multiprocessing.get_context("spawn").Pool(1, start, [10]) as pool:
        return Claim(status="no-solution", nodes=pool.apply(part, [Path(5)]).length)

class Shown(Progress):
    def planned(self, total, stored): print(stored, end=" ")

campaign = run_campaign([sample()], mine, Limits(time_limit=20), out="out", progress=Shown())
print(campaign.runs[0].nodes)
"""


def test_a_function_of_a_script_may_use_a_pool_and_resumes_in_another_process(tmp_path):
    for stored in (0, 1):
        (script := tmp_path / f"script{stored}.py").write_text("\n" * stored + SCRIPT)
        done = subprocess.run(
            [sys.executable, script], cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.stdout, done.stderr) == (f"{stored} 16\n", "")


def test_a_checksum_depends_on_code_and_data_and_not_on_chance():
    import numba  # not above, since the workers import this module

    def made(step):
        kernel, shuffle = numba.njit(lambda x: x + step), random.shuffle
        random.random()
        return checksum(lambda instance, control: shuffle([kernel(0)]))

    assert made(1) == made(1) != made(2)


def test_a_function_that_cannot_travel_is_refused_with_the_cause():
    lock = threading.Lock()
    with pytest.raises(InputError, match=r"cannot be sent to a worker.*lock"):
        solve(PAIR, lambda instance, control: lock)

"""Real processes that hang, crash, eat memory and lie."""

import os
import signal
import subprocess
import sys

import psutil
import pytest

from compare import Limits, cross_check, run_campaign, solve
from instances import InputError, Status, Stop, check, generate, sample
from tests.compare.support import PAIR, by_file, gone, own, posix_only, started, wait_until
from tests.compare.toy_solvers import one_at_a_time

MIB = 2**20


@posix_only
def test_a_hang_is_killed_with_its_children_and_keeps_what_it_streamed(tmp_path):
    pids = tmp_path / "pids"
    result = solve(PAIR, own("hanging"), time_limit=0.5, pids=str(pids))
    assert (result.status, result.stop) == (Status.FEASIBLE, Stop.TIME_LIMIT)
    assert (check(PAIR, result.schedule), result.objective, result.bound) == (300, 300, 17)
    wait_until(lambda: all(map(gone, pids.read_text().split())))


@posix_only
def test_each_failure_is_one_row_with_its_cause_and_the_campaign_goes_on():
    causes = {
        "segfaulting": "SIGSEGV",
        "raising": "ZeroDivisionError: division by zero (toy_solvers.py, line",
        "exiting": "exited with code 3. Its last output was: giving up",
        "garbling": "garbled",
        "forgetful": "returned NoneType",
    }
    *failures, last = cross_check(PAIR, [*map(own, causes), own("simple")]).runs
    for run, cause in zip(failures, causes.values(), strict=True):
        assert (run.status, run.stop) == (Status.ERROR, Stop.CRASH)
        assert cause in run.message
    assert failures[0].objective == 300  # streamed just before the fault
    assert last.status is Status.FEASIBLE


@pytest.mark.parametrize(("solver", "objective"), [("greedy", 300), ("greedy_child", None)])
def test_memory_is_limited_from_outside(solver, objective):
    result = solve(PAIR, own(solver), memory_limit=200 * MIB)
    assert (result.stop, result.objective) == (Stop.MEMORY_LIMIT, objective)
    assert "over its memory limit of 200 MiB" in result.message


def test_a_run_is_not_charged_for_the_memory_that_earlier_runs_left():
    campaign = run_campaign([PAIR], own("leaking"), Limits(memory_limit=160 * MIB), seeds=3)
    assert [run.stop for run in campaign.runs] == [Stop.DONE] * 3


@posix_only
def test_the_memory_is_the_workers_and_not_that_of_a_launcher(tmp_path, monkeypatch):
    launcher = tmp_path / "python"  # as in a virtual environment on Windows
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    monkeypatch.chdir(tmp_path)  # where no worker is waiting
    campaign = run_campaign([PAIR], by_file("leaking"), Limits(memory_limit=160 * MIB), seeds=3)
    assert [run.stop for run in campaign.runs] == [Stop.DONE] * 3
    assert solve(PAIR, by_file("simple"), memory_limit=8 * MIB).stop is Stop.MEMORY_LIMIT


def test_a_run_is_not_charged_for_the_memory_that_compiling_left(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import pathlib, instances\n"
        "cache, hoard = pathlib.Path(__file__).with_suffix('.cache'), []\n"
        "def prepare(announce):\n"
        "    if not cache.exists():\n"
        "        announce('compiling'); hoard.append(b'x' * 150_000_000); cache.touch()\n"
        "def solve(instance, control): return instances.Claim(status='no-solution')\n"
    )
    assert solve(PAIR, f"{tmp_path / 'mine.py'}:solve", memory_limit=100 * MIB).stop is Stop.DONE


@pytest.mark.parametrize("solver", ["forged", "fractional", "invalid"])
def test_no_bad_schedule_gets_past_the_checker(solver):
    result = solve(PAIR, own(solver))
    assert (result.status, result.schedule) == (Status.ERROR, None)
    assert result.violations


def test_a_solver_cannot_turn_back_the_clock():
    assert solve(PAIR, own("backdating")).seconds >= 0.05


def test_what_a_solver_prints_or_reads_cannot_disturb_the_protocol():
    assert solve(PAIR, own("noisy")).objective == 300


def test_a_flood_of_large_incumbents_is_thinned_and_the_last_arrives():
    (instance,) = generate("J5000/F8/M/L", 1)
    result = solve(instance, own("flooding"))
    assert (result.stop, result.bound) == (Stop.DONE, 19_999)
    assert result.objective == check(instance, one_at_a_time(instance))


def test_workers_are_reused_between_calls():
    first, second = (solve(PAIR, own("introspective")).measures["pid"] for _ in range(2))
    assert first == second != os.getpid()


def test_a_worker_that_died_while_idle_is_replaced():
    pid = int(solve(PAIR, own("introspective")).measures["pid"])
    os.kill(pid, signal.SIGTERM)
    wait_until(lambda: gone(pid) and len(psutil.Process(pid).threads()) <= 1)
    assert solve(PAIR, own("introspective")).status is Status.FEASIBLE


def test_threads_reach_the_solver_and_its_libraries():
    one, two = cross_check(PAIR, [own("introspective"), own("introspective[threads=2]")]).runs
    assert (one.measures["threads"], one.measures["blas"]) == (1, 1)
    assert (two.measures["threads"], two.measures["blas"]) == (2, 2)


def test_seeds_reach_the_solver_and_permute_the_jobs_repeatably():
    first, again = (cross_check(sample(), own("introspective"), seeds=3).runs for _ in range(2))
    assert [run.measures["seed"] for run in first] == [0, 1, 2]
    assert first[0].schedule == one_at_a_time(sample())
    assert len({run.objective for run in first}) == 3
    assert [run.schedule for run in first] == [run.schedule for run in again]


def test_a_warm_start_is_off_unless_asked_for_and_is_on_the_clock():
    assert solve(PAIR, own("introspective")).measures["warm"] == 0
    warm = solve(PAIR, own("introspective"), warm_start=own("backdating"))
    assert warm.measures["warm"] == 300
    assert warm.seconds >= 0.05


@pytest.mark.parametrize("solver", ["choosy", "hesitant"])
def test_a_refusal_is_an_input_error_alone_and_a_row_in_company(solver):
    with pytest.raises(InputError, match="2 jobs are too many"):
        solve(PAIR, own(solver))
    comparison = cross_check(PAIR, [own(solver), own("simple")])
    assert [run.refusal for run in comparison.runs] == ["2 jobs are too many", None]
    assert (comparison.failed, comparison.bound) == (False, None)


@posix_only
def test_no_worker_outlives_a_killed_parent(tmp_path):
    pids = tmp_path / "pids"
    with started("solve", "sample", "--solver", by_file(f"hanging[pids={pids}]")) as parent:
        wait_until(pids.exists)
        parent.kill()
    wait_until(lambda: all(map(gone, pids.read_text().split())))


def test_a_script_needs_no_main_guard_and_its_folder_shadows_nothing(tmp_path):
    for name in ("bnb", "milp", "inspect"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    (tmp_path / "mine.py").write_text(
        "import bnb, milp, instances\n"
        "def prepare(data): raise SystemExit('not meant for the runner')\n"
        "def solve(instance, control): return instances.Claim(status='no-solution')\n"
    )
    script = (
        "import compare, instances; print(compare.solve(instances.sample(), 'mine:solve').stop)"
    )
    done = subprocess.run(
        [sys.executable, "-P", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("done\n", "")

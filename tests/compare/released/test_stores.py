"""Every release must open and resume these stores. Never write the files again."""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

from compare import Limits, Verdict, load, run_campaign
from compare.campaign.store.writer import open_store
from instances import Instance, Job, Status, Stop, check
from tests.compare.support import Recorder

LIAR, RAISING = "tests.compare.solvers:false_optimum", "tests.compare.solvers:raising"
SOLVERS = ["bnb", "milp[presolve=false,warm_start=true]", LIAR, RAISING]
LIMITS = Limits(time_limit=30, node_limit=100_000)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(Path(__file__).with_name("format-1.sqlite"), tmp_path / "campaign.sqlite")
    return tmp_path


def test_it_opens_whole(folder):
    campaign = load(folder, schedules=True)
    assert [(each.name, each.verdict, each.best) for each in campaign.comparisons] == [
        ("pair", Verdict.CONTRADICTION, 200),
        ("huge", Verdict.CONFIRMED, 66 * 10**36),
    ]
    assert campaign.solvers == dict.fromkeys(SOLVERS, LIMITS)
    assert (len(campaign.runs), campaign.seeds) == (16, [0, 1])
    for comparison in campaign.comparisons:
        for run in comparison.runs:
            assert (run.workers, run.machine.versions["highspy"]) == (2, "1.16.1")
            if run.solver == RAISING:
                assert (run.status, run.stop) == (Status.ERROR, Stop.CRASH)
                assert run.message.startswith("ZeroDivisionError")
            else:
                cost = check(comparison.instance, run.schedule)
                assert (run.status, run.objective, run.bound) == (Status.OPTIMAL, cost, cost)
                assert run.trace[-1][1:] == (cost, cost)
                assert ("iterations" in run.measures) == (run.engine == "HiGHS")


def test_its_runs_are_recognised_and_not_made_again(folder):
    instances, progress = [each.instance for each in load(folder).comparisons], Recorder()
    run_campaign(instances, SOLVERS, LIMITS, seeds=2, out=folder, progress=progress)
    assert (progress.plan, progress.runs) == ((16, 16), [])


@pytest.mark.parametrize("file", ["format-1.sqlite", "fb2e94a/campaign.sqlite"])
def test_only_a_writer_raises_its_format_and_no_run_changes(tmp_path, file):
    path = Path(shutil.copy(Path(__file__).parent / file, tmp_path / "campaign.sqlite"))
    before, campaign = path.read_bytes(), load(tmp_path, schedules=True)
    assert path.read_bytes() == before
    with open_store(tmp_path):
        pass
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (2,)
    assert load(tmp_path, schedules=True) == campaign


def test_one_of_its_entries_can_be_rerun(folder):
    pair, progress = load(folder).comparisons[0].instance, Recorder()
    run_campaign([pair], "bnb[label=Ours]", LIMITS, out=folder, progress=progress, rerun="bnb")
    campaign = load(folder)
    assert (len(progress.runs), len(campaign.runs) + campaign.superseded) == (1, 17)
    assert list(campaign.solvers) == ["Ours", *SOLVERS[1:]]


def test_a_campaign_of_fb2e94a_keeps_its_runs_and_gains_the_missing(tmp_path, monkeypatch):
    """That commit ran two of these instances, with one seed."""
    frozen = Path(__file__).with_name("fb2e94a")
    shutil.copy(frozen / "campaign.sqlite", tmp_path)
    shutil.copy(frozen / "mine.txt", tmp_path / "mine.py")
    (tmp_path / "idle.py").write_text("""print('{"status": "no-solution"}')\n""")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    solvers = "heuristic,cpsat[warm_start=true],"
    solvers += "mine.py:solve[largest_first=true],exec:python idle.py"
    instances = [
        Instance([Job(1, 0, 60, "a"), Job(2, r, 70, "a"), Job(3, 4, 20, "b")], name=f"three-{r}")
        for r in (1, 5, 9)
    ]
    old = load(tmp_path, schedules=True).runs
    assert [run.objective for run in old] == [2450, 2450, 2500, None, 2170, 2170, 2820, None]

    limits, progress = Limits(time_limit=30, memory_limit=2**32), Recorder()
    resumed = run_campaign(instances, solvers, limits, seeds=2, out=tmp_path, progress=progress)

    assert (progress.plan, resumed.failed) == ((24, 8), False)
    made = sorted((run.instance, run.seed) for run in progress.runs)
    assert made == sorted([("three-1", 1), ("three-5", 1), ("three-9", 0), ("three-9", 1)] * 4)
    stored = load(tmp_path, schedules=True).runs
    assert stored == resumed.runs
    assert tuple(run for run in stored if run.machine.cpu == "Some CPU") == old
    assert not any("code of mine" in notice for notice in progress.notices)

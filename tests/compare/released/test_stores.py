"""Every release must open and resume this store of format 1. Never write the file again."""

import shutil
from pathlib import Path

import pytest

from compare import Limits, Verdict, load, run_campaign
from instances import Status, Stop, check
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

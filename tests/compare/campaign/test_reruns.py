"""Editing a solver, relabelling it, and repeating just its runs."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from compare import Progress, load, run_campaign
from compare.campaign.launch import Interrupted
from compare.campaign.reruns import entries_named
from compare.solvers.entry import parse_entries
from instances import Claim, InputError, write
from tests.compare.support import PAIR, Recorder, invoke, own

SIMPLE, OTHER = own("simple"), replace(PAIR, processing_time=1, name="other")


def written(folder, bound):
    """A solver that gives only a bound. One above 300 is false for PAIR."""
    code = f"def solve(i, c): return Claim(status='no-solution', bound={bound})"
    (folder / "mine.py").write_text(f"from instances import Claim\n{code}")
    return f"{folder / 'mine.py'}:solve[label=Mine]"


def test_a_mended_solver_stops_contradicting_and_its_old_runs_are_kept(tmp_path):
    write(PAIR, tmp_path / "pair.json")
    solvers = f"{SIMPLE},{written(tmp_path, 999)}"
    command = ("compare", tmp_path / "pair.json", "--solvers", solvers, "--out", tmp_path)
    assert invoke(*command, "--seeds", 2).exit_code == 1
    simple = [run for run in load(tmp_path).runs if run.solver == SIMPLE]

    written(tmp_path, "1 +")
    assert invoke(*command, "--rerun", "Mine").exit_code == 2
    assert load(tmp_path).superseded == 0

    written(tmp_path, 1)
    result = invoke(*command, "--rerun", "Mine")
    assert (result.exit_code, "Warning" in result.stderr) == (0, False)
    assert "Set aside 2 stored runs of Mine" in result.stderr  # seed 1's was the old code's too
    *kept, new = load(tmp_path).runs
    assert (kept, new.solver, new.bound, load(tmp_path).failed) == (simple, "Mine", 1, False)
    with closing(sqlite3.connect(tmp_path / "campaign.sqlite")) as connection:
        query = "SELECT json_extract(result, '$.bound') FROM superseded_runs"
        assert connection.execute(query).fetchall() == [(999,), (999,)]


def test_runs_of_the_same_code_on_other_instances_stay(tmp_path):
    run_campaign([PAIR, OTHER], SIMPLE, out=tmp_path)
    run_campaign([PAIR], SIMPLE, out=tmp_path, rerun=SIMPLE)
    assert (len(load(tmp_path).runs), load(tmp_path).superseded) == (2, 1)


def test_an_interrupted_rerun_leaves_no_old_run_among_the_new(tmp_path):
    class CtrlC(Progress):
        def finished(self, run):
            raise KeyboardInterrupt

    run_campaign([PAIR], written(tmp_path, 11), seeds=4, out=tmp_path)
    mine = written(tmp_path, "__import__('time').sleep(c.seed) or 2")
    with pytest.raises(Interrupted):
        run_campaign([PAIR], mine, seeds=4, out=tmp_path, rerun="Mine", progress=CtrlC())
    assert {run.bound for run in load(tmp_path).runs} == {2}
    assert load(tmp_path).superseded == 4


def test_a_redefined_function_replaces_its_namesake(tmp_path):
    for bound in (999, 1):

        def mine(instance, control, bound=bound):
            return Claim(status="no-solution", bound=bound)

        run_campaign([PAIR], mine, out=tmp_path, rerun=mine)
    assert [(run.solver, run.bound) for run in load(tmp_path).runs] == [("mine", 1)]


def test_relabelling_repeats_nothing_and_a_label_can_move(tmp_path):
    progress = Recorder()
    for label in ("", "[label=A]", "[label=$B_1$]"):
        run_campaign([PAIR], SIMPLE + label, out=tmp_path, progress=progress)
    assert (len(progress.runs), list(load(tmp_path).solvers)) == (1, ["$B_1$"])
    run_campaign([PAIR], f"{SIMPLE}[delay=5,label=$B_1$]", out=tmp_path)
    found = {run.solver: run.objective for run in load(tmp_path).runs}
    assert found == {f"{SIMPLE}[label=$B_1$]": 300, "$B_1$": 400}


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("milp", ["milp"]),
        ("Two", ["Two"]),
        ("cpsat", ["Two", "cpsat[presolve=false]"]),
        ("cpsat[threads=2, presolve=False]", ["Two"]),
    ],
)
def test_an_entry_is_named_by_label_spelling_or_name(name, labels):
    solvers = "milp,milp[threads=2],cpsat[presolve=false,threads=2,label=Two],cpsat[presolve=false]"
    assert [entry.label for entry in entries_named(name, parse_entries(solvers))] == labels


def test_a_rerun_of_nothing_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"cannot rerun 'mlip'.*they are 'bnb', 'milp'"):
        run_campaign([PAIR], "bnb,milp", out=tmp_path, rerun="mlip")
    with pytest.raises(InputError, match="name their folder with --out"):
        run_campaign([PAIR], "bnb", rerun="bnb")

import json
import subprocess
import sys
from dataclasses import replace

import pytest

import instances
from compare.cli.options import bytes_of
from instances import Instance, Job
from tests.compare.support import PAIR, invoke, own

SIMPLE = own("simple")


@pytest.fixture
def pair(tmp_path):
    instances.write(PAIR, tmp_path / "pair.json")
    return tmp_path / "pair.json"


def test_the_main_job():
    result = invoke("compare", "sample", "--json")
    (found,) = json.loads(result.stdout)["instances"]
    assert (result.exit_code, found["verdict"]) == (0, "confirmed")
    assert (found["name"], found["best"], found["bound"]) == ("sample", 7942, 7942)
    statuses = {run["solver"]: run["status"] for run in found["runs"]}
    assert statuses == {"bnb": "optimal", "milp": "optimal", "cpsat": "optimal"}


def test_compare_shows_a_table_with_the_excess_and_a_verdict():
    lines = invoke("compare", "--solvers", "bnb,heuristic").stdout.splitlines()
    heading = ["solver", "status", "objective", "bound", "gap", "excess", "time", "nodes"]
    assert lines[2].split() == heading
    assert lines[4].split()[:6] == ["heuristic", "feasible", "8301", "-", "-", "4.52%"]
    assert lines[-1] == "proved: the optimum is 7942, proved by bnb."


@pytest.mark.parametrize("liar", ["invalid", "false_optimum", "false_bound"])
def test_the_cross_check_can_fail(pair, liar):
    result = invoke("compare", pair, "--solvers", f"bnb,{own(liar)}", "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["instances"][0]["verdict"] == "contradiction"


def test_a_solver_error_exits_with_1_and_a_refusal_does_not(pair):
    assert invoke("compare", pair, "--solvers", f"{SIMPLE},{own('raising')}").exit_code == 1
    assert invoke("solve", pair, "--solver", own("raising")).exit_code == 1
    refused = invoke("compare", pair, "--solvers", f"{SIMPLE},{own('choosy')}")
    assert refused.exit_code == 0
    assert "Refused: 2 jobs are too many" in refused.stdout


def test_seeds_show_their_spread():
    output = invoke("compare", "--solvers", SIMPLE, "--seeds", 3).stdout
    assert "0 of 3 seeds  19733 to " in output


def test_all_sets_get_a_line_each_and_a_summary():
    lines = invoke("compare", "all", "--solvers", SIMPLE).stdout.splitlines()
    assert sum(line.startswith("J") for line in lines) == 126
    assert lines[-1] == "126 instances: 126 open."


@pytest.mark.parametrize("suffix", ["json", "csv"])
def test_a_saved_schedule_passes_check(tmp_path, suffix):
    path = tmp_path / f"schedule.{suffix}"
    solved = invoke("solve", "sample", "--save", path)
    assert solved.stdout.splitlines()[2].split()[:5] == ["batch", "start", "end", "family", "fill"]
    checked = invoke("check", "sample", path)
    assert checked.exit_code == 0
    assert "objective 7942" in checked.stdout


def test_check_takes_a_run_and_believes_none_of_it(pair, tmp_path):
    run, path = (
        json.loads(invoke("solve", pair, "--solver", SIMPLE, "--json").stdout),
        tmp_path / "r.json",
    )
    path.write_text(json.dumps(run | {"objective": 7}))
    found = json.loads(invoke("check", pair, path, "--json").stdout)
    assert (found["valid"], found["objective"], found["claimed"]) == (True, 300, 7)

    run["schedule"]["batches"][1] |= {"start": 5, "family": "other"}
    path.write_text(json.dumps(run))
    result = invoke("check", pair, path)
    assert (result.exit_code, result.stdout.splitlines()[0]) == (1, "invalid: 2 violations.")


def test_generated_files_are_the_sets_instances_and_a_folder_means_them_all(tmp_path):
    command = ("generate", "J16/F6/S/F", "J20/F3/B/L", "--count", 2, "--out", tmp_path)
    assert invoke(*command).exit_code == invoke(*command).exit_code == 0
    expected = instances.generate("J16/F6/S/F", 2) + instances.generate("J20/F3/B/L", 2)
    assert [instances.read(path) for path in sorted(tmp_path.iterdir())] == expected
    (tmp_path / "notes.md").write_text("not an instance")
    found = json.loads(invoke("compare", tmp_path, "--solvers", SIMPLE, "--json").stdout)
    assert [each["name"] for each in found["instances"]] == [each.name for each in expected]
    assert "holds something else" in invoke(*command, "--capacity", 50).stderr


def test_a_table_takes_the_reactor_from_the_options_and_says_so(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("job,release,volume,family\na,0,10,x\n")
    result = invoke("solve", path, "--solver", SIMPLE, "--processing-time", 7, "--json")
    assert json.loads(result.stdout)["objective"] == 70
    assert "capacity 100, processing time 7" in result.stderr


def test_names_stay_text_in_the_terminal(tmp_path):
    path = tmp_path / "odd.json"
    instances.write(Instance([Job("[/red]", 0, 5, "[bold]")], name="[link=x]:smile:"), path)
    output = invoke("solve", path, "--solver", SIMPLE).stdout
    assert all(name in output for name in ("[/red] (5)", "[bold]", "[link=x]:smile:"))


def job(**changes):
    return {"id": "a", "release": 0, "volume": 5, "family": 1} | changes


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        (None, "the file is empty"),
        ([], "no jobs"),
        ([job(release=-1)], "job 'a': release"),
        ([job(volume=0)], "job 'a': volume"),
        ([job(), job()], "duplicate job id 'a'"),
        ([job(), job(id="b", release=10**18 - 1)], "job 'b'"),
    ],
)
@pytest.mark.parametrize("command", ["solve", "compare"])
def test_a_bad_file_gets_one_message(tmp_path, command, jobs, words):
    path = tmp_path / "bad.json"
    document = {"capacity": 100, "processing_time": 10, "jobs": jobs}
    path.write_text("" if jobs is None else json.dumps(document))
    result = invoke(command, path, "--json")
    assert (result.exit_code, result.stdout) == (2, "")
    (message,) = result.stderr.splitlines()
    assert words in message


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve missing.json", "no such file"),
        ("solve smaple", "can also be 'sample'"),
        ("solve J25/F4/X/F", "not a set name"),
        ("solve all", "126 instances"),
        ("solve sample --solver cplex", "unknown solver 'cplex'"),
        ("solve sample --solver bnb,milp", "several solvers"),
        (f"solve sample --solver {own('choosy')}", "12 jobs are too many"),
        (f"compare --solvers {own('choosy')}", "12 jobs are too many"),
        ("solve sample --time-limit 0", "time limit"),
        ("solve sample --time-limit nan", "time limit"),
        ("solve sample --node-limit -1", "node limit"),
        ("solve sample --memory-limit lots", "such as 500M"),
        ("solve sample --capacity 0", "capacity"),
        ("solve sample --seed -1", "seed"),
        ("solve sample --save nowhere/plan.json", "no folder"),
        ("solve sample --save plan.doc", "end its name"),
        ("solve pair.json --save pair.json", "will not write over"),
        ("compare . --csv table.csv", "will not write over"),
        ("compare empty", "no instance files"),
        ("compare --workers 0", "workers"),
        ("compare --seeds 0", "seeds"),
        ("compare J16/F6/S/F --count 0", "count"),
        ("compare --out pair.json", "needs a folder"),
        ("compare --scheduler nonsense://", "Dask scheduler"),
        ("check sample missing.json", "no such file"),
        ("check sample pair.json", "batches"),
        ("generate J0/F1/S/F --out sets", "number of jobs"),
        ("generate J5/F1/S/F --out pair.json", "cannot make the folder"),
        ("validate --count 0", "count"),
    ],
)
def test_bad_usage_gets_one_message(pair, monkeypatch, command, words):
    monkeypatch.chdir(pair.parent)
    (pair.parent / "empty").mkdir()
    instances.write(replace(PAIR, name="table"), pair.parent / "table.csv")
    result = invoke(*command.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr.splitlines()[-1]


def test_sizes():
    assert [bytes_of(size) for size in ("500", "500M", "1.5 GiB")] == [500 << 20] * 2 + [3 << 29]


def test_version_lists_the_solvers():
    packages = [line.split()[0] for line in invoke("--version").stdout.splitlines()]
    assert packages == ["reactorbench", "numba", "numpy", "pulp", "highspy", "ortools", "python"]


def test_the_command_line_loads_nothing_heavy():
    script = "import sys, compare.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    heavy = {"numpy", "numba", "pulp", "highspy", "ortools", "matplotlib", "distributed", "jinja2"}
    assert "compare.cli" in loaded
    assert not heavy & set(loaded)

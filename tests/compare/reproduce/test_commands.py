import csv

import pytest

from compare import load
from compare.reproduce import examples, exhibits, worked_figures
from instances import check, read, sample
from tests.cases import known
from tests.compare.support import invoke


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_lindos_printed_schedule_costs_less_than_it_reported():
    assert check(sample(), exhibits.lindo_schedule()) == 28241


def test_examples(tmp_path):
    result = invoke("reproduce", "examples", "--out", tmp_path)
    assert result.exit_code == 0
    table = rows(tmp_path / "tables" / "figures.csv")
    computed = {row["Computed"] for row in table}
    assert {"8301", "7942", "5549", "5504", "6249", "6176", "2780", "2590", "28241"} <= computed
    assert [row["Figure"] for row in table if row["Differs"]] == [
        "Heuristic: rate of family 2",
        "Heuristic: families",
        "FDLB, start: intervals",
        "FDLB, start: bound",
        "LINDO's schedule",
    ]
    assert "ends at 5431; cpsat proves 5281 optimal" in result.stdout
    assert "finds 1511; the best leaf of the tree is 1581" in result.stdout
    assert "gives 2320 at the root; the tree has a leaf of 2294" in result.stdout
    for name in "fill-rule-loses", "heuristic-beats-tree", "fdlb-overshoots":
        assert read(tmp_path / f"{name}.json") == known("small")[name].instance


def test_an_unexplained_difference_fails(monkeypatch):
    monkeypatch.setattr(
        examples, "worked_figures", lambda: [worked_figures.Figure("3.4", "x", "1", "2")]
    )
    monkeypatch.setattr(examples, "_counterexamples", lambda _: {})
    result = invoke("reproduce", "examples")
    assert result.exit_code == 1
    assert "No reason is known" in result.stdout


def test_lindo(tmp_path):
    result = invoke("reproduce", "lindo", "--out", tmp_path, "--time-limit", 0.5)
    assert result.exit_code == 0
    table = {row["Solver"]: row for row in rows(tmp_path / "tables" / "lindo.csv")}
    assert [row["Objective"] for row in table.values()][:3] == ["7942", "33464", "28241"]
    assert list(table)[3:] == ["milp-thesis", "milp", "cpsat", "bnb-filb", "bnb-fdlb", "bnb"]
    budgets = {row["solver"]: row["iteration_limit"] for row in rows(tmp_path / "runs.csv")}
    assert {name: limit for name, limit in budgets.items() if limit} == {"milp-thesis": "1000000"}
    assert "HiGHS stands in for LINDO" in result.stdout
    assert "SUBJECT TO" in (tmp_path / "sample.ltx").read_text()
    assert (tmp_path / "index.html").read_text("utf-8").count("<img") == 3


def test_the_experiment_resumes_and_proves_optima_that_are_not_stored(tmp_path):
    command = "reproduce", "experiment", "--sets", "J16/F6/S/F", "--seed", 7, "--out", tmp_path
    first = invoke(*command, "--quick")
    assert "fewer than the thesis's ten" in first.stderr
    result = invoke(*command, "--count", 2)
    assert (first.exit_code, result.exit_code) == (0, 0)
    assert "2 of 4 runs are already stored" in result.stderr

    runs = load(tmp_path).runs
    assert sorted(run.solver for run in runs) == sorted(2 * ["bnb", "bnb-fdlb", "bnb-filb"])
    published, here, *_ = rows(tmp_path / "tables" / "table-4.12.csv")
    assert float(published["S/F"]) == 107
    assert float(here["S/F"]) == sum(run.nodes for run in runs if run.solver == "bnb-fdlb") / 2
    assert here["B/F"] == ""
    (excess,) = rows(tmp_path / "tables" / "excess-by-set.csv")
    assert (excess["Optimum known"], excess["Not proved"]) == ("2", "0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["experiment", "--sets", "J16,J17"], "'J17' matches none"),
        (["experiment", "--sets", ","], "no set was named"),
        (["experiment", "--count", 0], "count"),
        (["experiment", "--quick", "--count", 3], "only one of them"),
        (["lindo", "--time-limit", 0], "time limit"),
        (["lindo"], "cannot write"),
    ],
)
def test_bad_input(tmp_path, arguments, message):
    (tmp_path / "file").touch()
    result = invoke("reproduce", *arguments, "--out", tmp_path / "file")
    assert result.exit_code == 2
    assert message in result.stderr

"""Runs against published values, and reports on an optimum of 0."""

import json
from dataclasses import replace

import pytest

from compare.campaign.exports import campaign_to_document
from compare.campaign.results import Campaign
from compare.report import formulation_tables
from compare.report.published import Standing
from compare.report.statistics.per_campaign import Analysis
from instances import InputError, Status
from instances.formats.best_known import BestKnown, read_best_known
from instances.formats.xlsx.writer import format_rows
from tests.compare.report.campaigns import campaign, run, stored
from tests.compare.support import invoke

IN_TURN = "tests.compare.general_solvers:in_turn"


@pytest.mark.parametrize(
    ("ours", "theirs", "finding"),
    [
        ((110, 101), (100, None), "contradiction"),
        ((89, None), (100, 90), "contradiction"),
        ((95, 95), (100, 90), "new optimum"),
        ((90, None), (100, 90), "new optimum"),
        ((95, 80), (100, 90), "new best"),
        ((100, 100), (100, 90), "gap closed"),
        ((100, 100), (100, None), "gap closed"),
        ((105, 100), (100, 90), "gap closed"),
        ((100, 100), (100, 100), "match"),
        ((100, 99), (100, 90), "match"),
        ((0, 0), (0, None), "match"),
        ((5, 1), (0, 0), "contradiction"),
        ((101, 99), (100, 90), "behind"),
        ((None, None), (100, 90), "behind"),
    ],
)
def test_findings(ours, theirs, finding):
    standing = Standing(campaign(run("x", "a", 1, *ours)), {"x": BestKnown(*theirs, "")})
    assert [row.finding for row in standing.rows] == [finding]
    assert standing.failed == (finding == "contradiction")


def test_a_disputed_bound_closes_no_gap():
    disputed = campaign(run("x", "a", 1, 100, 100), run("x", "b", 1, violations=["overfull"]))
    assert Standing(disputed, {"x": BestKnown(100, 90, "")}).rows[0].finding == "match"


def test_names_that_match_nothing_or_too_much_are_reported():
    runs = campaign(*(run(name, "a", 1, 5, 5) for name in ("x", "x (2)", "y")))
    standing = Standing(runs, dict.fromkeys("xz", BestKnown(1, None, "")))
    assert standing.rows == []
    assert [text.partition(": ")[2] for text in standing.unmatched()] == [
        "x (2) and y.",
        "z.",
        "x.",
    ]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("t.csv", b"Instance;Best known;LB;Source\nx;12;10,2;Them\ny;0;-;\n"),
        ("t.tsv", b"source\tname\tbound\tbest\nThem\tx\t11.0000001\t12.0\n\ty\t\t0\n"),
        (
            "t.jsonl",
            b'{"name":"x","best":12,"bound":10.5,"source":"Them"}\n\n'
            b'{"name":"y","best":0,"bound":null,"instance":{}}\n',
        ),
        (
            "t.xlsx",
            format_rows([["name", "best", "bound", "source"], ["x", 12, 11, "Them"], ["y", 0]]),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_tables_are_read(name, data, tmp_path):
    (tmp_path / name).write_bytes(data)
    assert read_best_known(tmp_path / name, print) == {"x": (12, 11, "Them"), "y": (0, None, "")}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x,12\n", "must have the headings name and best"),
        ("name,best\n", "lists no instance"),
        ("name,best,ub\nx,1,2\n", "two columns could be best"),
        ("name,best\nx,1\nx,2\n", "row 3: 'x' is listed twice"),
        ("name,best,bound\nx,1,2\n", "row 2: the bound of 2 is above"),
        ("name,best\nx,1.5\n", "row 2: the best value must be a whole number"),
        ("name,best,bound\nx,200000,123.456\n", "ambiguous"),
        ("name,best\nx,1,164\n", "row 2 has more cells"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(text, cause, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_best_known(tmp_path / "t.csv", print)


def test_compare_exits_with_a_contradiction(tmp_path):
    table = tmp_path / "t.csv"
    command = ("compare", "sample", "--solvers", IN_TURN, "--published", table, "--json")
    for row, code, finding in (("7942,", 0, "behind"), ("900000,900000", 1, "contradiction")):
        table.write_text(f"name,best,bound\nsample,{row}\n")
        result = invoke(*command)
        (held,) = json.loads(result.stdout)["published"]
        assert (result.exit_code, held["finding"]) == (code, finding)
    table.write_text("name,best\nother,1\n")
    assert "names none of the instances" in invoke(*command).stderr


ZERO = campaign(
    run("zero", "a", 1, 0, 0, trace=[(0.5, 9, None)], measures={"rows": 1, "lp_bound": 0.0}),
    run("zero", "b", 15, 4, 0, measures={"rows": 1, "lp_bound": 0.5}),
    run("ten", "a", 1, 10, 10),
    run("ten", "b", 15, 12, 6),
)


def test_an_optimum_of_zero_is_counted_soundly():
    analysis = Analysis(ZERO)
    a, b, _ = analysis.overall
    assert (a.gap, a.excess, a.best_found, a.no_schedule) == (0, 0, 2, 0)
    assert (b.gap, b.excess, b.best_found, b.no_schedule) == (0.75, 0.2, 0, 0)
    assert [each.primal_integral for each in analysis.scores[:2]] == [1, 15]
    assert [row[5] for row in formulation_tables.formulations(analysis).rows] == [0, -100]
    document = json.loads(json.dumps(campaign_to_document(ZERO), allow_nan=False))
    assert [each["excess"] for each in document["instances"][0]["runs"]] == [0, None]
    (unproved,) = campaign(run("x", "a", 1, 0, 0, status=Status.FEASIBLE)).comparisons
    assert "a gap of 0.00%" in unproved.sentence


@pytest.mark.filterwarnings("error")
def test_a_report_on_an_optimum_of_zero_begins_with_a_published_contradiction(tmp_path):
    zero = ZERO.comparisons[0]
    plant = replace(zero, instance=replace(zero.instance, reactors=2), runs=zero.runs[:1])
    (tmp_path / "t.csv").write_text("name,best,bound,source\nzero,3,1,<b>\nlost,1,1,\n")
    result = invoke(
        "report", stored(tmp_path, Campaign([plant])), "--published", tmp_path / "t.csv"
    )
    page = (tmp_path / "report" / "index.html").read_text("utf-8")
    assert result.exit_code == 1
    assert "match no instance: lost." in result.stderr
    assert 'callout bad">1 instance held against published values: 1 contradiction.' in page
    assert "&lt;b&gt;" in page
    assert "several reactors" in page
    assert "on one batch reactor" not in page

"""What the commands show of an instance with dates and units."""

import json
import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from compare import charts, cross_check, load, solve
from compare.cli.progress_bar import TerminalProgress
from compare.report import audit_tables
from compare.report.statistics.per_campaign import Analysis
from instances import (
    Certificate,
    Instance,
    Job,
    Status,
    write,
    write_certificate,
    write_schedule,
)
from instances.problem import refined
from tests.compare.cli.test_general import lines
from tests.compare.general_solvers import in_turn
from tests.compare.support import invoke
from tests.dated import BEST, BOOK, PLAN, UNITS

IDLE, LATE, FALSE = (f"tests.dated:{name}" for name in ("idle", "late", "false_proof"))
SCALED = re.compile(r"\b(7500|7625|10020|420|125)\b(?! ms)")


@pytest.fixture(autouse=True)
def _book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(BOOK, "book.json")


def test_solve_speaks_in_dates_and_tonnes_and_no_batch_waits():
    result = invoke("solve", "book.json", "--solver", IDLE, "--save", "plan.csv")
    assert {
        "batch reactor start end family fill (t) jobs (t)",
        "3 1 2027-03-01 07:30 2027-03-01 09:00 =drums 3.6 1-2 (3.6)",
        "1.0 2027-03-01 08:00 2027-03-01 09:00 1 h 12.5 12.5",
        "1-2 2027-03-01 12:00 2027-03-01 09:00 - 3.6 0",
    } <= set(lines(result))
    assert "the optimum is 12.5 tonne-hours late" in result.stdout
    assert "\n3,2027-03-01T07:30:00," in Path("plan.csv").read_text()


def test_json_has_the_planners_figures_beside_the_whole_numbers():
    run = json.loads(invoke("solve", "book.json", "--solver", IDLE, "--json").stdout)
    keys = ("objective", "bound", "cost", "cost_bound", "cost_unit", "cost_step")
    assert [run[key] for key in keys] == [7500, 7500, 12.5, 12.5, "tonne-hours", "1/600"]
    assert run["plan"]["orders"][2]["completion"] == "2027-03-01T09:00:00"


def test_a_run_is_not_checked_against_a_book_that_begins_on_another_day():
    Path("run.json").write_text(invoke("solve", "book.json", "--solver", IDLE, "--json").stdout)
    assert invoke("check", "book.json", "run.json").exit_code == 0
    write(replace(BOOK, units=replace(UNITS, origin=datetime(2027, 3, 2))), "book.json")
    result = invoke("check", "book.json", "run.json")
    assert (result.exit_code, "counted from 2027-03-01" in result.stderr) == (2, True)


@pytest.mark.parametrize("units", [UNITS, None])
def test_idle_time_that_refutes_a_proof_is_a_contradiction(units):
    write(replace(BOOK, units=units), "book.json")
    result = invoke("solve", "book.json", "--solver", FALSE)
    claim = "12.708... tonne-hours" if units else "7625"
    assert result.exit_code == 1
    assert f"it claims that no schedule costs less than {claim}, but" in lines(result)[-1]


def test_a_plan_that_gets_cheaper_says_so_and_a_campaign_keeps_the_solvers_own():
    run = solve(BOOK, LATE)
    assert (run.status, run.objective, run.schedule) == (Status.FEASIBLE, 7500, BEST)
    assert "12.708... tonne-hours, which falls to 12.5 tonne-hours" in run.message
    assert cross_check(BOOK, [LATE]).runs[0].objective == 7625


def test_check_gives_the_new_cost_and_saves_afresh():
    write_schedule(PLAN, "plan.xlsx", instance=BOOK)
    book = openpyxl.load_workbook("plan.xlsx")
    book["Batches"]["B4"] = datetime(2027, 3, 1, 7, 30)
    book.save("plan.xlsx")
    shown = lines(invoke("check", "book.json", "plan.xlsx", "--save", "new.xlsx"))
    assert shown[:2] == [
        "valid: 2 batches, 22.95 tonne-hours late.",
        "When it was saved, it cost 16.7 tonne-hours late.",
    ]
    assert openpyxl.load_workbook("new.xlsx")["Batches"]["F4"].value == datetime(2027, 3, 1, 9, 30)
    assert json.loads(invoke("check", "book.json", "new.xlsx", "--json").stdout)["cost"] == 22.95


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("plan.xlsx", "made with --reactors 2, but is checked with --reactors 1"),
        ("plan.json", "made with --reactors 2, but is checked with --reactors 1"),
        ("plan.csv", "the same options as solve, such as --reactors 2"),
    ],
)
def test_check_points_to_other_settings(name, hint):
    write_schedule(PLAN, name, instance=BOOK)
    result = invoke("check", "book.json", name, "--reactors", 1)
    assert result.exit_code == 1
    assert hint in result.stdout
    assert "as it stands, it would cost 16.7 tonne-hours late" in result.stdout


def test_the_readmes_commands_on_the_shipped_example():
    command = invoke("example").stdout.splitlines()[-1]
    readme = (Path(__file__).parents[3] / "README.md").read_text("utf-8")
    verdict = lines(invoke(*command.split()[1:]))[-1]
    assert verdict == "proved: the optimum is 17.075 tonne-hours late, proved by bnb."
    assert command in readme
    assert verdict in readme
    assert Path("plan.png").exists()
    options = "--capacity 12.5t --reactors 2 --splitting --objective tardiness"
    advice = invoke("check", "week.xlsx", "plan.xlsx").stderr
    assert f"was made with {options}." in advice
    assert advice.endswith(f"check week.xlsx plan.xlsx {options}\n")
    checked = invoke("check", "week.xlsx", "plan.xlsx", *options.split()).stdout
    assert (checked.startswith("valid"), "Warning" in checked) == (True, False)
    assert "holds something else" in invoke("example", "plan.xlsx").stderr


def test_no_command_shows_a_scaled_number_as_the_planners():
    write_certificate(Certificate(10020, PLAN), "false.json")
    solvers = f"{IDLE},{LATE},{FALSE}"
    for words, *command in [
        ("calls 12.708... tonne-hours optimal", "compare", "--solvers", solvers, "--out", "runs"),
        ("costs 12.5 tonne-hours late", "solve", "--solver", IDLE, "--certificate", "true.json"),
        ("less than 12.5 tonne-hours late", "verify", "true.json"),
        ("less than the bound of 16.7 tonne-hours late", "verify", "false.json"),
        ("a cost of 1 is 1/600 tonne-hours", "export", "--model", "milp", "--to", "model.lp"),
    ]:
        result = invoke(command[0], "book.json", *command[1:])
        assert words in result.output
        assert not SCALED.search(result.output)
    campaign = load("runs", schedules=True)
    for shown in (campaign, campaign.runs[0], campaign.runs[0].schedule):
        assert not SCALED.search(shown._repr_html_())
    assert charts.progress(campaign.runs).axes[0].get_ylim()[1] < 25


def test_verify_points_to_options_that_rescale_a_certificate():
    write_certificate(Certificate(0, PLAN), "proof.json")
    write(refined(BOOK, volume=10), "book.json")
    result = invoke("verify", "book.json", "proof.json")
    assert (result.exit_code, "a volume of 1 is 0.01 t" in result.stdout) == (1, True)


def test_the_reports_tables_name_the_unit():
    invoke("compare", "book.json", "--solvers", IDLE, "--out", "runs")
    for table in (audit_tables.instances, audit_tables.runs):
        assert "| 12.5 | 12.5 | tonne-hours |" in table(Analysis(load("runs"), 1)).markdown()


def test_a_lesson_says_what_its_whole_numbers_mean():
    text = " ".join(lines(invoke("explain", "book.json", "--solver", IDLE, "--out", "a.html")))
    assert "a time of 1 is 1 min, counted from 2027-03-01 00:00; a volume of 1 is 0.1 t" in text
    assert "The optimum is 7500 (12.5 tonne-hours late)" in text


def test_the_progress_bar(monkeypatch, capsys):
    monkeypatch.setattr("compare.cli.progress_bar._LOG_INTERVAL", -1)
    bar = TerminalProgress([BOOK])
    bar.advanced("book", "bnb", 7625, 7500)
    bar.advanced("book (2)", "bnb", 7625, 7500)
    assert capsys.readouterr().err.splitlines() == [
        "[0/0] bnb on book: objective 12.708... tonne-hours, bound 12.5",
        "[0/0] bnb on book (2)",
    ]


def test_the_chart_has_dates_and_lateness():
    lower = charts.gantt(BOOK, PLAN).axes[1]
    ticks = [label.get_text() for label in lower.get_xticklabels()]
    assert (ticks[0], ticks[-1], lower.get_xlabel()) == ("06:00\nMon 1 Mar", "09:00", "2027")
    assert {" +30 min", " +1 h", "8.4 t"} <= {text.get_text() for text in lower.texts}


def test_a_busy_week_has_a_row_for_each_order_and_names_each_day():
    jobs = [Job(str(k), 50 * k, 9, "x", due=50 * k + 60) for k in range(200)]
    week = Instance(jobs, processing_time=45, units=UNITS)
    lower = charts.gantt(week, in_turn(week, None)).axes[1]
    days = re.findall(r"\w+ \d Mar", " ".join(x.get_text() for x in lower.get_xticklabels()))
    assert (len(lower.get_yticks()), days[0], len(days)) == (200, "Mon 1 Mar", 7)

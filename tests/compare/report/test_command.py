import csv
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from benchmarks.report import fill_store
from compare import load, run_campaign
from compare.cli import app
from instances import Status, Stop, generate, sample
from tests.browser import NARROW, WIDE, browser, opened  # noqa: F401
from tests.compare.awkward_names import CONTROL, CONTROL_SHOWN, NAMES
from tests.compare.report.campaigns import WORKED, X2, campaign, run, stored

INSTANCE, LIAR, CRASHER = NAMES[0], NAMES[3], NAMES[5]


def report(*arguments):
    return CliRunner().invoke(app, ["report", *map(str, arguments)], catch_exceptions=False)


def names_in(folder):
    return {path.name for path in folder.iterdir()}


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """A report on a campaign with a contradiction, a crash, seeds, missing runs and odd names."""
    made = campaign(
        *(run(name, "sound", 1 + seed, 100, 100, seed=seed) for name in NAMES for seed in (0, 1)),
        *(run(name, LIAR, 2, 120, 120) for name in [INSTANCE, X2, "x" * 300]),
        run(INSTANCE, CRASHER, 1, status=Status.ERROR, stop=Stop.CRASH, message=NAMES[0] + CONTROL),
    )
    folder = stored(tmp_path_factory.mktemp("troubled"), made)
    return folder / "report", report(folder, "--instance", INSTANCE, "--title", NAMES[0])


def test_a_report_is_made_from_the_store_alone_and_leaves_it_as_it_was(tmp_path):
    store = stored(tmp_path, WORKED) / "campaign.sqlite"
    before = store.read_bytes(), store.stat().st_mtime_ns
    code = (
        "import sys; from compare.cli import app; app(standalone_mode=False);"
        "assert not {'bnb.exact', 'bnb.thesis', 'milp', 'numba', "
        "'highspy', 'ortools', 'pulp'} & set(sys.modules)"
    )
    command = [sys.executable, "-c", code, "report", tmp_path, "--instance", X2]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("No contradiction on 3 instances: 1 confirmed and 2 proved.")
    assert (store.read_bytes(), store.stat().st_mtime_ns) == before

    folder = tmp_path / "report"
    figures = ("profile", "cactus", "scatter-1", "incumbents", "bounds", "progress-1")
    assert names_in(folder / "figures") == {
        f"{f}.{s}" for f in figures for s in ("svg", "pdf", "png", "tex")
    }
    assert {"solvers.md", "solvers.tex", "sets.csv"} <= names_in(folder / "tables")
    assert "| slow | 3 | 2 | 3.00 | 1.00 | 13.33 |" in (folder / "tables/solvers.md").read_text(
        "utf-8"
    )
    assert len((folder / "campaign.csv").read_bytes().splitlines()) == 1 + len(WORKED.runs)


def test_trouble_comes_first_and_sets_the_exit_code(troubled):
    folder, result = troubled
    assert result.exit_code == 1
    assert result.stdout.startswith("Contradictions on 1 of 14 instances.")
    assert "1 run ended in an error" in result.stdout
    assert "Warning: The campaign lacks" in result.stderr
    assert {"contradictions.tex", "failures.md", "seeds.csv"} <= names_in(folder / "tables")


def test_names_stay_text_in_every_spreadsheet(troubled):
    folder, _ = troubled
    cells = set()
    for path in folder.rglob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells |= {cell for row in csv.reader(file) for cell in row}
    assert "'" + NAMES[4] in cells
    assert not [cell for cell in cells if cell.startswith("=")]


def test_the_page_works_offline_in_a_wide_and_a_narrow_window(troubled, browser, tmp_path):  # noqa: F811
    alone = tmp_path / "alone.html"
    alone.write_bytes((troubled[0] / "index.html").read_bytes())
    for width in (WIDE, NARROW):
        with opened(browser, alone, width) as page:
            assert page.title() == NAMES[0]
            assert page.locator("h2").first.inner_text() == "Verdicts"
            assert page.locator(".callout.bad").bounding_box()["y"] < 600
            assert page.locator("img").count() == 6
            assert page.locator("script").count() == 0
            for summary in page.locator("summary").all():
                summary.click()
            text = page.locator("body").inner_text()
            assert all(name in text for name in NAMES)
            assert CONTROL_SHOWN.split("\\n")[0] in text
            links = page.locator("nav a").evaluate_all("links => links.map(link => link.hash)")
            assert [page.locator(target).count() for target in links] == [1] * 8
            profile, cactus = (page.locator("#profiles img").nth(k).bounding_box() for k in (0, 1))
            assert (profile["y"] == cactus["y"]) == (width == WIDE)
            assert profile["x"] + profile["width"] <= width


def test_a_real_campaign_with_no_proof_replaces_an_earlier_report(tmp_path):
    out = tmp_path / "paper"
    (out / "tables").mkdir(parents=True)
    for name in ("contradictions.tex", "mine.tex"):
        (out / "tables" / name).touch()
    (out / ".written").write_text("contradictions\nsolvers")
    run_campaign([sample()], "tests.compare.report.plain_solver:solve", out=tmp_path / "store")
    result = report(tmp_path / "store", "--out", out)
    assert (result.exit_code, result.stdout.splitlines()[0]) == (
        0,
        "No contradiction on 1 instance: 1 open.",
    )
    assert {"mine.tex", "solvers.tex"} <= names_in(out / "tables")
    assert "contradictions.tex" not in names_in(out / "tables")
    assert names_in(out / "figures") == {
        f"{name}.{suffix}"
        for name in ("incumbents", "progress-1")
        for suffix in ("svg", "pdf", "png", "tex")
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere"], "there is no campaign in nowhere"),
        (["empty"], "no finished runs"),
        (["damaged"], "cannot read"),
        (["store", "--solver", "fats"], "no solver 'fats': it has 'fast', 'slow'"),
        (["store", "--instance", "J1"], "no instance 'J1'"),
        (["store", "--shift", "0"], "the shift must be"),
        (["store", "--out", "damaged/campaign.sqlite"], "choose another folder with --out"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored(tmp_path / "store", WORKED)
    stored(tmp_path / "empty", campaign())
    (tmp_path / "damaged").mkdir()
    (tmp_path / "damaged/campaign.sqlite").write_text("not a database, whatever its name says")
    result = report(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not list(tmp_path.rglob("report"))


def test_the_benchmarks_store_is_free_of_contradictions(tmp_path):
    fill_store(tmp_path, generate("J50/F2/B/F", count=2))
    assert (len(load(tmp_path).runs), load(tmp_path).failed) == (20, False)

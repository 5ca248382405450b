"""The Python of the docs of commit fb2e94a runs in every release. Never edit the frozen copies."""

import doctest
import pkgutil
import runpy
from pathlib import Path

import pytest

FROZEN = Path(__file__).with_name("fb2e94a")

# Each `__all__`, the entry point, and what the docs name outside their examples.
PUBLIC = {
    "compare": "Campaign Comparison Limits Progress Run Verdict "
    "cross_check load run_campaign solve",
    "compare.campaign": "Interrupted",
    "compare.charts": "COLOURS Chart drawing embed gantt legend line_style literal log_scale "
    "progress save",
    "compare.cli": "main",
    "instances": "Batch Claim Control InputError Instance InvalidSchedule Job Portion Result "
    "Schedule Status Stop check generate read read_schedule sample write write_schedule",
    "instances.errors": "InvalidSchedule",
    "instances.generator": "THESIS_SETS",
    "bnb.exact.solver": "prepare solve",
    "milp.export": "write",
    "milp.matrix": "SAFE_COEFFICIENT Matrix Vector",
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("readme", "7942\nconfirmed\n"),
        ("tutorial", "optimum 7942"),
        ("commands", "confirmed 7942 7942\n"),
        ("campaigns", "J16-F6-B-F-10 proved ["),
        ("models", "Size(variables="),
    ],
)
def test_a_page_prints_what_it_did(page, printed, capsys):
    runpy.run_path(str(FROZEN / f"{page}.txt"), {"display": print})  # a notebook has that name
    assert printed in capsys.readouterr().out


def test_a_chart_is_saved():
    runpy.run_path(str(FROZEN / "reports.txt"))
    assert Path("sample.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("page", ["files", "problem"])
def test_a_session_gives_the_answers_shown(page):
    failed, tried = doctest.testfile(str(FROZEN / f"{page}.txt"), module_relative=False)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("module", PUBLIC)
def test_public_names_stay_where_they_were(module):
    assert set(PUBLIC[module].split()) <= set(dir(pkgutil.resolve_name(module)))

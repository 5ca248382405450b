"""The tables on formulations, what is said of fairness, and the report in LaTeX."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from compare.presentation.latex import latex_document
from compare.presentation.table import Table
from compare.report import audit_tables, formulation_tables, headlines
from compare.report.contents import write_report
from compare.report.statistics.per_campaign import Analysis
from tests.compare.awkward_names import NAMES
from tests.compare.report.campaigns import X1, X2, Y1, campaign, run

approx = pytest.approx


def model(size, **more):
    sizes = {"rows": size, "columns": 2 * size, "integers": 3 * size, "nonzeros": 4 * size}
    return sizes | {"build_seconds": 0.5} | more


def test_sizes_gaps_and_effort_worked_by_hand():
    analysis = Analysis(
        campaign(
            run(X1, "m", 1, 100, 100, nodes=0, measures=model(10, lp_bound=90)),
            run(X2, "m", 15, 200, 150, nodes=80, measures=model(30, lp_bound=140)),
            run(Y1, "m", 2, 50, 50, measures=model(5)),
            run(X1, "search", 1, 100, 100),
        )
    )
    table = formulation_tables.formulations_by_set(analysis)
    assert table.rows == [
        ("J20/F3/B/L", "m", 5, 10, 15, 20, None, None, 0.5, 1.5),
        # The gaps are 10% and 30%, and the nodes sqrt(10 * 90) - 10.
        ("J100/F2/S/F", "m", 20, 40, 60, 80, approx(20), approx(20), 0.5, 7.5),
    ]
    assert "On 1 of 2 instances no optimum is established" in table.note
    assert "The LP gap of m leaves out 1 of its instances" in table.note


def test_the_grid_has_a_row_for_each_formulation_with_its_options():
    entries = [
        ("milp", "milp", "HiGHS", 1),
        ("On SCIP", "milp[engine=scip,label=On SCIP]", "SCIP", 3),
        ("Bare", "milp[label=Bare,presolve=false]", "HiGHS", 7),
    ]
    runs = [
        replace(run("a", label, seconds, 9, 9, measures=model(1)), engine=engine)
        for label, _, engine, seconds in entries
    ]
    analysis = Analysis(replace(campaign(*runs), spellings=dict(each[:2] for each in entries)))
    table = formulation_tables.engines(analysis)
    assert table.rows == [("milp", 1, approx(1), 1, approx(3)), ("Bare", 1, approx(7), None, None)]
    assert table.note.endswith("On SCIP, milp is On SCIP.")
    assert audit_tables.labels(analysis).rows == [each[:2] for each in entries[1:]]


def test_what_helps_or_hurts_a_solver_is_said():
    greedy = {"measures": {"greedy_start": 1}}
    made = campaign(
        run("a", "talks", 2, 9, 9, trace=[(1, 9, None)]),
        run("a", "silent", 2, 9, 9, trace=[(1.99, 9, 9)]),
        run("a", "only greedy", 2, 9, 9, trace=[(0.1, 12, None), (2, 9, 9)], **greedy),
        run("a", "lucky", 2, 9, 9, trace=[(0.1, 9, None), (2, 9, 9)], **greedy),
        replace(run("a", "bnb", 0.0002, 9, 9), engine="own", formulation="bnb"),
    )
    silent, helped, floored = headlines.fairness(Analysis(made))
    assert silent.startswith("The runs of silent and only greedy streamed nothing")
    assert helped.startswith("The runs of only greedy, lucky and bnb began from a built-in greedy")
    assert floored.startswith("The 1 ms floor decides the ratios of bnb:")
    assert list(headlines.fairness(Analysis(made, solvers=["talks"]))) == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_report_compiles_from_another_folder_and_fits_a_narrow_page(tmp_path):
    runs = [run("a", name, 1, 9, 9, measures=model(1)) for name in (NAMES[2], NAMES[3])]
    write_report(Analysis(campaign(*runs)), tmp_path / "out", NAMES[2])
    rows = [(name, "model:a/long/path/mine.py:build[engine=scip]", *[1234.5] * 8) for name in NAMES]
    Table(["Set", "Solver", *["Time (s)"] * 8], rows * 9, NAMES[2]).save(tmp_path, "long")
    parts = re.findall(r"\\input\{(.*)\}\n", (tmp_path / "out/report.tex").read_text("utf-8"))
    document = latex_document("Paper", [], ["long", *(f"out/{part}" for part in parts)])
    (tmp_path / "paper.tex").write_text(re.sub(r".*\{geometry\}", "", document))
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    assert b"Overfull" not in log
    labels = re.findall(r"newlabel\{(.*?)\}", (tmp_path / "paper.aux").read_text("utf-8"))
    assert {"tab:long", "tab:pairs", "tab:formulations", "fig:scatter-1"} <= set(labels)

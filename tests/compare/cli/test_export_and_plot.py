"""`reactorbench export` and `solve --plot`."""

import shutil
import subprocess
from pathlib import Path

import highspy
import pytest

from instances import Instance, Job, write
from tests.cases import make
from tests.compare.awkward_names import NAMES
from tests.compare.support import invoke
from tests.exhaustive import optimum

# Late releases and common factors, so that the solvers' units differ from the instance's.
SCALED = make((102, 84, 1), (102, 88, 1), (104, 98, 1), (106, 30, 2))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(SCALED, "jobs.json")


@pytest.mark.parametrize("units", [[], ["--own-units"]])
@pytest.mark.parametrize("file", ["model.lp", "model.mps"])
@pytest.mark.parametrize("model", ["milp-thesis", "milp"])
def test_highs_alone_finds_the_optimum_in_the_file(model, file, units):
    assert invoke("export", "jobs.json", "--model", model, "--to", file, *units).exit_code == 0
    assert ("Time t is 0 + 1 * t" in Path(file).read_text()) == bool(units)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(file)
    highs.run()
    highspy.Highs.resetGlobalScheduler(True)
    assert highs.getObjectiveValue() == pytest.approx(optimum(SCALED), abs=0.01)


def test_the_cpsat_model_is_written():
    assert invoke("export", "jobs.json", "--model", "cpsat", "--to", "m.pbtxt").exit_code == 0
    assert "objective {" in Path("m.pbtxt").read_text()


def test_latex_has_the_constraints_in_order_and_the_data():
    invoke("export", "sample", "--model", "milp-thesis", "--to", "model.tex")
    text = Path("model.tex").read_text()
    assert text.count(r"\label{") == 8
    assert "$m = 12$, $M = 8200$" in text
    assert r"12 & 12 & 46 & 37 & 1 \\" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("model", ["milp-thesis", "milp"])
def test_latex_compiles_whatever_the_names(model):
    jobs = [Job(name, 0, 1, name) for name in [*NAMES, *map(str, range(200))]]
    write(Instance(jobs, name=NAMES[2] + NAMES[-1]), "odd.json")
    invoke("export", "odd.json", "--model", model, "--to", "model.tex")
    assert "leaves out the last 12 jobs" in Path("model.tex").read_text(encoding="utf-8")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "model.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["export", "sample", "--model", "cpsat", "--to", "m.tex"], ".pb, .pbtxt"),
        (["export", "sample", "--model", "milp", "--to", "m.txt"], ".lp, .mps, .tex"),
        (["export", "sample", "--model", "bnb", "--to", "m.lp"], "milp-thesis"),
        (["export", "J2000/F8/M/L", "--model", "milp-thesis", "--to", "m.lp"], "too large"),
        (["solve", "sample", "--plot", "m.gif"], ".png, .svg, .pdf"),
        (["solve", "sample", "--plot", "nowhere/m.png"], "no folder"),
    ],
)
def test_bad_requests_write_nothing(arguments, cause):
    result = invoke(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert not list(Path().glob("m.*"))


@pytest.mark.parametrize(
    ("file", "opening"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_solve_draws_its_schedule(file, opening):
    result = invoke("solve", "jobs.json", "--solver", "milp", "--plot", file, "--json")
    assert result.exit_code == 0
    assert result.stdout.count("\n") == 1
    assert Path(file).read_bytes().startswith(opening)

"""A user's formulation: the docs' example, and each way in which an edit can spoil it."""

import os
from functools import partial
from pathlib import Path

import highspy
import psutil
import pytest

from compare import Verdict, cross_check, load, run_campaign, solve
from compare.solvers.entry import parse_entries, parse_entry
from compare.solvers.models import as_solver, is_builder
from compare.workers import supervisor
from instances import Control, InputError, Status, Stop, check, write
from milp import strong
from milp.data import Data
from milp.highs import relaxation
from milp.thesis import ThesisModel
from tests.cases import make
from tests.compare.support import Recorder, gone, invoke, posix_only, started, wait_until
from tests.engines import EXAMPLE, example, needs_engine
from tests.milp.support import SPLIT, assert_proves

ROOT = Path(__file__).parents[3]
MINE = "model:mine.py:build"
# Job 1 runs at 2 and job 2 at 12: 60 * 10 + 70 * 17 = 1790.
TWO = make((2, 60, "a"), (5, 70, "b"))
OBJECTIVE = "job.volume * (end[j] - job.release)"
RETURN = "    return Formulation(problem, schedule)"
DECODED = "        return Schedule(batches)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One for all tests, so that they can share workers."""
    folder = tmp_path_factory.mktemp("models")
    (folder / "mine.py").write_text(EXAMPLE)
    write(TWO, folder / "two.json")
    return folder


@pytest.fixture(autouse=True)
def _in_the_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def with_line(line):
    return RETURN, f"    {line}\n{RETURN}"


def test_the_example_is_short_and_right_on_every_engine(engine):
    assert len(EXAMPLE.splitlines()) < 50
    assert_proves(as_solver(example()), SPLIT, 5281, engine=engine)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (with_line("problem += end[0] <= 3"), "The model is infeasible:"),
        (with_line("problem.objective -= new('gift', 0)"), "The model is unbounded"),
        (with_line("problem.sense = pulp.LpMaximize"), "The model maximises"),
        (with_line("problem.objective = None"), "has no objective"),
        ((OBJECTIVE, "0"), "has no objective"),
        (("end[j] - job.release", "end[j]"), "lack a constant: minus the sum of volume * release"),
        ((OBJECTIVE, f"{OBJECTIVE} - job.volume * p"), "lack a constant: the sum of volume * proc"),
        ((OBJECTIVE, f"3 * {OBJECTIVE}"), "scaled: multiplied by 3"),
        ((OBJECTIVE, f"0.01 * {OBJECTIVE}"), "scaled: divided by 100"),
        (
            with_line("problem.objective += 1"),
            "gives 1791 for a solution whose schedule costs 1790",
        ),
        (
            with_line("problem.objective -= 1"),
            "gives 1789 for a solution whose schedule costs 1790",
        ),
        ((DECODED, "        return 1 / 0"), "raised ZeroDivisionError: division by zero (mine.py"),
        ((DECODED, "        return batches"), "not a Schedule"),
        (("value(start[k])", "value(start[k]) + 0.5"), "cannot be decoded: schedule(value) raised"),
        (("Schedule(batches)", "Schedule(batches[1:])"), "invalid schedule, in which job '1'"),
        (("start[k - 1] + p", "start[k - 1]"), "Either a constraint is missing"),
        ((RETURN, "    return problem"), "returned LpProblem, not milp.Formulation"),
        (("(problem, schedule)", "(schedule, problem)"), "not function and LpProblem"),
        (with_line("problem += start[99] >= 0"), "cannot be built: its function raised KeyError"),
        (with_line("problem += new('end_0', 0) >= 0"), "2 variables with one name, 'end_0'"),
        (with_line("for x in problem.variables(): x.cat = 'Continuous'"), "no integer variables"),
    ],
)
def test_a_faulty_model_is_told_its_fault(edit, words):
    claim = as_solver(example(*edit))(TWO, Control())
    assert (claim.status, claim.bound) == (Status.ERROR, None)
    assert words in claim.message


def test_slack_in_an_incumbent_is_no_fault():
    """The start overstates both jobs' ends, and the engine may take no step from it."""
    loose = """
    def loose(schedule):
        values = {start[0]: 2, start[1]: 12, end[0]: M, end[1]: M, part[0, 0]: 60, part[1, 1]: 70}
        return values | {holds[0, 0]: 1, holds[1, 1]: 1}
    return Formulation(problem, schedule, loose)"""
    solver = as_solver(example(RETURN, loose))
    best = solver(TWO, Control()).schedule
    claim = solver(TWO, Control(warm_start=best, node_limit=0), engine="highs", presolve=False)
    assert (claim.status, claim.objective, claim.message) == (Status.FEASIBLE, 1790, None)
    assert claim.measures["model_objective"] > 1790


def test_a_warm_start_refutes_a_cut_and_is_said_not_to_reach_the_engine():
    control = partial(Control, warm_start=strong.solve(TWO, Control()).schedule)
    assert "has no `start`" in assert_proves(as_solver(example()), TWO, 1790, control()).message
    claim = as_solver(example(*with_line("problem += start[0] >= 4")))(TWO, control())
    assert (claim.status, "cuts off a valid schedule" in claim.message) == (Status.ERROR, True)


def test_a_variable_that_appears_nowhere_has_a_value():
    build = example(
        "def schedule(value):",
        "idle = new('idle', 3)\n    def schedule(value):\n        assert value(2 * idle + 1) == 7",
    )
    claim = assert_proves(as_solver(build), TWO, 1790)
    assert (
        claim.message is None or "idle appears in no constraint" in claim.message
    )  # as PuLP 4 keeps it


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("problem += 10**6 * holds[0, 0] >= 0", "a coefficient of 1,000,000"),
        ("problem += 1e-7 * end[0] >= 0", "a coefficient of 1e-07"),
        ("problem += new('far', 0) <= 10**12", "a right-hand side or bound"),
        ("problem.objective += 10**12", "a constant"),
    ],
)
def test_unsafe_numbers_leave_only_the_schedule(line, words):
    claim = as_solver(example(*with_line(line)))(TWO, Control())
    assert (claim.status, claim.bound, check(TWO, claim.schedule)) == (Status.FEASIBLE, None, 1790)
    assert words in claim.message


def test_a_builder_is_told_from_a_solver():
    builders = [lambda i: 0, lambda i, *, k=1: 0, lambda i, k=None: 0, partial(lambda i, k: 0, k=1)]
    solvers = [lambda i, c: 0, lambda i, control=None: 0, lambda *both: 0, len, strong.solve]
    assert [is_builder(f) for f in builders + solvers] == [True] * 4 + [False] * 5


def test_one_formulation_is_only_proved_on_any_engines_and_under_any_name(tmp_path):
    needs_engine("scip")
    solvers = [MINE, "model:mine:build[engine=scip,extra_slots=1,label=Loose]"]
    campaign = run_campaign([TWO], solvers, out=tmp_path)
    for (comparison,) in campaign.comparisons, load(tmp_path).comparisons:
        assert comparison.verdict is Verdict.PROVED
        assert "they share one formulation" in comparison.sentence
        names = [(run.formulation, run.engine, run.measures["columns"]) for run in comparison.runs]
        assert names == [("mine:build", "HiGHS", 12), ("mine:build", "SCIP", 17)]
    assert ["SCIP" in run.machine.versions for run in comparison.runs] == [False, True]

    progress = Recorder()
    run_campaign([TWO], [*solvers, "milp"], out=tmp_path, progress=progress)
    (comparison,) = load(tmp_path).comparisons
    assert (progress.plan, comparison.verdict) == ((3, 2), Verdict.CONFIRMED)
    assert [run.engine for run in comparison.runs] == ["HiGHS", "SCIP", "HiGHS"]


def test_a_function_from_a_notebook_may_declare_its_formulation():
    build = example()
    build.formulation = "milp"
    comparison = cross_check(
        TWO, [partial(build, engine=needs_engine("cbc"), extra_slots=1), "milp"]
    )
    assert (comparison.verdict, comparison.best) == (Verdict.PROVED, 1790)
    assert [run.engine for run in comparison.runs] == ["CBC", "HiGHS"]


def test_how_an_entry_gets_its_engine():
    same = parse_entries("milp,milp[engine=highs],milp[engine=HiGHS]")
    assert [entry.options for entry in same] == [{}]
    given = ["milp[engine=SCIP]", partial(strong.solve, engine="cbc"), "exec:x[engine=gurobi]"]
    assert [parse_entry(each).engine for each in given] == ["SCIP", "CBC", "Gurobi"]
    assert not parse_entry("model:solve").is_model  # a module called model


@pytest.mark.parametrize(
    ("solver", "words"),
    [
        ("milp[engine=scpi]", "did you mean scip"),
        ("cpsat[engine=scip]", "only a PuLP formulation"),
        ("model:mine.py", "as in model:mine.py:build"),
        ("mine.py:build", "put model: before its name"),
        (f"{MINE}[extra_slot=1]", "did you mean extra_slots"),
        (f"{MINE}[extra_slots=many]", "must be a whole number"),
    ],
)
def test_a_bad_entry_is_refused(solver, words):
    with pytest.raises(InputError, match=words):
        solve(TWO, solver)


def test_a_missing_engine_is_refused_before_any_run(tmp_path, monkeypatch):
    (tmp_path / "pyscipopt.py").write_text("raise ModuleNotFoundError")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    progress = Recorder()
    with pytest.raises(InputError, match="SCIP is not installed: run `pip install pyscipopt`"):
        run_campaign([TWO], ["milp", f"{MINE}[engine=scip]"], progress=progress)
    assert progress.runs == []


def test_an_edit_is_run_and_a_resumed_campaign_warns_of_it(tmp_path):
    file, progress = tmp_path / "edited.py", Recorder()
    file.write_text(EXAMPLE)
    run_campaign([TWO], f"model:{file}:build", out=tmp_path)
    file.write_text(EXAMPLE.replace("Schedule(batches)", "Schedule(batches[1:])"))
    campaign = run_campaign([TWO], f"model:{file}:build", seeds=2, out=tmp_path, progress=progress)
    assert [bool(run.violations) for run in campaign.runs] == [False, True]
    assert "code of edited was" in progress.notices[0]


def test_the_measures_are_the_same_on_every_engine(engine):
    model = ThesisModel(Data.of(SPLIT))
    run = solve(SPLIT, "milp-thesis", engine=engine)
    size = [run.measures[key] for key in ("columns", "integers", "rows", "nonzeros")]
    assert (tuple(size), run.measures["lp_bound"]) == (model.size, relaxation(model))
    assert 0 < run.measures["build_seconds"] < run.seconds
    assert "greedy_start" not in run.measures


def test_a_greedy_start_is_recorded_unless_a_warm_start_is_as_good():
    cold, warm = cross_check(TWO, "milp,milp[warm_start=milp]").runs
    assert (cold.measures["greedy_start"], warm.measures.get("greedy_start")) == (1, None)


def test_measuring_cannot_spoil_a_run(tmp_path, monkeypatch):
    """The second call of this builder, which is for the LP bound, never ends."""
    monkeypatch.setattr(supervisor, "_LP_SECONDS", (0.01, 0.01))
    mark = f"pathlib.Path({str(tmp_path / 'mark')!r})"
    hang = f"import pathlib, time; time.sleep(600 * {mark}.exists()); {mark}.touch()"
    run = solve(TWO, example(*with_line(hang)))
    assert (run.status, run.message, run.measures["columns"]) == (Status.OPTIMAL, None, 12)
    assert "lp_bound" not in run.measures


def test_the_memory_limit_holds(engine):
    run = solve(SPLIT, "milp-thesis", engine=engine, memory_limit=2**20)
    assert (run.stop, run.status) == (Stop.MEMORY_LIMIT, Status.NO_SOLUTION)


@posix_only
def test_cbc_and_its_files_go_when_the_command_is_killed(tmp_path, monkeypatch):
    solver = f"milp-thesis[engine={needs_engine('cbc')}]"

    def searching():
        return [each for each in family.children(recursive=True) if "model.mps" in words(each)]

    def words(process):
        try:  # a process that is only starting, or soon ends, may be gone at the next look
            return process.cmdline() if process.cpu_times().user > 0.3 else []
        except psutil.Error:
            return []

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    with started("solve", "sample", "--solver", solver) as process:
        family = psutil.Process(process.pid)
        wait_until(searching)
        (cbc,) = searching()
        assert list(tmp_path.rglob("model.mps"))
        process.kill()
    wait_until(lambda: gone(cbc.pid) and not list(tmp_path.iterdir()))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_an_exported_file_keeps_the_constant(tmp_path, suffix):
    file = str(tmp_path / f"mine{suffix}")
    (tmp_path / "milp.py").write_text(EXAMPLE)  # named as one of our packages
    model = f"model:{tmp_path / 'milp.py'}:build[extra_slots=1]"
    assert invoke("export", "two.json", "--model", model, "--to", file).exit_code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(file)
    highs.run()
    assert (round(highs.getObjectiveValue()), highs.getNumCol()) == (1790, 18)


def test_validate_shrinks_a_false_cut(tmp_path):
    cut = "for j in jobs: problem += end[j] >= jobs[j].release + p + 1 if p > 1 else end[j] >= 0"
    (tmp_path / "cut.py").write_text(EXAMPLE.replace(*with_line(cut)))
    done = invoke(
        "validate", "--solvers", f"model:{tmp_path}/cut.py:build", "--count", 3, "--out", tmp_path
    )
    assert done.exit_code == 1
    assert "Shrunk from 1 job to 1" in done.stdout
    assert len(list(tmp_path.glob("failure-*.json"))) == 1

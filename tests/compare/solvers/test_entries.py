"""Naming solvers and their options."""

import pytest

from compare import Limits, run_campaign, solve
from compare.solvers.entry import parse_entries, parse_entry
from instances import InputError
from tests.compare.support import PAIR, SOLVERS, Recorder, by_file, own


def test_commas_separate_entries_except_in_brackets_and_quotes():
    entries = parse_entries(["bnb, cpsat[threads=2, presolve=False]", "exec:run 'a,b',bnb"])
    labels = ["bnb", "cpsat[presolve=false,threads=2]", "exec:run 'a,b'"]
    assert [entry.label for entry in entries] == labels
    assert (entries[1].options, entries[1].limits.threads) == ({"presolve": False}, 2)


def test_an_option_with_a_comma_or_a_bracket_goes_in_quotes():
    entry, _ = parse_entries("a:solve[log='x,y[1]', tag='z'],bnb")
    assert entry.options == parse_entry(entry.label).options == {"log": "x,y[1]", "tag": "'z'"}


def test_settings_do_not_depend_on_how_they_were_given():
    by_flag = parse_entry("cpsat", Limits(threads=2, time_limit=60))
    assert by_flag.settings == parse_entry("cpsat[threads=2]").settings
    assert by_flag.settings != parse_entry("cpsat").settings


@pytest.mark.parametrize(
    ("names", "engines"),
    [
        ("bnb,bnb-fdlb,heuristic,bnb.exact.solver:solve", 1),
        ("milp,milp-thesis,milp[presolve=false]", 1),
        ("bnb,milp,cpsat,a:solve,b:solve", 5),
        ("a:solve,./a.py:solve", 1),
        ("exec:./run --fast,exec:run --slow", 1),
        (f"exec:python '{SOLVERS}',exec:python '{__file__}'", 2),
    ],
)
def test_engines(names, engines):
    assert len({entry.engine for entry in parse_entries(names)}) == engines


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cpsta", "unknown solver 'cpsta' (did you mean cpsat?)"),
        (" , ", "no solver was named"),
        ("bnb[threads]", "name=value"),
        ("bnb[threads=0]", "threads must be at least 1"),
        ("bnb[threads=1,threads=2]", "given twice"),
        ("bnb[time_limit=nan]", "positive number"),
        ("milp[warm_start=heuristik]", "unknown solver 'heuristik'"),
        ("heuristic[warm_start=true]", "takes no warm start"),
        ("milp[mip_lp_solver=simplx]", "does not accept 'simplx' for mip_lp_solver"),
        ("exec:", "names no command"),
        ("exec:no-such-program-here", "not a program"),
        ("no_such_module:solve", "No module named 'no_such_module'"),
        ("no_such_file.py:solve", "there is no file"),
        (own("absent"), "nothing called 'absent'"),
        (own("simple[dealy=1]"), "unknown option 'dealy' (did you mean delay?)"),
        (own("simple[careful=flase]"), "careful must be true or false"),
        (own("simple[delay=true]"), "delay must be a whole number"),
        (own("logging"), "missing a required"),
        (len, "cannot be called as solve(instance, control)"),
        (7, "named by text"),
        ("no,such.py:solve", "can go in quotes"),
    ],
)
def test_a_bad_entry_is_refused_before_any_run(name, words):
    progress = Recorder()
    with pytest.raises(InputError) as error:
        run_campaign([PAIR], [name] if name == " , " else [own("simple"), name], progress=progress)
    assert words in str(error.value)
    assert progress.runs == []


def test_options_reach_the_solver():
    # Each of the 20 units waits 5 longer.
    assert solve(PAIR, by_file("simple[delay=5]")).objective == 400
    assert solve(PAIR, by_file("simple"), delay=5).objective == 400


def test_a_solver_can_be_installed_as_an_entry_point(tmp_path, monkeypatch):
    folder = tmp_path / "plugin-1.0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: plugin\nVersion: 1.0\n")
    (folder / "entry_points.txt").write_text(f"[reactorbench.solvers]\nmine = {own('simple')}\n")
    monkeypatch.syspath_prepend(tmp_path)
    result = solve(PAIR, "mine")
    assert (result.solver, result.engine, result.objective) == ("mine", own("simple"), 300)


def test_prepare_is_announced_once_a_worker(tmp_path):
    file = tmp_path / "milp.py"  # named as one of our packages
    file.write_text(
        "from instances import Claim\n"
        "def prepare(announce): announce('compiling')\n"
        "def solve(instance, control): return Claim(status='no-solution')\n"
    )
    progress = Recorder()
    run_campaign([PAIR], f"{file}:solve", seeds=2, progress=progress)
    assert progress.notices == ["compiling"]

"""`label=` names an entry, and is no part of what it does."""

import sys

import pytest

from compare import run_campaign, solve
from compare.solvers.entry import parse_entry
from instances import Claim, InputError
from tests.compare.support import PAIR, Recorder, own


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Tight cuts", "Tight cuts"),
        ("1.10", "1.10"),
        ("M=$x_1$ <b>", "M=$x_1$ <b>"),
        ('"Tight"', "Tight"),
        ("'a, [b]'", "a, [b]"),
    ],
)
def test_a_label_is_text_and_no_setting(typed, label):
    entry = parse_entry(f"cpsat[label={typed},threads=2]")
    assert (entry.label, entry.settings) == (label, parse_entry("cpsat[threads=2]").settings)


def test_every_kind_of_solver_takes_one_and_never_sees_it(tmp_path):
    def function(instance, control, **options):
        return Claim(status="no-solution", message=repr(options))

    script = tmp_path / "idle.py"
    script.write_text("""print('{"status": "no-solution"}')""")
    solvers = [own("simple[label=A]"), f'exec:"{sys.executable}" "{script}"[label=B]']
    campaign = run_campaign([PAIR], solvers)
    assert (list(campaign.solvers), campaign.failed) == (["A", "B"], False)
    run = solve(PAIR, function, label="C")
    assert (run.solver, run.message) == ("C", "{}")


def test_a_solver_with_its_own_keyword_keeps_it(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(
        "from instances import Claim\n"
        "def solve(instance, control, label, depth=0):\n"
        "    return Claim(status='no-solution', message=repr(label))\n"
    )
    names = [f"{file}:solve[{each}]" for each in ("label=1", "label=x", "depth=1,label=x")]
    runs = run_campaign([PAIR], names).runs
    assert [run.solver for run in runs] == names
    assert [run.message for run in runs] == ["1", "'x'", "'x'"]


@pytest.mark.parametrize(
    ("solvers", "words"),
    [
        ("bnb[label=A],milp[label=A]", "have one label, 'A'"),
        ("bnb,milp[label=bnb]", "have one label, 'bnb'"),
        (f"bnb[label=A],{own('simple')}[label=A]", "have one label, 'A'"),
        ("bnb[label=A],bnb[label=B]", "differ only in their labels"),
        (f"{own('simple')},{own('simple')}[label=B]", "differ only in their labels"),
        ("bnb[label=virtual best]", "the report's own"),
        ('bnb[label=""]', "the label of bnb is empty"),
    ],
)
def test_labels_that_would_confuse_are_refused(solvers, words):
    progress = Recorder()
    with pytest.raises(InputError, match=words):
        run_campaign([PAIR], solvers, progress=progress)
    assert progress.runs == []

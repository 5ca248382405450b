"""The proved optima that ship with the package."""

from compare import Verdict, cross_check
from compare.runs.optima import stored_optimum
from instances import generate
from instances.generator import THESIS_SETS


def test_every_default_instance_has_one():
    found = [stored_optimum(instance) for name in THESIS_SETS for instance in generate(name)]
    assert len(found) == 1260
    assert None not in found


def test_another_seed_has_none():
    assert stored_optimum(generate("J16/F6/S/L", count=1, seed=1)[0]) is None


def test_a_solver_that_did_not_make_them_agrees():
    for name in ("J16/F10/S/L", "J16/F8/M/L"):
        comparison = cross_check(generate(name, count=1)[0], ["milp"])
        assert comparison.verdict is Verdict.PROVED
        assert comparison.best == comparison.stored_optimum

"""`compare.validate`, on the thesis's model with rows added."""

import pytest

from compare import solve, validate
from instances import InputError, Status
from milp.data import Data
from milp.thesis import ThesisModel
from tests.cases import make
from tests.exhaustive import optimum


def test_a_rule_that_loses_an_optimum_is_refuted_and_shrunk():
    def never_waits(instance):
        model = ThesisModel(Data.of(instance, rescale=False))
        model.problem += sum(model.J[j, 1] for j in model.jobs) >= 1
        model.problem += model.BS[1] <= min(model.r.values())
        return model.formulation()

    outcome = validate([never_waits, "bnb"], count=10, jobs=4)
    shrunk = outcome.counterexample.shrunk
    assert len(shrunk.instance.jobs) == 2 < len(outcome.counterexample.original.instance.jobs)
    assert shrunk.runs[0].objective > optimum(shrunk.instance)
    assert "Refuted" in str(outcome)
    assert "but bnb has a checked schedule" in outcome._repr_html_()


def test_fractional_portions_are_no_fault_of_a_model():
    def halves(instance):  # rounding 75.5 and 75.5 would lose the job's volume
        model = ThesisModel(Data.of(instance, rescale=False))
        model.problem += model.X[1, 1] == model.X[1, 2]
        return model.formulation()

    run = solve(make((0, 151, 1)), halves)
    assert (run.status, run.objective) == (Status.OPTIMAL, 151 * 20)


def test_a_rescaled_model_is_no_formulation():
    with pytest.raises(InputError, match="rescale=False"):
        ThesisModel(Data.of(make((0, 50, 1)))).formulation()

"""What a student is told about an edited model."""

import pytest

from compare.lesson.judgement import judge
from instances import InputError, Instance, Job
from milp.data import Data
from milp.thesis import ThesisModel
from tests.cases import make
from tests.exhaustive import optimum

JOBS = make((0, 10, 1), (1, 95, 1), (2, 60, 2))
BEST = optimum(JOBS)


def edited(rows=lambda model: (), **changes):
    def build(instance):
        model = ThesisModel(Data.of(instance, rescale=False), **changes)
        for row in rows(model):
            model.problem += row
        return model.formulation()

    return build


def test_the_whole_model_is_right():
    found = judge(JOBS, edited())
    assert found.reported == found.cost == BEST
    assert "bnb proves optimal" in found.sentence


@pytest.mark.parametrize("number", range(1, 8))
def test_an_invalid_schedule_is_kept_with_its_violations(number):
    found = judge(JOBS, edited(without=[number]))
    assert (found.cost, found.reported < BEST) == (None, True)
    assert "rejects" in found.sentence
    assert found.violations[0] in str(found)
    assert ("<img" in found._repr_html_()) == (number != 2)  # without (2) there is no batch


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (edited(without=[8]), "misstates the objective"),
        (edited(lambda model: [model.BS[1] >= 2]), f"but bnb has one of {BEST}. The model forbids"),
        (edited(slots=1), "no solution. HiGHS says: Infeasible"),
        (edited(big_m=10**7), "proved nothing"),
    ],
)
def test_other_faults_are_told_apart(build, words):
    assert words in judge(JOBS, build).sentence


def test_with_no_time_the_model_is_not_blamed():
    assert "time limit" in judge(JOBS, edited(), time_limit=1e-9).sentence


def test_a_slip_in_the_code_is_named_with_its_line():
    with pytest.raises(InputError, match=r"KeyError.*test_judgement.py, line"):
        judge(JOBS, edited(lambda model: [model.BS[0] >= 0]))


def test_names_stay_text():
    html = judge(Instance([Job("<b>x", 5, 1, "f")]), edited(without=[6]))._repr_html_()
    assert "&lt;b&gt;x" in html

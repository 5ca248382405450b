"""`validate` on the general problem."""

from dataclasses import replace
from itertools import islice

import pytest

from compare import validate
from compare.validation.cases import cases
from compare.validation.kinds import cases_of, parse_kind
from compare.validation.shrink import shrink
from instances import Feature, InputError, Instance, Job, check, read
from tests.compare.general_solvers import maximal_batches
from tests.compare.support import invoke
from tests.exhaustive import optimum


def named(function):
    return f"tests.compare.general_solvers:{function}"


def test_every_combination_and_awkward_value_is_drawn():
    drawn = list(cases_of(parse_kind("general"), 129, 0, 5))[5:]  # after the edge cases
    assert [each.features for each in drawn] == parse_kind("general") * 4
    assert len({each.features for each in drawn}) == 31
    assert drawn == list(cases_of(parse_kind("general"), 129, 0, 5))[5:]
    assert drawn[-1].jobs != list(cases_of(parse_kind("general"), 129, 1, 5))[-1].jobs
    dated = [job for each in drawn if each.objective == "tardiness" for job in each.jobs]
    assert any(job.weight == 0 for job in dated)
    assert any(job.due is None for job in dated)
    assert any(job.due is not None and job.due < job.release for job in dated)
    assert any(each.reactors > len(each.jobs) for each in drawn)
    assert any(e.objective == "flow-time" and e.jobs[0].due is not None for e in drawn)


@pytest.mark.parametrize(("kind", "count"), [("split", 15), ("whole", 16), ("weights,reactors", 1)])
def test_kinds(kind, count):
    drawn = list(cases_of(parse_kind(kind), 32, 0, 2))
    assert len({each.features for each in drawn}) == count
    assert {each.splitting for each in drawn} == {kind != "whole"}


def test_a_seed_keeps_the_cases_of_the_thesis():
    assert list(cases_of(parse_kind("thesis"), 60, 3, 5)) == list(cases(60, 3, 5))
    assert list(islice(cases_of(parse_kind("all"), 60, 3, 5), 0, 60, 2)) == list(cases(30, 3, 5))


def test_a_kind_that_cannot_be_drawn_is_refused():
    with pytest.raises(InputError, match="did you mean weights"):
        parse_kind("weight")
    with pytest.raises(InputError, match="at least 2 jobs"):
        cases_of(parse_kind("own-times"), 1, 0, 1)


def test_only_what_every_solver_takes_is_drawn():
    def weighing(instance, control):
        from tests.compare.general_solvers import in_turn

        return in_turn(instance, control)

    weighing.features = ["weights"]
    assert validate([named("honest"), named("in_turn")], count=4).kinds == {(): 4}
    outcome = validate([named("honest"), weighing], count=4)
    assert outcome.kinds == {(): 2, (Feature.WEIGHTS,): 2}
    assert "2 of the thesis's problem, and 2 of the general problem" in str(outcome)


def test_a_solver_that_refuses_everything_has_not_passed():
    solvers = f"{named('honest')},{named('in_turn')}"
    result = invoke("validate", "--solvers", solvers, "--kind", "reactors", "--count", 3)
    assert result.exit_code == 2
    assert "3 with several reactors" in result.stdout
    assert "in_turn refused every instance" in result.stderr


def test_a_solver_that_ignores_weights_is_caught_and_shrunk(tmp_path):
    solvers = f"{named('honest')},{named('ignoring_weights')}"
    result = invoke("validate", "--solvers", solvers, "--jobs", 4, "--out", tmp_path)
    (instance,) = map(read, tmp_path.iterdir())
    assert result.exit_code == 1
    assert (len(instance.jobs), instance.features) == (2, (Feature.WEIGHTS, Feature.WHOLE_JOBS))
    assert "family  weight" in result.stdout


def test_the_rule_of_maximal_batches_is_refuted_and_shrunk():
    def fails(instance):
        return not instance.splitting and maximal_batches(instance, None).bound > optimum(instance)

    small = shrink(next(filter(fails, cases_of(parse_kind("all"), 200, 0, 5))), fails)
    assert check(small, maximal_batches(small, None).schedule) > optimum(small)
    assert (len(small.jobs), small.reactors) == (3, 2)
    assert small.capacity < 10


def test_shrinking_removes_features_and_lowers_their_numbers():
    def fails(instance):
        dear = [job for job in instance.jobs if (job.due or 0) >= 9 and (job.weight or 0) >= 3]
        return bool(dear) and instance.reactors >= 3

    jobs = [Job(k, 50 * k, 40, k, 7 + k, 20, 400) for k in range(1, 4)]
    small = shrink(Instance(jobs, reactors=9, splitting=False), fails)
    job = replace(small.jobs[0], id="1", family="1")
    assert small.jobs[1:] == ()
    assert (job, small.reactors, small.splitting) == (Job(1, 0, 1, 1, None, 3, 9), 3, True)

"""A frontier that is split into cases must lose no schedule, and claim no false bound."""

from math import inf
from types import SimpleNamespace

import pytest

from bnb.exact.hints import hints
from bnb.exact.search import cases, main_loop
from bnb.exact.search.budget import Halt
from bnb.exact.search.dual import tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.solver import solve
from instances import Certificate, Control, generate, verify
from tests.bnb.exact.rig import rigged
from tests.bnb.exact.samples import medium


@pytest.fixture
def splits(monkeypatch):
    """Split every frontier that can be. Gives each one's labels, with its cases."""
    monkeypatch.setattr(cases, "FEWEST_LABELS", 2)
    monkeypatch.setattr(cases, "LARGEST_GAP", inf)
    monkeypatch.setattr(tuner, "PAYING", 0)
    monkeypatch.setattr(main_loop, "FIRST_WIDTH", 8)
    made = []

    def recorded(dual):
        if found := cases.cases_of(dual):
            made.append((dual.problem.facts(dual.frontier.labels), found))
        return found

    monkeypatch.setattr(main_loop, "cases_of", recorded)
    return made


@pytest.mark.parametrize("slack", [1, 10**4])
def test_cases_keep_the_optimum(splits, slack):
    for instance, best in medium():
        dual, unit = rigged(instance, best, slack=slack)
        bounds = []
        dual.budget.report = lambda: bounds.append(dual.incumbent.bound)  # noqa: B023
        main_loop.prove(dual.problem, dual.incumbent, dual.budget)
        assert dual.incumbent.cost * unit == dual.incumbent.bound * unit == best, instance
        assert max(bounds) * unit <= best, instance
    assert len(splits) > 10
    for facts, found in splits:
        for label in facts:
            assert sum(all(label[k] == v for k, v in c.facts.items()) for c in found) == 1
        assert sum(len(case.labels) for case in found) == len(facts)


def test_a_run_that_stops_within_a_case_has_a_valid_bound(splits):
    stopped = 0
    for number, (instance, best) in enumerate(medium()):
        dual, unit = rigged(instance, best, slack=10**4)
        splits.clear()

        def stop(budget=dual.budget, calls=iter(range(number % 7))):  # noqa: B008
            budget.control.interrupted = bool(splits) and next(calls, None) is None

        dual.budget.report = stop
        try:
            main_loop.prove(dual.problem, dual.incumbent, dual.budget)
        except Halt:
            stopped += 1
        assert dual.incumbent.bound * unit <= best, instance
    assert stopped > 10


def test_a_proof_by_cases_is_verified(splits):
    (instance,) = generate("J25/F2/B/F", 1)
    run = solve(instance, Control())
    bound, groups = hints(instance, run.schedule, run.objective, Control())
    assert groups[0]["steps"][-1]["cases"]
    assert verify(instance, Certificate(bound, run.schedule, groups)).optimal
    assert verify(instance, Certificate(bound + 1, run.schedule, groups)).answer == "refuted"


def test_a_case_shares_its_solutions_at_once_and_never_its_bound():
    whole = Incumbent(SimpleNamespace(cost=10), 3)
    own = whole.for_case()
    own.offer(SimpleNamespace(cost=8))
    own.raise_bound(8)
    assert (whole.cost, whole.solution.cost, whole.bound, own.proved) == (8, 8, 3, True)

"""True claims are verified, and false ones never are. benchmarks/mutations.py runs these too."""

import random

import pytest

from instances import Certificate, Instance, Job
from instances.verifier import search, verdict
from instances.verifier.general import bounds, branching
from tests.instances.verifier.cases import poor_schedule
from tests.instances.verifier.general.cases import random_hint, solved
from tests.instances.verifier.test_claims import answer


@pytest.mark.parametrize("largest", ["no hints", None, 10**30])
def test_the_optimum_is_verified_and_one_more_is_refuted(largest):
    for seed in range(80 if largest is None else 30):
        instance, best = solved(seed)
        rng = random.Random(seed)
        hints = None if largest == "no hints" else [random_hint(instance, rng, largest)]
        assert answer(instance, best, hints) == "verified"
        assert answer(instance, best + 1, hints) == "refuted"


def test_an_instance_with_features_is_not_taken_for_the_thesis_s():
    """On one reactor, these jobs cost 6 * 10 + 5 * 20 = 160."""
    instance = Instance([Job("a", 0, 6, "a"), Job("b", 0, 5, "b")], 10, reactors=2)
    assert [answer(instance, bound) for bound in (110, 111, 160)] == ["verified", *["refuted"] * 2]


def test_a_batch_that_is_shorter_than_a_tick_may_start_in_any():
    """The shortest job goes first, so the optimum is 1 + 3 + 5."""
    instance = Instance([Job(j, 0, 1, j, time) for j, time in enumerate([2, 2, 1])])
    hints = [{"jobs": [0, 1, 2], "bound": 0, "tick": 2, "steps": [{"eliminate": True}]}]
    assert [answer(instance, bound, hints) for bound in (9, 10)] == ["verified", "refuted"]


def test_jobs_that_cost_nothing_are_in_no_group(monkeypatch):
    """Each pair costs 2 * 3 + 1 * 6 = 12, and the four jobs alone cost 18."""
    jobs = [Job(f"{r}{f}", r, 1, f, 3, w, r) for r in (0, 50) for f, w in [("a", 2), ("b", 1)]]
    free = [Job("light", 0, 25, "a", 3, 0, 0), Job("undated", 99, 4, "c", 7, 5)]
    instance, sizes, real = Instance(jobs + free, 10), [], search.search

    def spy(rules, group, *rest):
        sizes.append(len(group.jobs))
        return real(rules, group, *rest)

    def searched(bound, *groups):
        sizes.clear()
        return answer(instance, bound, [{"jobs": jobs, "bound": 12} for jobs in groups]), sizes

    monkeypatch.setattr(search, "search", spy)
    assert searched(24, [0, 1], [2, 3]) == ("verified", [2, 2])
    assert searched(25, [0, 1], [2, 3]) == ("refuted", [4])
    assert searched(25, [0, 1], [2, 3], [4]) == ("refuted", [4])
    assert searched(25, [0, 1, 2, 5]) == ("refuted", [4])
    nothing = Instance(free, 10)
    assert verdict.verify(nothing, Certificate(0, poor_schedule(nothing))).optimal


def test_cases_are_ignored():
    instance, best = solved(3)
    hint = random_hint(instance, random.Random(3)) | {"steps": [{"cases": [{}]}]}
    assert [answer(instance, bound, [hint]) for bound in (best, best + 1)] == [
        "verified",
        "refuted",
    ]


def test_a_step_expands_the_levels_that_it_says(monkeypatch):
    events, tables, children = [], bounds.Bounds, branching.children
    monkeypatch.setattr(bounds, "Bounds", lambda *given: events.append("step") or tables(*given))
    monkeypatch.setattr(
        branching, "children", lambda a, b: events.append(a.level) or children(a, b)
    )
    instance = Instance([Job(j, 0, 1, j, 1, 3 - j) for j in range(3)], splitting=False)
    hint = {"jobs": [0, 1, 2], "bound": 0, "tick": 1, "steps": [{"until": 1}, {}]}
    assert answer(instance, 11, [hint]) == "refuted"
    assert events == ["step", 0, 1, 1, "step", 2]

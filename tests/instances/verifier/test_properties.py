"""Whatever the hints hold, the verifier agrees with a search that uses none of its rules."""

from functools import cache
from math import inf

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from instances import Certificate, check, verify
from instances.verifier.bounds import Bounds
from instances.verifier.group import Group
from instances.verifier.hints import read_hints
from instances.verifier.limits import Limits
from instances.verifier.starts import Grid
from tests.cases import make
from tests.exhaustive import optimum
from tests.instances.verifier import naive
from tests.instances.verifier.cases import poor_schedule, random_hint
from tests.instances.verifier.test_against_naive import as_label

quick = settings(
    max_examples=50, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


@st.composite
def instances(draw):
    """With jobs above the capacity, twins, long pauses, and numbers with no common factor."""
    capacity = draw(st.sampled_from([1, 3, 10, 100, 10_007, 10**8 + 7]))
    p = draw(st.sampled_from([1, 2, 10, 3601, 10**7]))
    volumes = st.sampled_from(draw(st.lists(st.integers(1, 2 * capacity), min_size=1, max_size=5)))
    releases = st.integers(0, 2 * p) | st.integers(0, 9 * p)
    rows = draw(st.lists(st.tuples(releases, volumes, st.integers(1, 2)), min_size=1, max_size=4))
    return make(*rows, capacity=capacity, processing_time=p)


def hint_for(instance, rng):
    hint = random_hint(instance, rng, rng.choice([3, instance.capacity * instance.processing_time]))
    for step in hint["steps"]:
        step["cell"] *= instance.capacity // 100 + 1
    return hint


def assert_exact(instance, hints):
    best, schedule = optimum(instance), poor_schedule(instance)
    assert verify(instance, Certificate(best, schedule, hints)).verified
    found = verify(instance, Certificate(best + 1, schedule, hints))
    assert (found.answer, check(instance, found.better)) == ("refuted", best)


@quick
@given(instances(), st.randoms(use_true_random=True))
def test_any_steps_verify_the_optimum_and_refute_one_more(instance, rng):
    assert_exact(instance, [hint_for(instance, rng)])


@quick
@given(instances(), st.randoms(use_true_random=True))
def test_any_groups_do(instance, rng):
    count, best = len(instance.jobs), optimum(instance)
    groups = [rng.sample(range(-1, count + 1), rng.randint(0, 2)) for _ in range(3)]
    assert_exact(instance, [{"jobs": jobs, "bound": rng.randint(-1, best)} for jobs in groups])


junk = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=5,
)


@quick
@given(instances(), st.randoms(use_true_random=True), junk)
def test_junk_anywhere_in_the_hints_does(instance, rng, value):
    hints = [[hint := hint_for(instance, rng)]]
    step = hint["steps"][-1]
    lists = [
        hints,
        hints[0],
        hint["jobs"],
        hint["times"],
        hint["steps"],
        step["ticks"],
        step["jobs"],
    ]
    holder = rng.choice([hint, hint, step, step, *filter(None, lists)])
    holder[rng.choice([*holder] if isinstance(holder, dict) else range(len(holder)))] = value
    assert_exact(instance, hints[0])


@quick
@given(instances(), st.randoms(use_true_random=True))
def test_no_label_has_a_bound_above_its_best_completion(instance, rng):
    [hint] = read_hints([hint_for(instance, rng)], 9, limits := Limits(inf))
    problem, group = naive.Problem(instance, hint.jobs), Group(instance, hint.jobs)
    bounds = Bounds(group, 10**6, Grid(group, limits), hint.steps[0], limits)

    @cache
    def best(label):
        completions = map(best, problem.children(label, problem.starts))
        least = label[2] if as_label(*label).finished else min(completions, default=inf)
        if least < inf:
            bounds.claim = least + 1
            assert bounds.margin(as_label(*label)) <= 0
        return least

    assert best(problem.root) * problem.unit == optimum(instance)

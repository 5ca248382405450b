"""Whatever the hints hold, the verifier agrees with a search that uses none of its rules."""

from hypothesis import given
from hypothesis import strategies as st

from instances import Certificate, verify
from tests.cases import known_general, random_general
from tests.instances.verifier.cases import poor_schedule
from tests.instances.verifier.general.cases import random_hint
from tests.instances.verifier.test_properties import assert_exact, junk, quick

instances = st.builds(random_general, st.integers(0, 10**9), st.just(4))


def test_the_stored_optima_need_no_hints():
    for instance, best in known_general():
        found = [
            verify(instance, Certificate(b, poor_schedule(instance))) for b in (best, best + 1)
        ]
        assert [each.answer for each in found] == ["verified", "refuted"]


@quick
@given(instances, st.randoms(use_true_random=True))
def test_any_steps_verify_the_optimum_and_refute_one_more(instance, rng):
    hint = random_hint(instance, rng, rng.choice([3, 100, 10**4, 2**61]))
    assert_exact(
        instance, [hint | {"tick": rng.choice([1, 2, 5]) * (instance.processing_time // 30 + 1)}]
    )


@quick
@given(instances, st.randoms(use_true_random=True))
def test_any_groups_do(instance, rng):
    groups = [rng.sample(range(len(instance.jobs)), rng.randint(1, 2)) for _ in range(2)]
    assert_exact(instance, [{"jobs": jobs, "bound": 3 ** rng.randint(0, 12)} for jobs in groups])


@quick
@given(instances, st.randoms(use_true_random=True), junk)
def test_junk_anywhere_in_the_hints_does(instance, rng, value):
    hint = random_hint(instance, rng) | {"tick": instance.processing_time // 9 + 1}
    step = hint["steps"][-1]
    holder = rng.choice([hint, step, *filter(None, [hint["jobs"], step["ticks"], step["jobs"]])])
    holder[rng.choice([*holder] if isinstance(holder, dict) else range(len(holder)))] = value
    assert_exact(instance, [hint])

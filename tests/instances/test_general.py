"""The five features, in the problem's types, the checker and the generator."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

from instances import (
    Batch,
    Feature,
    Instance,
    InvalidSchedule,
    Job,
    Portion,
    Schedule,
    check,
    generate,
    sample,
)
from instances.generator import set_of
from instances.problem import describe
from tests.instances.orders import refused

RELEASED = Path(__file__).parents[1] / "data" / "released-instance.pickle"
JOBS = [
    Job("a", 0, 60, "x", processing_time=4, weight=3, due=5),
    Job("b", 2, 40, "x", processing_time=9, weight=0, due=1),
    Job("c", 1, 20, "y", due=0),  # it takes 10 and weighs 20
    Job("d", 0, 10, "y", processing_time=2, weight=7),
]
PLANT = Instance(JOBS, reactors=2, splitting=False)
# They end at 2 + 9 = 11, at 1 + 10 = 11 and at 11 + 2 = 13.
AB, C, D = (2, "x", {"a": 60, "b": 40}, 1), (1, "y", {"c": 20}, 2), (11, "y", {"d": 10}, 1)


def schedule(*batches):
    return Schedule(
        [Batch(s, f, [Portion(*p) for p in held.items()], r) for s, f, held, r in batches]
    )


def test_tardiness():
    # a waits for b and is 6 late, b weighs nothing, c was due before its release, d has no date.
    assert check(PLANT, schedule(AB, C, D)) == 3 * 6 + 20 * 11


def test_an_early_job_earns_nothing():
    early = schedule((0, "x", {"a": 60}, 1), (4, "x", {"b": 40}, 1), C, (13, "y", {"d": 10}, 1))
    assert check(PLANT, early) == 20 * 11  # a ends at 4, and is due at 5


def test_flow_time_ignores_due_dates():
    cost = 3 * (11 - 0) + 0 * (11 - 2) + 20 * (11 - 1) + 7 * (13 - 0)
    assert check(replace(PLANT, objective="flow-time"), schedule(AB, C, D)) == cost


def test_a_split_job_may_run_on_two_reactors_at_once():
    instance = Instance([Job("a", 0, 150, "x", weight=2)], reactors=2)
    assert check(instance, schedule((3, "x", {"a": 50}, 2), (0, "x", {"a": 100}, 1))) == 2 * 13


@pytest.mark.parametrize(
    ("batches", "violations"),
    [
        ([AB, C, (10, *D[1:])], ["batch 3 starts at 10 on reactor 1, before batch 1 ends at 11"]),
        ([AB, C, (*D[:3], 3)], ["batch 3 runs on reactor 3, but the instance has 2 reactors"]),
        ([AB, C, (*D[:3], 0)], ["batch 3 runs on reactor 0"]),
        (
            [AB, C, (11, "y", {"d": 4}, 1), (11, "y", {"d": 6}, 2)],
            ["job 'd' is in batches 3 and 4, but splitting is not allowed"],
        ),
        (  # the short batch between them does not hide the third from the first
            [C, (2, "y", {"d": 10}, 2), (5, *AB[1:3], 2)],
            [
                "batch 2 starts at 2 on reactor 2",
                "batch 3 starts at 5 on reactor 2, before batch 1",
            ],
        ),
    ],
)
def test_each_rule_alone_forbids_something(batches, violations):
    with pytest.raises(InvalidSchedule) as caught:
        check(PLANT, schedule(*batches))
    for found, wanted in zip(caught.value.violations, violations, strict=True):
        assert found.startswith(wanted)


@pytest.mark.parametrize(
    ("own", "settings", "features"),
    [
        ({"weight": 5, "processing_time": 10}, {}, ()),
        ({"weight": 0}, {}, (Feature.WEIGHTS,)),
        ({"due": 0}, {}, (Feature.DUE_DATES,)),
        ({"due": 0}, {"objective": "flow-time"}, ()),
        ({"processing_time": 3}, {}, (Feature.OWN_TIMES,)),
        ({}, {"reactors": 2}, (Feature.REACTORS,)),
        ({}, {"splitting": False}, (Feature.WHOLE_JOBS,)),
    ],
)
def test_features(own, settings, features):
    instance = Instance([Job("a", 0, 5, "x", **own), Job("b", 0, 5, "y")], **settings)
    assert instance.features == features


def test_instances_that_say_the_same_are_equal():
    spelt = [replace(j, processing_time=PLANT.time_of(j), weight=PLANT.weight_of(j)) for j in JOBS]
    assert {PLANT} == {replace(PLANT, jobs=spelt, processing_time=77)}
    changes = {"processing_time": 9, "capacity": 99, "reactors": 3, "objective": "flow-time"}
    assert all(replace(PLANT, **{field: value}) != PLANT for field, value in changes.items())
    for field in ("release", "volume", "family", "processing_time", "weight", "due"):
        assert replace(PLANT, jobs=[replace(JOBS[0], **{field: 8}), *JOBS[1:]]) != PLANT
    assert replace(sample(), splitting=False) != sample()


@pytest.mark.parametrize(
    ("jobs", "settings", "message"),
    [
        (JOBS, {}, "jobs 'a' and 'b' of family 'x' take 4 and 9"),
        (JOBS, {"splitting": False, "capacity": 59}, "job 'a' has volume 60, over the capacity"),
        (JOBS[3:], {"objective": "tardiness"}, "no job has a due date; give due dates"),
        (JOBS[:1], {"objective": "makespan"}, "must be flow-time or tardiness, not 'makespan'"),
        (JOBS[:1], {"reactors": 0}, "reactors must be at least 1"),
        (JOBS[:1], {"splitting": "no"}, "splitting must be True or False"),
        (JOBS[2:3], {"processing_time": None}, "processing_time must be a whole number"),
        ([JOBS[0], Job("e", 0, 1, "y", weight=10**17)], {}, f"job 'e' has weight {10**17}"),
    ],
)
def test_contradictions_are_refused(jobs, settings, message):
    with refused(message):
        Instance(jobs, **settings)


@pytest.mark.parametrize(("field", "value"), [("processing_time", 0), ("weight", -1), ("due", -1)])
def test_a_job_refuses_bad_numbers(field, value):
    with refused(f"job 'a': {field} must be at least {value + 1}"):
        Job("a", 0, 1, "x", **{field: value})


def test_the_thesis_problem_looks_as_it_did():
    instance = Instance([Job("a", 0, 5, "x")], 20, 3, "n")
    assert repr(instance) == (
        "Instance(jobs=(Job(id='a', release=0, volume=5, family='x'),), capacity=20, "
        "processing_time=3, name='n')"
    )
    assert repr(Batch(0, "x", [])) == "Batch(start=0, family='x', portions=())"
    assert replace(instance, processing_time=4).time_of(instance.jobs[0]) == 4
    assert Instance([Job("a", 0, 5, "x", 3, 5)], 20, name="n").jobs == instance.jobs


def test_pickles_of_release_0_1_0_load():
    instance, batch = pickle.loads(RELEASED.read_bytes())
    assert instance == Instance([Job("a", 0, 5, "x")], 20, 3, "n")
    assert check(instance, Schedule([batch])) == 5 * 3


def test_the_features_survive_pickling_and_replacing():
    plan = schedule(AB, C, D)
    assert pickle.loads(pickle.dumps((PLANT, plan))) == (PLANT, plan)
    assert replace(plan.batches[1], start=4).reactor == 2
    assert describe(replace(PLANT, name="other")) == (
        "4 jobs in 2 families, capacity 100, own processing times, 2 reactors, no splitting, "
        "least weighted tardiness"
    )


def test_the_factors_of_a_set_cover_their_ranges():
    instances = generate("j6-f2-m-l-n-t-w-p-r2", 100, processing_time=4)
    jobs = [job for instance in instances for job in instance.jobs]
    assert set_of(instances[0].name) == "J6/F2/M/L/R2/P/W/T/N"
    assert instances[0].features == tuple(Feature)
    assert {job.processing_time for job in jobs} == set(range(1, 8))
    assert {job.weight for job in jobs} == set(range(1, 11))
    assert {job.due - job.release - job.processing_time for job in jobs} == set(range(9))
    assert {job.release for job in jobs} == set(range(6 * 4 // 2 + 1))


def test_with_splitting_a_family_draws_one_time():
    (instance,) = generate("J30/F3/M/A/P", 1)
    assert instance.features == (Feature.OWN_TIMES,)
    assert len({(job.family, job.processing_time) for job in instance.jobs}) == 3


@pytest.mark.parametrize(
    ("factors", "message"), [("R0", "at least 1"), ("R2/R3", "twice"), ("X", "not a set name")]
)
def test_bad_factors_are_refused(factors, message):
    with refused(message):
        generate(f"J5/F2/M/A/{factors}")

from dataclasses import replace
from itertools import pairwise

import pytest

from bnb.exact.general import groups, parts
from bnb.exact.general import solver as general
from bnb.exact.general.families import list_states
from bnb.exact.general.problem import ALL, SEQUENCES, SMALLER, reduce
from bnb.exact.solver import solve
from instances import Control, Instance, Job, Status, Stop, check, generate
from tests.bnb.exact.general.sweep import check_case, random_sequences, random_split, rigged
from tests.cases import known, known_general, random_general
from tests.exhaustive import optimum


def solved(instance, solver=solve, **limits):
    claim = solver(instance, Control(**limits))
    assert check(instance, claim.schedule) == claim.objective >= claim.bound
    return claim


def test_the_stored_optima():
    for instance, best in known_general():
        claim = solved(instance)
        assert (claim.status, claim.objective) == (Status.OPTIMAL, best), instance.name


def test_the_exhaustive_search_gives_them_too():
    for instance, best in known_general():
        if len(instance.jobs) <= 5:
            assert optimum(instance) == best, instance.name


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_each_rule_and_bound_against_exhaustive_search(first):
    for seed in range(first, first + 50):
        check_case(seed)


@pytest.mark.parametrize(("draw", "rule"), [(random_sequences, SEQUENCES), (random_split, SMALLER)])
def test_larger_instances_have_the_same_optimum_without_a_rule(draw, rule):
    for seed in range(40):
        instance = draw(seed, 11)
        best = solved(instance).objective
        for rules in ALL, ALL & ~rule:
            assert rigged(instance, best, rules, seed) == best, seed


def test_the_tables_leave_out_sets_that_pass_over_a_job_which_is_ahead():
    instance = Instance([Job(j, 0, 4 + j, "a", weight=3 - j) for j in range(3)], 10)
    stage_one = {}
    for rules in ALL, ALL & ~SMALLER:
        keys = list_states(reduce(instance, range(3), rules)[0])[0]
        stage_one[rules] = [key & 7 for key in keys.tolist() if key >> 3 == 1]
    assert stage_one == {ALL: [0, 1, 3], ALL & ~SMALLER: [0, 1, 2, 3, 4, 5]}


def test_it_agrees_with_the_thesis_search_on_the_thesis_problem():
    cases = [case for case in known("design").values() if len(case.instance.jobs) == 16][::4]
    assert cases
    for instance, best, proved in cases:
        claim = solved(instance, general.solve)
        assert claim.status is Status.OPTIMAL
        assert claim.objective == best if proved else claim.objective <= best


@pytest.mark.parametrize("factors", ["R2/P/W/T", "R3/P/W/N", "W"])
def test_every_bound_on_the_way_is_valid(factors):
    (instance,) = generate(f"J18/F3/M/F/{factors}", 1)
    best = solved(instance).objective
    for nodes in (0, 5, 50):
        claim = solved(instance, node_limit=nodes)
        assert claim.bound <= best
        assert claim.stop is (Stop.DONE if claim.bound == claim.objective else Stop.NODE_LIMIT)


def test_groups_give_valid_bounds_and_end_with_the_whole(monkeypatch):
    cases = [(case, solved(case).objective) for case in generate("J16/F2/M/A/R2/P/W/T/N", 6)]
    monkeypatch.setattr(groups, "DIRECT_JOBS", 4)
    monkeypatch.setattr(groups, "FIRST_GROUP", 1)
    for instance, best in cases:
        claim = solved(instance)
        assert claim.bound == claim.objective == best


def test_a_family_too_large_for_the_tables_is_bounded_in_groups(monkeypatch):
    cases = [(case, solved(case).objective) for case in generate("J12/F1/B/A/R2/W", 4)]
    monkeypatch.setattr(groups, "TABLED_JOBS", 8)
    monkeypatch.setattr("bnb.exact.general.families.MOST_JOBS", 8)
    monkeypatch.setattr(groups, "FIRST_WORK", 100)
    sizes, turn = set(), parts.Part.take_turn
    monkeypatch.setattr(
        parts.Part,
        "take_turn",
        lambda part, *a: (sizes.add(len(part.units.source)), turn(part, *a)),
    )
    for instance, best in cases:
        claim = solved(instance)
        assert claim.bound == claim.objective == best
    assert {3, 12} <= sizes


def test_units_and_long_pauses_change_nothing():
    (instance,) = generate("J14/F3/M/F/R2/P/W/T", 1)
    far = [
        replace(
            job,
            id=f"{job.id}-{copy}",
            release=60 * job.release + (10**9 + 7) * copy,
            due=60 * job.due + (10**9 + 7) * copy,
            processing_time=60 * job.processing_time,
            volume=1000 * job.volume,
        )
        for copy in range(3)
        for job in instance.jobs
    ]
    claim = solved(replace(instance, jobs=far, capacity=1000 * instance.capacity))
    assert claim.bound == 3 * 60 * solved(instance).objective


def test_numbers_at_the_limit_do_not_overflow():
    for seed in range(30):
        small = random_general(seed, max_jobs=4)
        jobs = [
            replace(
                job,
                release=job.release * 10**4 + place,
                due=job.due and job.due * 10**4,
                processing_time=small.time_of(job) * 10**4 + 1,
                weight=(small.weight_of(job) % 10) * 10**6 + place,
            )
            for place, job in enumerate(small.jobs)
        ]
        instance = replace(small, jobs=jobs)
        assert solved(instance).bound == optimum(instance), seed


def test_jobs_that_cost_nothing_fill_the_pauses():
    jobs = [Job("urgent", 50, 5, "a", due=55), Job("idle", 0, 5, "b"), Job("late", 45, 5, "b")]
    claim = solved(Instance(jobs))
    assert claim.objective == 5 * 5
    assert [batch.start for batch in claim.schedule.batches] == [0, 50, 60]


def test_jobs_that_cost_nothing_share_a_batch_that_they_do_not_delay():
    jobs = [
        Job("due", 5, 60, "a", 10, due=5),
        Job("fits", 0, 30, "a", 9),
        Job("long", 0, 9, "a", 11),
    ]
    jobs += [Job("big", 0, 50, "a", 10), Job("new", 6, 1, "a", 10)]
    first, *_ = solved(Instance(jobs, splitting=False)).schedule.batches
    assert (first.start, [portion.job for portion in first.portions]) == (5, ["due", "fits"])


def test_two_threads_prove_the_same():
    (instance,) = generate("J40/F2/M/F/R2/P/W/N", 1)
    assert solved(instance, threads=2).bound == solved(instance).objective


@pytest.mark.parametrize("factors", ["R5/P/W/T/N", "R2/W"])
def test_a_long_order_is_annealed_in_windows(factors):
    (instance,) = generate(f"J500/F4/M/A/{factors}", 1)
    costs = []
    control = Control(node_limit=0, on_incumbent=lambda s: costs.append(check(instance, s)))
    control.started -= 1  # so that the first schedule is streamed
    claim = solve(instance, control)
    assert claim.bound < check(instance, claim.schedule) < costs[0]
    assert all(a > b for a, b in pairwise(costs))


def test_a_part_that_does_not_fit_ends_the_run(monkeypatch):
    monkeypatch.setattr("bnb.exact.general.parts.prove", lambda *_: None)  # as when memory is short
    (instance,) = generate("J14/F2/B/F/R2/P/W", 1)
    claim = solved(replace(instance, jobs=[*instance.jobs, Job("far", 10**6, 1, "new")]))
    assert (claim.status, claim.stop) == (Status.FEASIBLE, Stop.MEMORY_LIMIT)


def test_many_small_jobs_share_a_first_batch():
    instance = Instance([Job(j, 0, 1, "a", 10 + j) for j in range(200)], 200, splitting=False)
    assert len(parts.Part(instance, range(200)).loads()) == 1

import shlex
from dataclasses import replace
from math import gcd

import pytest

from benchmarks.ranges import judge, unguarded
from compare.runs.identity import fingerprint
from compare.solvers.entry import parse_entry
from compare.validation.cases import SCALES, cases, large_case
from compare.validation.shrink import shrink
from instances import Control, InputError, read
from tests.cases import make
from tests.compare.support import invoke, own
from tests.compare.toy_solvers import finishing_what_fits
from tests.exhaustive import optimum


def one_step_smaller(instance):
    for field in ("capacity", "processing_time"):
        if getattr(instance, field) > 1:
            yield replace(instance, **{field: getattr(instance, field) - 1})
    for job in instance.jobs:
        others = [other for other in instance.jobs if other is not job]
        if others:
            yield replace(instance, jobs=others)
        for field, least in (("release", 0), ("volume", 1)):
            if getattr(job, field) > least:
                lower = replace(job, **{field: getattr(job, field) - 1})
                yield replace(instance, jobs=[*others, lower])


def test_cases_depend_on_the_seed_alone_and_reach_the_edges():
    first = list(cases(300, 0, 5))
    assert first == list(cases(300, 0, 5))
    assert first[-1].jobs != list(cases(300, 1, 5))[-1].jobs
    drawn = [instance for instance in first if instance.name.startswith("random")]
    assert {len(instance.jobs) for instance in drawn} == {1, 2, 3, 4, 5}
    assert any(job.volume > each.capacity for each in drawn for job in each.jobs)
    assert any(job.release > 10**9 for each in drawn for job in each.jobs)
    assert {1, 10_000} <= {instance.capacity for instance in drawn}


def test_a_seed_keeps_its_instances():
    named = {instance.name: instance for instance in cases(200, 3, 5)}
    assert fingerprint(named["random-3-150"]).startswith("f77419fd02d7")


@pytest.mark.parametrize("most_jobs", [1, 2])
def test_cases_keep_to_the_most_jobs(most_jobs):
    assert max(len(instance.jobs) for instance in cases(200, 0, most_jobs)) == most_jobs


@pytest.mark.parametrize("scale", SCALES)
def test_large_cases_straddle_their_power_with_no_common_factor(scale):
    sizes = []
    for place in range(40):
        instance = large_case(str(place), scale, 32, 4)
        jobs, capacity, p = instance.jobs, instance.capacity, instance.processing_time
        assert gcd(capacity, *(job.volume for job in jobs)) == 1
        assert gcd(p, *(job.release - jobs[0].release for job in jobs)) == 1
        sizes.append({"volume": capacity, "time": p, "cost": optimum(instance)}[scale])
    assert min(sizes) < 2**32 < max(sizes) < 2**38


def test_a_size_that_no_instance_can_have_is_refused():
    with pytest.raises(InputError, match=r"a time of about 2\^70"):
        large_case("huge", "time", 70, 1)


@pytest.mark.parametrize(
    ("solver", "name"), [("cpsat", "edge-32-bit-sum"), ("milp-thesis", "edge-tiny-beside-huge")]
)
def test_a_short_run_has_a_case_that_only_the_guard_saves(solver, name):
    (instance,) = (instance for instance in cases(30, 0, 5) if instance.name == name)
    assert judge(parse_entry(solver), instance) == "no claim"
    with unguarded():
        outcome = judge(parse_entry(solver), instance)
    if outcome == "proved":  # another release of the engine, or another processor's rounding
        pytest.skip(f"{solver} is right here without its guard")
    assert outcome == "false"


@pytest.mark.parametrize(
    ("solver", "outcome"), [("bnb", "proved"), (own("false_optimum"), "false")]
)
def test_the_range_benchmark_tells_true_from_false(solver, outcome):
    waiting_pays = make((0, 1, "a"), (1, 99, "a"), (10, 100, "b"))
    assert judge(parse_entry(solver), waiting_pays) == outcome


def test_shrinking_reaches_the_smallest_failure():
    def fails(instance):
        late = [job for job in instance.jobs if job.release >= 1000 and job.volume >= 7]
        return len(late) >= 2 and instance.capacity >= 5

    big = make((5000, 80, 1), (3, 90, 2), (10**9, 55, 3), (0, 1, 1))
    small = shrink(big, fails)
    assert [(job.release, job.volume, job.family) for job in small.jobs] == [(1000, 7, "1")] * 2
    assert (small.capacity, small.processing_time) == (5, 1)


def test_a_planted_fault_is_found_shrunk_saved_and_repeated(tmp_path):
    solvers = f"bnb,{own('finishing_what_fits')}"
    found = invoke("validate", "--solvers", solvers, "--count", 2000, "--out", tmp_path)
    assert found.exit_code == 1
    (path,) = tmp_path.iterdir()
    instance = read(path)

    def fails(instance):
        return finishing_what_fits(instance, Control()).objective > optimum(instance)

    assert len(instance.jobs) <= 5
    assert fails(instance)
    assert not any(map(fails, one_step_smaller(instance)))
    assert "presolve" not in found.stdout

    program, *command = shlex.split(found.stdout.splitlines()[-1])
    again = invoke(*command)
    assert (program, again.exit_code) == ("reactorbench", 1)
    assert "contradiction" in again.stdout


def test_a_disagreement_with_a_library_is_rerun_without_presolve(tmp_path):
    found = invoke("validate", "--solvers", f"cpsat,{own('false_optimum')}", "--out", tmp_path)
    with_presolve, without = found.stdout.split("Without presolve:")
    assert "contradiction" in with_presolve
    assert "cpsat[presolve=false]  " in without
    assert "contradiction" in without


@pytest.mark.parametrize("kind", ["thesis", "general"])
def test_the_exact_solvers_agree(tmp_path, kind):
    result = invoke("validate", "--count", 25, "--kind", kind, "--out", tmp_path)
    assert result.exit_code == 0
    assert "No contradiction in 25 instances: 25 confirmed." in result.stdout
    assert list(tmp_path.iterdir()) == []

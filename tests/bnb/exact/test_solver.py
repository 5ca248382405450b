"""The solver `bnb`, from instance to claim."""

from dataclasses import replace

import pytest

from bnb.exact import reporting
from bnb.exact.solver import solve
from instances import Control, Instance, Job, Status, Stop, check, generate, sample
from tests.cases import known, make, random_instance
from tests.exhaustive import optimum

DESIGN = known("design")


@pytest.fixture(params=[True, False], ids=["graphs", "tables"])
def graphs(request):
    return request.param


def proved(instance, graphs=True, **limits):
    claim = solve(instance, Control(**limits), graphs)
    assert (claim.status, claim.stop) == (Status.OPTIMAL, Stop.DONE)
    assert check(instance, claim.schedule) == claim.objective == claim.bound
    return claim


def rescaled(instance, time=1, volume=1, shift=0):
    jobs = [
        replace(job, release=job.release * time + shift, volume=job.volume * volume)
        for job in instance.jobs
    ]
    return Instance(jobs, instance.capacity * volume, instance.processing_time * time)


def test_sample(graphs):
    assert proved(sample(), graphs).objective == 7942


def test_stored_small_optima(graphs):
    for name, case in known("small").items():
        assert proved(case.instance, graphs).objective == case.best, name


def test_matches_exhaustive_search(graphs):
    for seed in range(1000, 1500):
        instance = random_instance(seed, oversize=seed % 4 == 0)
        assert proved(instance, graphs).objective == optimum(instance), instance


@pytest.mark.parametrize("name", DESIGN)
def test_stored_design_optima(name):
    case = DESIGN[name]
    objective = proved(case.instance).objective
    assert objective == case.best if case.proved else objective <= case.best


@pytest.mark.parametrize("name", ["J25/F2/M/F", "J16/F6/B/F"])
def test_units_change_neither_schedule_nor_search(name):
    instance = generate(name, count=1)[0]
    plain = proved(instance)
    other = proved(rescaled(instance, time=3_600_000, volume=10**6, shift=1_800_000_000_000))
    assert other.objective == plain.objective * 3_600_000 * 10**6
    assert other.nodes == plain.nodes
    assert [[(part.job, part.volume) for part in b.portions] for b in other.schedule.batches] == [
        [(part.job, part.volume * 10**6) for part in b.portions] for b in plain.schedule.batches
    ]


@pytest.mark.parametrize(("capacity", "p"), [(10_000, 3_600), (10**9 + 7, 10**6), (7, 10**14)])
def test_large_numbers_without_common_factors(capacity, p, graphs):
    for instance in generate("J6/F2/M/F", count=10, capacity=capacity, processing_time=p):
        assert proved(instance, graphs).objective == optimum(instance), instance


def test_a_long_pause_costs_nothing(graphs):
    rows = [(1, 84, 1), (1, 88, 1), (2, 99, 1)]  # 5281, where the thesis's fill rule gives 5431
    later = [(release + 10**12, volume, family) for release, volume, family in rows]
    assert proved(make(*rows, *later), graphs).objective == 2 * 5281


def test_a_small_job_long_before_two_large_ones(graphs):
    # Exhaustive search must not fill the pause with empty batches. One large job waits a batch.
    large = 10**6
    rows = [(0, 1, 1), (10**9, large, 2), (10**9, large, 3)]
    instance = make(*rows, capacity=large, processing_time=1)
    assert proved(instance, graphs).objective == optimum(instance) == 1 + 3 * large


@pytest.mark.parametrize("count", [63, 64, 65, 128])
def test_as_many_jobs_as_fill_a_word(count):
    # The sample comes last, after single jobs that are too far apart to meet.
    jobs = [Job(f"lone-{number}", 50 * number, 1, "1") for number in range(count - 12)]
    jobs += [replace(job, release=job.release + 50 * count) for job in sample().jobs]
    claim = proved(Instance(jobs), graphs=False)
    assert claim.objective == 10 * (count - 12) + 7942
    assert claim.nodes >= count - 12


def test_more_jobs_than_bits_in_a_word():
    # Copies of the sample, too far apart to meet.
    jobs = [
        Job(f"{copy}-{job.id}", job.release + 500 * copy, job.volume, job.family)
        for copy in range(9)
        for job in sample().jobs
    ]
    assert proved(Instance(jobs)).objective == 9 * 7942


@pytest.mark.parametrize("nodes", [1, 50, 1000])
def test_node_limit_leaves_a_schedule_and_a_valid_bound(nodes):
    case = DESIGN["J50-F2-B-F"]
    claim = solve(case.instance, Control(node_limit=nodes))
    assert (claim.status, claim.stop, claim.nodes) == (Status.FEASIBLE, Stop.NODE_LIMIT, nodes)
    assert claim.bound <= case.best <= claim.objective == check(case.instance, claim.schedule)


@pytest.mark.parametrize(
    ("control", "stop"),
    [({"time_limit": 0}, Stop.TIME_LIMIT), ({"interrupted": True}, Stop.INTERRUPTED)],
)
def test_stopped_at_once_it_still_has_a_schedule(control, stop):
    claim = solve(sample(), Control(**control))
    assert (claim.status, claim.stop) == (Status.FEASIBLE, stop)
    assert claim.bound <= 7942 <= claim.objective == check(sample(), claim.schedule)


def test_everything_streamed_is_valid(monkeypatch):
    monkeypatch.setattr(reporting, "QUIET_SECONDS", 0)
    case, schedules, bounds = DESIGN["J33-F2-B-F"], [], []
    proved(case.instance, on_incumbent=schedules.append, on_bound=bounds.append)
    costs = [check(case.instance, schedule) for schedule in schedules]
    assert len(costs) > 1
    assert costs == sorted(set(costs), reverse=True)
    assert bounds == sorted(set(bounds))
    assert bounds[0] < bounds[-1] <= case.best


def test_short_of_memory_it_claims_no_proof():
    case = DESIGN["J50-F2-B-F"]
    claim = solve(case.instance, Control(memory_limit=1))
    assert (claim.status, claim.stop) == (Status.FEASIBLE, Stop.MEMORY_LIMIT)
    assert claim.bound <= case.best <= claim.objective == check(case.instance, claim.schedule)


def test_failed_allocation_ends_the_run_cleanly(monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr("bnb.exact.search.labelling.passes.new_pool", refuse)
    claim = solve(sample(), Control(), graphs=False)
    assert (claim.status, claim.stop) == (Status.FEASIBLE, Stop.MEMORY_LIMIT)
    assert claim.bound <= 7942 <= check(sample(), claim.schedule)


def test_two_threads_prove_the_same_optimum():
    case = DESIGN["J50-F2-M-F"]
    assert proved(case.instance, threads=2).objective == case.best


def test_a_run_repeats_exactly():
    instance = DESIGN["J33-F3-B-F"].instance
    assert proved(instance) == proved(instance)

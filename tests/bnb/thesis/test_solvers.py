import os
import subprocess
import sys
from dataclasses import replace

import pytest

from bnb.thesis.solvers import heuristic, search_fdlb, search_filb
from bnb.thesis.trace import heuristic_decisions
from bnb.thesis.tree import Fate, search_tree
from instances import Control, InputError, Status, Stop, check, generate, sample
from tests.bnb.thesis import naive
from tests.cases import known, make, random_instance

SEARCHES = {"filb": search_filb, "fdlb": search_fdlb}
each_search = pytest.mark.parametrize("search", SEARCHES.values())
each_solver = pytest.mark.parametrize("solver", [heuristic, *SEARCHES.values()])


def run(solver, instance, **limits):
    claim = solver(instance, Control(**limits))
    assert check(instance, claim.schedule) == claim.objective
    assert claim.bound is None
    return claim


@each_search
@pytest.mark.parametrize(
    ("name", "opening", "best"),
    [
        ("sample", 8301, 7942),
        ("short-horizon", 2780, 2590),
        ("fill-rule-loses", 5431, 5431),  # the optimum is 5281
        ("heuristic-beats-tree", 1511, 1511),
        ("fdlb-overshoots", 2294, 2294),
    ],
)
def test_pinned_instances(search, name, opening, best):
    instance = sample() if name == "sample" else known("small")[name].instance
    first, claim = run(heuristic, instance), run(search, instance)
    assert (first.objective, first.status) == (opening, Status.FEASIBLE)
    assert (claim.objective, claim.status, claim.stop) == (best, Status.RESTRICTED, Stop.DONE)


def test_the_heuristic_can_beat_every_leaf():
    instance = known("small")["heuristic-beats-tree"].instance
    nodes = search_tree(instance, "filb", heuristic_first=False)
    assert min(node.cost for node in nodes if not node.branches) == 1581


def test_the_heuristics_worked_example():
    decisions = list(heuristic_decisions(sample()))
    assert [d.cost for d in decisions] == [1955, 1728, 1493, 1605, 1110, 410]
    assert [d.batch.start for d in decisions] == [8, 20, 30, 40, 50, 60]
    assert [offer.rate for offer in decisions[0].offers.values()] == [98 / 16, 36 / 14]


@pytest.mark.parametrize("bound", SEARCHES)
def test_the_search_matches_the_reference_node_for_node(bound):
    instances = [random_instance(seed, 7, oversize=seed % 3 == 0) for seed in range(80)]
    for instance in [*instances, sample(), *generate("J16/F6/S/F", 1)]:
        claim = run(SEARCHES[bound], instance)
        nodes, incumbents = naive.search(instance, bound)
        opening, best = incumbents[0][1], incumbents[-1][1]
        first_node, first = incumbents[:2][-1]
        at_root = naive.children(instance, naive.root(instance)).values()
        root_bound = min(naive.bound(instance, child, bound) for child in at_root)
        assert (claim.nodes, claim.objective) == (nodes, best), instance
        assert claim.measures == {
            "heuristic": opening,
            "heuristic_deviation_pct": 100 * (opening - best) / best,
            "first_incumbent": first,
            "first_incumbent_node": first_node,
            "first_incumbent_deviation_pct": 100 * (first - best) / best,
            "best_incumbent_node": incumbents[-1][0],
            "root_bound": root_bound,
            "root_bound_deviation_pct": 100 * (best - root_bound) / best,
            "cpu_seconds": claim.measures["cpu_seconds"],
        }


@each_solver
def test_stored_instances_get_valid_schedules_oversize_jobs_too(solver):
    for instance, best, _ in known("small").values():
        assert run(solver, instance).objective >= best


@pytest.mark.parametrize("bound", SEARCHES)
def test_the_recorded_tree_is_the_one_searched(bound):
    nodes = search_tree(sample(), bound)
    count, incumbents = naive.search(sample(), bound)
    assert len(nodes) == count
    assert [(node.number, node.cost) for node in nodes if not node.branches] == incumbents[1:]
    branches = [(node, branch) for node in nodes for branch in node.branches]
    assert {branch.fate for _, branch in branches} == set(Fate) - {Fate.UNEXPLORED}
    for node, branch in branches:
        if branch.fate is Fate.TAKEN:
            assert nodes[branch.child - 1].parent == node.number
        if branch.fate is Fate.CUT:
            assert branch.bound >= branch.incumbent

    capped = search_tree(sample(), bound, max_nodes=5)
    assert len(capped) == 5
    assert any(b.fate is Fate.UNEXPLORED for b in capped[-1].branches)


@each_search
def test_node_limits(search):
    whole = run(search, sample())
    assert run(search, sample(), node_limit=whole.nodes).status is Status.RESTRICTED
    cut = run(search, sample(), node_limit=whole.nodes - 1)
    assert (cut.status, cut.stop, cut.nodes) == (Status.FEASIBLE, Stop.NODE_LIMIT, whole.nodes - 1)


def test_the_default_limit_is_the_thesiss():
    claim = run(search_filb, generate("J50/F2/B/F", 1)[0])
    assert (claim.nodes, claim.stop) == (2_000_000, Stop.NODE_LIMIT)


@each_search
def test_incumbents_stream(search):
    seen = []
    run(search, sample(), on_incumbent=lambda schedule: seen.append(check(sample(), schedule)))
    assert (seen[0], seen[-1]) == (8301, 7942)
    assert seen == sorted(set(seen), reverse=True)


@each_search
def test_the_kernel_hands_back_the_clock(search):
    class Impatient(Control):
        looks = 0

        def due(self):
            self.looks += 1
            return Stop.TIME_LIMIT if self.looks > heuristic_batches + 3 else None

    (instance,) = generate("J2000/F8/B/F", 1)
    heuristic_batches = len(run(heuristic, instance).schedule.batches)
    claim = search(instance, Impatient(node_limit=10**30))
    assert (claim.status, claim.stop) == (Status.FEASIBLE, Stop.TIME_LIMIT)
    assert check(instance, claim.schedule) == claim.objective


@each_solver
def test_a_stop_before_the_first_schedule(solver):
    claim = solver(sample(), Control(interrupted=True))
    assert (claim.status, claim.stop) == (Status.NO_SOLUTION, Stop.INTERRUPTED)


@each_solver
def test_units_and_origin_change_nothing(solver):
    times, volumes = 10**9, 10**12  # the cost is far beyond 64 bits
    jobs = [
        replace(job, release=1_700_000_000 + job.release * times, volume=job.volume * volumes)
        for job in reversed(sample().jobs)
    ]
    scaled = replace(sample(), jobs=jobs, capacity=100 * volumes, processing_time=10 * times)
    plain, claim = run(solver, sample()), run(solver, scaled)
    assert (claim.objective, claim.nodes) == (plain.objective * times * volumes, plain.nodes)


@pytest.mark.parametrize("bound", SEARCHES)
def test_the_largest_numbers_do_not_overflow(bound):
    big = 10**8
    rows = [(0, big - 1, 1), (1, big - 2, 2), (big // 3, 7, 1), (big - 1, big // 2 + 1, 1)]
    instance = make(*rows, capacity=big, processing_time=big // 2 + 1)
    assert run(SEARCHES[bound], instance).objective == naive.search(instance, bound)[1][-1][1]


@each_search
def test_a_long_pause_is_not_walked_through(search):
    instance = make((0, 5, 1), (1, 5, 2), (10**14, 3, 1), processing_time=1)
    assert run(search, instance).objective == 13


def test_too_many_families_are_refused_with_the_size():
    instance = make(*((0, 1, family) for family in range(7100)))
    with pytest.raises(InputError, match="7,100 families"):
        search_fdlb(instance, Control())


def test_no_index_is_out_of_range():
    """Compiled code checks no index, but the interpreter does."""
    script = """
from bnb.thesis.solvers import search_fdlb, search_filb
from instances import Control, check
from tests.cases import random_instance
for seed in range(60):
    instance = random_instance(seed, oversize=seed % 2)
    for search in search_fdlb, search_filb:
        claim = search(instance, Control(node_limit=30))
        assert check(instance, claim.schedule) == claim.objective
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    subprocess.run([sys.executable, "-W", "error", "-c", script], env=environment, check=True)

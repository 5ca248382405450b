import random

import pytest

from bnb.thesis.trace import WAIT, bound_intervals
from bnb.thesis.tree import Fate, search_tree
from instances import InputError, generate, sample
from tests.bnb.thesis import naive
from tests.cases import known, random_instance


@pytest.mark.parametrize(
    ("bound", "branch", "costs", "total"),
    [
        ("filb", "1", [929, 1302, 1238, 1100, 980], 5549),
        ("filb", WAIT, [200, 1425, 1230, 1136, 1033, 480], 5504),
        # The thesis prints 1315 for the fourth interval, charging 37 * 5 for a job of 33.
        ("fdlb", "1", [929, 1612, 1298, 1295, 965, 150], 6249),
        ("fdlb", WAIT, [200, 1503, 1366, 1432, 1045, 480, 150], 6176),
    ],
)
def test_worked_examples(bound, branch, costs, total):
    assert [interval.cost for interval in bound_intervals(sample(), bound, branch)] == costs
    (root,) = search_tree(sample(), bound, max_nodes=1)
    assert {b.family: b.bound for b in root.branches}[branch] == total


def test_an_interval_says_how_fdlb_chose():
    _, second, *_ = bound_intervals(sample(), "fdlb", "1")
    assert (second.start, second.end, second.family, second.processed) == (12, 22, "1", 100)
    assert second.effective == {"1": 690, "2": 612}


@pytest.mark.parametrize("bound", ["filb", "fdlb"])
def test_compiled_bounds_match_the_reference_on_random_nodes(bound):
    instances = [random_instance(seed, 9, oversize=seed % 3 == 0) for seed in range(80)]
    instances += [*generate("J25/F3/M/L", 2), *generate("J16/F10/B/F", 1)]
    rng = random.Random(0)
    for instance in instances:
        node, path = naive.root(instance), []
        while node.remaining:
            branch, child = rng.choice(list(naive.children(instance, node).items()))
            ahead = sum(i.cost for i in bound_intervals(instance, bound, branch, path))
            assert node.cost + ahead == naive.bound(instance, child, bound), (instance, path)
            node, path = child, [*path, branch]


def test_filb_never_exceeds_a_leaf_below_it():
    for seed in range(100):
        instance = random_instance(seed, oversize=seed % 3 == 0)
        plain = {1: naive.root(instance)}
        for node in search_tree(instance, "filb", heuristic_first=False):
            children = naive.children(instance, plain[node.number])
            for branch in node.branches:
                if branch.bound is not None:
                    assert branch.bound <= naive.best_leaf(instance, children[branch.family])
                    plain[branch.child] = children[branch.family]


def test_fdlb_overshoots():
    instance = known("small")["fdlb-overshoots"].instance
    (root,) = search_tree(instance, "fdlb")
    assert [(b.bound, b.fate) for b in root.branches if b.bound] == [(2320, Fate.CUT)]
    assert naive.best_leaf(instance, naive.root(instance)) == 2294


@pytest.mark.parametrize(("branch", "after"), [("2", []), ("9", []), (WAIT, [WAIT] * 3)])
def test_a_closed_branch_has_no_intervals(branch, after):
    with pytest.raises(InputError, match=f"cannot .* at depth {len(after)}"):
        next(bound_intervals(sample(), "filb", branch, after))

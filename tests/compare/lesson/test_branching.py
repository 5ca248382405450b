"""The two searches that the lesson works out itself, held against exhaustive search."""

import random
from math import inf

import pytest

from compare.lesson import labels
from compare.lesson.blocks import Callout, Heading, Tree
from compare.lesson.excerpts import trial_jobs
from compare.lesson.parts.exact_search import work_through
from compare.lesson.parts.lp_branching import branch_on_lp
from compare.lesson.study import SolverFault, Study
from compare.presentation.table import Table
from instances import Instance, Job, sample
from tests.cases import make, random_instance
from tests.compare.lesson.support import blocks_of, callouts, column, only, study_of
from tests.exhaustive import optimum

ROWS = ("a", 0, 6, "soap"), ("b", 0, 7, "soap"), ("c", 1, 7, "soap"), ("d", 0, 5, "dye")
BY_HAND = Instance([Job(*row) for row in ROWS], capacity=10, processing_time=1)


def handfuls(count, jobs, batches):
    for seed in range(count):
        yield trial_jobs(random_instance(seed, max_jobs=7, oversize=seed % 2), jobs, batches)[0]


def test_the_labels_are_those_that_the_docs_work_by_hand():
    multipliers, root = {0: 10, 1: 5}, labels.root(BY_HAND)
    assert labels.bound(BY_HAND, root, multipliers) == (-7, {"soap": 45, "dye": 15}, 15)
    assert labels.bound(BY_HAND, root, {}).total == 28
    children = {move.finished[0].id: move.child for move in labels.moves(BY_HAND, root)}
    bounds = {job: labels.bound(BY_HAND, x, multipliers).total for job, x in children.items()}
    assert bounds == {"a": 42, "b": 41, "d": 48}
    assert children["b"].credits == (("soap", 0, 3),)
    assert labels.bound(BY_HAND, root, labels.tuned(BY_HAND, 42)).total == 38


def test_no_labels_bound_exceeds_its_best_completion():
    with_credit = 0

    def best(instance, label, multipliers):
        nonlocal with_credit
        if not label.unfinished:
            return label.cost
        with_credit += bool(label.credits)
        ends = [best(instance, move.child, multipliers) for move in labels.moves(instance, label)]
        assert labels.bound(instance, label, multipliers).total <= min(ends, default=inf)
        return min(ends, default=inf)

    rng = random.Random(0)
    for instance in handfuls(80, 4, 5):
        p = instance.processing_time
        multipliers = {rng.randint(0, 4 * p): rng.randint(0, p * instance.capacity) for _ in "123"}
        assert best(instance, labels.root(instance), multipliers) == optimum(instance)
    assert with_credit > 100


def test_both_searches_raise_their_bound_to_the_optimum():
    searches = [(x, work_through(x).search) for x in handfuls(30, 4, 5)]
    searches += [(x, branch_on_lp(study_of(x), x)) for x in handfuls(30, 3, 4)]
    for instance, search in searches:
        assert search.optimum == pytest.approx(optimum(instance))
        assert max(step.bound for step in search.taken) <= search.optimum + 1e-3


def test_a_fractional_solution_and_its_children():
    blocks = blocks_of(sample(), "lp-branching")
    root, zero, one = only(Table, blocks)
    assert 0 < column(root, "J[j,1]")[0] < 1
    assert (column(zero, "J[j,1]")[0], column(one, "J[j,1]")[0]) == (0, 1)
    # In slot 1, job 1 pays its 50 units for one processing time, and the others still hide.
    assert [sum(column(table, "F[j]")) for table in (root, zero, one)] == [0, 250, 500]
    assert "rises from 0 to 250" in callouts("finding", blocks)[0]
    assert only(Tree, blocks)[0].cards[-1].cost == str(optimum(trial_jobs(sample(), 3)[0]))


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (make((5, 30, 1)), "nothing to branch on"),
        (make((0, 10**6 + 3, 1), (1, 10**6, 2), capacity=2 * 10**6), "a coefficient"),
        (make((0, 900, 1)), "every job takes more than 4 batches"),
    ],
)
def test_an_lp_that_is_whole_or_too_large_gives_way_to_the_sample(instance, reason):
    blocks = blocks_of(instance, "lp-branching")
    assert reason in only(Callout, blocks)[0].text
    assert "of the thesis's sample" in only(Heading, blocks)[0].text
    assert only(Tree, blocks) == only(Tree, blocks_of(sample(), "lp-branching"))


def test_the_exact_search_shows_credit_and_a_bound_that_adds_up():
    blocks = blocks_of(BY_HAND, "exact-search")
    _, label, plans, children = only(Table, blocks)
    assert column(label, "Its child") == ["1", "a, c, d", "3, open to job a", "18"]
    values = dict(reversed(list(zip(column(plans, "Family"), column(plans, "Sum"), strict=True))))
    root, end = callouts("finding", blocks)
    assert f"-7 + ({values['soap']} + {values['dye']})" in root
    assert "= 38. With no multipliers it would be only -7 + (30 + 5) - 0 = 28" in root
    assert column(children, "Fate")[-1] == "pruned"
    assert "41" in end


@pytest.mark.parametrize("name", ["lp-branching", "exact-search"])
def test_a_drawing_that_is_cut_short_says_so(name):
    (tree,) = only(Tree, blocks_of(sample(), name, nodes=2))
    assert (len(tree.cards), "the first 2 of" in tree.caption) == (2, True)
    assert any("still open" in line.text for line in tree.cards[0].lines)


@pytest.mark.parametrize("name", ["lp-branching", "exact-search"])
def test_a_search_that_contradicts_the_solver_ends_the_lesson(name, monkeypatch):
    monkeypatch.setattr(Study, "optimum", lambda study, instance: optimum(instance) + 1)
    with pytest.raises(SolverFault, match="optimal, but"):
        blocks_of(sample(), name)

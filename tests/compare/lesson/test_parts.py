"""Each part says what is true of its instance, and says when it leaves something out."""

from dataclasses import replace
from math import prod

import pytest

from bnb.thesis.solvers import search_filb
from bnb.thesis.tree import Fate, search_tree
from compare.lesson.blocks import Gantt, Listing, Tree
from compare.lesson.branches import card_of
from compare.lesson.excerpts import first_jobs, trial_jobs
from compare.lesson.formulation import STRONG, THESIS
from compare.lesson.outline import PARTS, lesson
from compare.lesson.parts.fill_rule import refilled
from compare.lesson.study import Study
from compare.lesson.wording import TIMES
from compare.presentation.table import Table
from instances import Control, Instance, check, generate, sample
from milp import strong, thesis
from tests.cases import known, make, random_instance
from tests.compare.lesson.support import blocks_of, callouts, column, only, study_of
from tests.exhaustive import optimum


def test_the_formulas_are_those_of_the_constraints_that_are_built():
    assert list(THESIS.constraints) == [build.__name__ for build in thesis.CONSTRAINTS.values()]
    assert list(STRONG.constraints) == [build.__name__ for build in strong.CONSTRAINTS]


def test_the_jobs_costs_add_up_to_the_optimum():
    (table,) = only(Table, blocks_of(sample(), "problem"))
    *costs, total = column(table, "Cost")
    assert sum(costs) == total == 7942


def test_each_dropped_constraint_lets_its_own_fault_through():
    blocks = blocks_of(sample(), "model")
    expected = [
        "reports 0",
        "its portions add up to 0",
        "over the capacity of 100",
        "but holds job",
        "before batch",
        "is released at",
        "reports 0",
        "The schedule is valid, but it costs",
    ]
    faults = callouts("fault", blocks)
    for number, (fault, words) in enumerate(zip(faults, expected, strict=True), start=1):
        assert fault.startswith(f"Without ({number})")
        assert words in fault
    # Each figure stands beside the optimum of the same jobs, which for (3) are other jobs.
    charts = only(Gantt, blocks)[1:]
    assert len({chart.instance for chart in charts}) == 2
    assert all(chart.title.endswith(f"with it {optimum(chart.instance)}") for chart in charts)
    assert all(", and with it " in fault for fault in faults)
    # M = 50 * (46 + 12 * 10 - 2), and the right side is -50 * 2 - M.
    assert only(Listing, blocks)[-1].lines[0] == "flow_1_1:  F_1 - 50 BC_1 - 8200 J_1_1 >= -8300"


def test_a_constraint_that_forbids_nothing_is_not_said_to():
    blocks = blocks_of(make((0, 10, 1), (0, 20, 1)), "model")
    prose = " ".join(only(str, blocks))
    assert "Without (3) HiGHS still returns a valid schedule" in prose
    assert "Without (3) the model reports 300, and with it 300" in prose
    assert "Here it has no rows" in prose  # (4), with one family
    assert not any(fault.startswith("Without (3)") for fault in callouts("fault", blocks))


def test_the_big_m_bound_is_the_weaker():
    (table,) = only(Table, blocks_of(sample(), "relaxations"))
    weak, tight = column(table, "LP bound")
    assert weak == pytest.approx(0, abs=1e-6)
    assert 7000 < tight <= 7942
    assert column(table, "Binaries")[0] == 12 * 12


def test_only_the_right_m_can_be_relied_on():
    blocks = blocks_of(sample(), "big-m")
    (table,) = only(Table, blocks)
    small, right, *large = column(table, "Outcome")
    assert (small, right) == ("reported too high", "right")
    assert column(table, "True cost")[1] == optimum(replace(sample(), jobs=sample().jobs[:4]))
    assert large[-1] != "right"
    assert "no presolve, HiGHS calls" in callouts("fault", blocks)[0]


def test_too_few_slots_lose_the_optimum():
    # One batch at 20 costs 40 * 30 + 40 * 10; two cost 400 each.
    blocks = blocks_of(make((0, 40, 1), (20, 40, 1)), "slots")
    assert column(only(Table, blocks)[0], "Model reports") == [1600, 800]
    assert "But the optimum is 800" in callouts("fault", blocks)[0]
    assert callouts("fault", blocks_of(sample(), "slots"))
    assert not callouts("fault", blocks_of(make((0, 40, 1), (0, 40, 1)), "slots"))


def test_the_heuristic_and_the_bounds_give_the_worked_figures():
    (decisions,) = only(Table, blocks_of(sample(), "heuristic"))
    assert column(decisions, "Flow time") == [1955, 1728, 1493, 1605, 1110, 410, 8301]
    costs = [column(table, "Cost") for table in only(Table, blocks_of(sample(), "bounds"))]
    assert [each[-1] for each in costs] == [5504, 5549, 6176, 6249]
    assert all(sum(each[:-1]) == each[-1] for each in costs)


def test_the_calculation_in_full_comes_to_the_kernels_figures(monkeypatch):
    monkeypatch.setattr(Study, "optimum", lambda study, instance: None)  # not needed, and slow
    for instance in sample(), *(random_instance(seed, 8, oversize=True) for seed in range(60)):
        table = only(Table, blocks_of(instance, "bounds"))[0]
        for *_, calculation, cost in table.rows[:-1]:
            terms = [map(int, term.split(TIMES)) for term in calculation.split("+")]
            assert sum(map(prod, terms)) == cost


def test_the_tree_is_whole_and_says_when_it_is_for_fewer_jobs():
    blocks = blocks_of(sample(), "tree")
    assert only(Tree, blocks)[0].cards[-1].cost == "7942"
    assert not callouts("cap", blocks)

    blocks = blocks_of(sample(), "tree", nodes=10)
    (tree,) = only(Tree, blocks)
    assert len(tree.cards) <= 10
    assert all(line.fate is not Fate.UNEXPLORED for card in tree.cards for line in card.lines)
    assert "keep the tree to 10 nodes" in callouts("cap", blocks)[0]


def test_a_tree_that_cannot_be_whole_says_so():
    blocks = blocks_of(make((0, 1500, 1)), "tree", nodes=3)  # one job of 15 batches
    assert len(only(Tree, blocks)[0].cards) == 3
    assert "stops at 3 nodes" in callouts("cap", blocks)[0]
    assert not callouts("finding", blocks)


def test_a_card_accounts_for_every_branch_of_many():
    for node in search_tree(generate("J16/F10/B/F", 1)[0], "fdlb", 40):
        lines = card_of(node).lines
        shown = [int(x.name.split()[0]) if x.name.endswith("others") else 1 for x in lines]
        assert sum(shown) == len(node.branches)
        assert {x.child for x in lines} == {branch.child for branch in node.branches}


def test_the_fill_rule_is_blamed_only_where_it_loses():
    blocks = blocks_of(known("small")["fill-rule-loses"].instance, "fill-rule")
    assert [check(x.instance, x.schedule) for x in only(Gantt, blocks)] == [5431, 5281]
    assert not callouts("finding", blocks)

    blocks = blocks_of(sample(), "fill-rule")
    assert "loses nothing" in callouts("finding", blocks)[0]
    assert {len(x.instance.jobs) for x in only(Gantt, blocks)} == {3}


def test_refilling_changes_nothing_in_a_leaf_of_the_search():
    instances = [random_instance(seed, max_jobs=7, oversize=True) for seed in range(100)]
    claims = {instance: search_filb(instance, Control()) for instance in instances}
    leaves = {i: c.schedule for i, c in claims.items() if c.measures["best_incumbent_node"]}
    assert len(leaves) > 10
    for instance, schedule in leaves.items():
        assert refilled(instance, list(schedule.batches)) == list(schedule.batches)


def test_excerpts_are_the_earliest_jobs_that_fit():
    instance = make((9, 10, 1), (0, 9000, 1), (1, 250, 1), (2, 10, 2), (3, 10, 2))
    assert [job.id for job in first_jobs(instance, 4).jobs] == ["3", "4"]
    assert all("2" not in {job.id for job in each.jobs} for each in trial_jobs(instance))


def test_a_large_instance_is_capped_in_words():
    (instance,) = generate("J2000/F8/M/L", 1)
    for name in "model", "relaxations", "heuristic", "bounds":
        assert "25 of the 2,000 jobs" in callouts("cap", blocks_of(instance, name, solver="bnb"))[0]


def test_jobs_beyond_every_cap_leave_parts_out_and_say_why():
    parts = list(lesson(study_of(make((0, 2600, 1)))))
    assert [part.name for part in parts] == list(PARTS)
    for part in parts[1:]:
        assert "every job takes more than" in callouts("cap", part.blocks)[-1]


def test_timestamps_are_shifted_in_the_rows_and_kept_in_the_schedules():
    jobs = [replace(job, release=1_700_000_000 + job.release) for job in sample().jobs[:4]]
    blocks = blocks_of(Instance(jobs), "model")
    assert "counts time from 1700000002" in callouts("cap", blocks)[0]
    whole = only(Gantt, blocks)[0]
    assert check(whole.instance, whole.schedule) == optimum(whole.instance)


def test_with_no_time_nothing_is_called_optimal():
    for part in lesson(study_of(sample(), time_limit=1e-6)):
        assert not any("The optimum is" in text for text in callouts("finding", part.blocks))
        if part.name not in ("heuristic", "bounds", "tree", "exact-search"):
            assert any("time limit" in text for text in callouts("cap", part.blocks)), part.name

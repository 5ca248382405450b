"""The rules that leave out children and labels, against exhaustive search."""

import pytest

from bnb.exact.adapter import prove_with_tables
from bnb.exact.problem import rules
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search.budget import Budget
from instances import Control, generate
from tests.bnb.exact.rig import reduced, rigged, search
from tests.bnb.exact.samples import medium, small, switched

RULES = ["TWINS", "COVERED", "RESIDUE", "DOMINANCE"]
SETTINGS = switched(RULES)


@pytest.mark.parametrize("tuning", [True, False], ids=["tuned", "no tuning or elimination"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_no_rule_loses_the_optimum(setting, tuning):
    for instance, best in small() + medium():
        dual, unit = rigged(instance, best, SETTINGS[setting])
        assert search(dual, 1 if tuning else 64, tuning) * unit == best, instance


def test_dominance_keeps_the_optimum_among_poor_labels():
    """A tight incumbent would prune the labels that a false dominance prefers."""
    for instance, best in small() + medium():
        dual, unit = rigged(instance, best, shift=FLUID, slack=best)
        assert search(dual, first_width=4096) * unit == best, instance


@pytest.mark.parametrize("name", RULES)
def test_each_switch_changes_the_search(name):
    """A switch that did nothing would make the tests above prove less than they seem to."""

    def work(switched_on):
        budget = Budget(Control())
        for instance in generate("J25/F1/B/F", count=3) + generate("J25/F2/M/F", count=3):
            problem, _ = reduced(instance, switched_on)
            prove_with_tables(problem, greedy_incumbent(problem), budget)
        return budget.work

    assert work(rules.ALL) != work(rules.ALL & ~getattr(rules, name))

"""The search on the graphs of small families, against exhaustive search and the tables."""

import numba
import numpy as np
import pytest

from bnb.exact.problem import rules
from bnb.exact.problem.grid import new_grid
from bnb.exact.small_families import entry
from bnb.exact.small_families.depth_first import NODE_STEPS, depth_first
from bnb.exact.small_families.graph import new_graph
from bnb.exact.small_families.main_loop import MOST_TICKS, search_graphs
from bnb.exact.small_families.stack import BEST, new_stack, set_digits
from bnb.exact.small_families.states import list_states
from bnb.exact.small_families.values import MOST_COST, UNIT, fill_values, new_values
from bnb.exact.small_families.visited import new_visited
from bnb.exact.solver import solve
from instances import Control, Status, Stop, check, generate, sample
from tests.bnb.exact.rig import reduced
from tests.bnb.exact.samples import medium, small, switched
from tests.cases import known, make

RULES = ["TWINS", "COVERED", "FULLEST", "RESIDUE", "DOMINANCE", "IMITATE"]
SETTINGS = switched(RULES)
ENDLESS = 2**60


def searched(instance, switches=rules.ALL, ceiling=None, nodes=ENDLESS):
    """The outcome in the kernels' units, and the size of their unit of cost."""
    problem, unit = reduced(instance, switches)
    ceiling = MOST_COST if ceiling is None else ceiling // unit + 1
    return search_graphs(problem, ceiling, nodes, ENDLESS), unit


@numba.njit
def with_multipliers(problem, grid, multipliers, last, ceiling):
    """The bound at the root and the best cost below `ceiling`, or None if the graph is large."""
    graph, draft = new_graph(len(problem.first) - 1)
    stack = new_stack(graph, len(grid.after))
    if not (list_states(problem, grid, graph, draft) and set_digits(graph, stack)):
        return None
    values = new_values(graph, len(grid.after), last)
    bound = fill_values(problem, grid, graph, values, multipliers)
    stack.scalars[:] = 0
    stack.scalars[BEST] = ceiling
    depth_first(problem, grid, graph, values, stack, new_visited(100_000), 100_000 * NODE_STEPS)
    return bound, stack.scalars[BEST]


@pytest.mark.parametrize("tight", [True, False], ids=["one above the optimum", "no incumbent"])
@pytest.mark.parametrize("setting", SETTINGS)
def test_no_rule_loses_the_optimum(setting, tight):
    cases, solved = small() + medium(), 0
    for instance, best in cases:
        found, unit = searched(instance, SETTINGS[setting], best if tight else None)
        if found.nodes or found.bound:  # else its graph is too large
            assert found.cost * unit == found.bound * unit == best, instance
            assert found.batches
            solved += 1
    assert solved > 0.75 * len(cases)


def test_any_multipliers_keep_the_optimum_wherever_they_end():
    solved = 0
    for seed, (instance, best) in enumerate(small() + medium()):
        (problem, unit), rng = reduced(instance), np.random.default_rng(seed)
        grid = new_grid(problem, MOST_TICKS)
        multipliers = rng.integers(0, 2 * UNIT * problem.capacity, len(grid.after))
        last = rng.integers(grid.arrival.max(), len(grid.after))
        completions = best // unit + problem.volume @ problem.release
        if found := with_multipliers(problem, grid, multipliers, last, completions + 1):
            assert found[0] <= completions * UNIT, instance
            assert found[1] == completions, instance
            solved += 1
    assert solved > 400


@pytest.mark.parametrize("nodes", [1, 10, 30, 100])
def test_a_search_cut_short_has_a_valid_bound_and_schedule(nodes):
    cut_short = 0
    for name, case in known("design").items():
        if name.startswith("J16"):
            claim = solve(case.instance, Control(node_limit=nodes))
            assert claim.bound <= case.best <= claim.objective, name
            assert claim.objective == check(case.instance, claim.schedule)
            assert claim.nodes <= nodes
            cut_short += claim.stop == Stop.NODE_LIMIT
    assert cut_short


@pytest.mark.parametrize("name", RULES)
def test_each_switch_changes_the_search(name):
    def steps(switches):
        return sum(searched(instance, switches)[0].steps for instance, _ in medium())

    assert steps(rules.ALL) != steps(rules.ALL & ~getattr(rules, name))


def test_only_before_the_last_batch_may_the_fullest_set_be_taken():
    # 1 + 9 would fill the first batch, and leave 7 and 4, of which the second can finish one:
    # 10 + 2 * 7 + 3 * 4 = 36. Finishing only 9 leaves credit for 7 + 4 in the second.
    instance = make(*[(0, volume, 1) for volume in (1, 4, 7, 9)], capacity=10, processing_time=1)
    found, _ = searched(instance)
    assert found.cost == found.bound == 9 + 2 * 11 + 3 * 1


@pytest.mark.parametrize("name", ["J24/F8/B/F", "J24/F8/M/A", "J30/F12/B/A", "J18/F3/S/F"])
def test_graphs_and_tables_agree(name):
    for instance in generate(name, count=5):
        one, other = (solve(instance, Control(), graphs) for graphs in (True, False))
        assert one.status == other.status == Status.OPTIMAL
        assert one.objective == other.objective == check(instance, one.schedule)
        assert one.nodes != other.nodes


def test_the_tables_finish_what_the_graphs_begin(monkeypatch):
    monkeypatch.setattr(entry, "MOST_WORK", 1)
    case = known("design")["J16-F6-B-F"]
    claim = solve(case.instance, Control())
    assert (claim.status, claim.objective) == (Status.OPTIMAL, case.best)


def test_a_full_stack_of_moves_is_no_proof_and_ends_the_search():
    # Each of the large job's 160 batches adds the other family's 210 sets to the stack.
    rows = [*[(0, volume, 1) for volume in range(221, 231)], (0, 160_000, 2)]
    instance = make(*rows, capacity=1000, processing_time=1)
    found, _ = searched(instance)
    assert found.batches == 0 < found.nodes < 1000
    assert found.bound <= 25964839
    for graphs in (True, False):
        claim = solve(instance, Control(), graphs)
        assert (claim.status, claim.objective) == (Status.OPTIMAL, 25964839)


def test_without_memory_for_the_graphs_the_tables_go_on(monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr(entry, "search_graphs", refuse)
    assert solve(sample(), Control()).bound == 7942


TOO_LARGE = {
    "jobs in a family": make(*[(job, 1, 1) for job in range(13)]),
    "states": make(*[(job, 19 + job, 1) for job in range(12)]),
    "families": make(*[(20 * job, 1, job) for job in range(70)]),
    "ticks": make((0, 1000, 1), (1, 1000, 2), (2, 1000, 3), capacity=3, processing_time=1000),
    "costs": make((0, 10**7 + 1, 1), (10**7 + 1, 10**7, 2), capacity=10**7),
}


@pytest.mark.parametrize("what", TOO_LARGE)
def test_an_instance_past_a_limit_is_left_to_the_tables(what):
    found, _ = searched(TOO_LARGE[what])
    assert (found.batches, found.bound, found.nodes) == (0, 0, 0)

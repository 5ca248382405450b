"""Every number behind a proof equals a naive recursion's. benchmarks/mutations.py runs these too.

The verifier's modules are named at each use, since a mutant replaces what is in them.
"""

import random
from fractions import Fraction
from functools import cache
from math import ceil, inf

import pytest

from instances.verifier import bounds, branching, group, hints, limits, starts
from tests.cases import make
from tests.instances.verifier import naive
from tests.instances.verifier.cases import random_hint, solved


def as_label(time, states, cost):
    return group.Label(time, tuple(group.State(*state) for state in states), cost)


def as_sets(grid):
    return [{(s, t) for s, times in f.items() for t in times[:-1].tolist()} for f in grid.starts]


@cache
def expected(seed, scale=1, time_price=1, job_price=1, slack=0):
    """A walk through random steps, with what each must give. The numbers magnify its prices."""
    rng, (instance, best) = random.Random(seed), solved(seed)
    [hint] = hints.read_hints([random_hint(instance, rng)], 9, limits.Limits(inf))
    problem = naive.Problem(instance, hint.jobs)
    claim = best // problem.unit + rng.choice([0, 1, 1, 2, 5, 20, 100]) + slack
    walk, frontier = [], [problem.root]
    for step in hint.steps:
        step = step._replace(
            scale=step.scale * scale,
            time_prices=[(time, price * time_price) for time, price in step.time_prices],
            job_prices=[price * job_price for price in step.job_prices],
        )
        tables, before = naive.Bounds(problem, claim, step), problem.starts
        near = [child for label in frontier for child in problem.children(label, before)]
        margins = {label: tables.margin(label) for label in frontier + near}
        frontier = [label for label in frontier if margins[label] <= 0]
        if step.eliminate:
            tables.eliminate(frontier)
        children = {
            label: sorted(
                c for c in problem.children(label, problem.starts) if tables.margin(c) <= 0
            )
            for label in frontier
        }
        walk.append((step, before, margins, children))
        following = sorted({child for some in children.values() for child in some})
        frontier = [label for label in following + frontier[:1] if any(s[1] for s in label[1])]
        frontier = rng.sample(frontier, min(len(frontier), 8))
    return instance, hint.jobs, claim, problem, walk


def follow(instance, positions, claim, problem, walk):
    jobs, unlimited = group.Group(instance, positions), limits.Limits(inf)
    grid = starts.Grid(jobs, unlimited)
    assert jobs.root()[:3] == problem.root
    assert grid.ticks.tolist() == [*problem.ticks, problem.ticks[-1] + problem.p]
    for step, living, margins, children in walk:
        assert as_sets(grid) == living
        tables = bounds.Bounds(jobs, claim, grid, step, unlimited)
        for label, margin in margins.items():
            found = tables.margin(as_label(*label))
            assert found > 0 if margin == inf else found == margin
        if step.eliminate:
            tables.eliminate([as_label(*label) for label in children])
        for label, wanted in children.items():
            assert sorted(c[:3] for c in branching.children(as_label(*label), tables)) == wanted


@pytest.mark.parametrize("seeds", [range(40), range(40, 200)])
def test_starts_margins_elimination_and_children(seeds):
    for seed in seeds:
        follow(*expected(seed))


@pytest.mark.parametrize("which", ["scale", "time_price", "job_price", "slack"])
def test_numbers_on_either_side_of_overflow(which):
    for power in range(44, 66):
        follow(*expected(power, **{which: 2**power}))


@pytest.mark.parametrize(("size", "dtype"), [(2**56 - 1, "int64"), (2**56, "object")])
def test_64_bits_are_used_just_as_far_as_the_argument_allows(size, dtype):
    """The volume is 29, it takes 4 batches, and the last tick is 9, so the horizon is 11."""
    jobs = group.Group(make((0, 25, "a"), (3, 4, "b"), capacity=10, processing_time=2), [0, 1])
    price = size - 3 * (500 + 2 * 29 * (11 + 2)) - (4 + 3) * (6 + 8)
    step, unlimited = hints.Step(3, [(0, 1), (2, price - 1)], [6, -8], 1), limits.Limits(inf)
    table = bounds.Bounds(jobs, 500, starts.Grid(jobs, unlimited), step, unlimited).tables[0]
    assert (table.prices.never, table.rest[0, 0].dtype) == (16 * size, dtype)


def test_the_simple_bounds():
    for instance, best in map(solved, range(100)):
        problem = naive.Problem(instance, everything := range(len(instance.jobs)))
        p, capacity = problem.p, problem.capacity
        alone = sum(v * ceil(v / capacity) * p for _, v, _ in problem.jobs)
        fluid = clock = 0
        for release in (r for r, v, _ in problem.jobs for _ in range(v)):  # unit by unit
            clock = max(clock, release) + Fraction(p, capacity)
            fluid += clock - Fraction(p, 2 * capacity) + Fraction(p, 2) - release
        found = group.Group(instance, everything).simple_bound()
        assert found == max(alone, ceil(fluid)) <= best // problem.unit

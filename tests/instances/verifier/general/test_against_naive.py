"""Every number behind a proof equals a naive recursion's. benchmarks/mutations.py runs these too.

The verifier's modules are named at each use, since a mutant replaces what is in them.
"""

import random
from functools import cache
from math import ceil, inf

import numpy as np
import pytest

from instances import Instance, Job
from instances.verifier import hints, limits
from instances.verifier.general import bounds, branching, group, paths, prices
from instances.verifier.group import State
from tests.instances.verifier.general import naive
from tests.instances.verifier.general.cases import random_hint, solved


def as_label(level, states, cost):
    return group.Label(level, (states[0], tuple(State(*state) for state in states[1])), cost)


@cache
def expected(seed, scale=1, time_price=1, job_price=1, slack=0):
    """A walk through random steps, with what each must give. The numbers magnify its prices."""
    rng, (instance, best) = random.Random(seed), solved(seed)
    [hint] = hints.read_hints([random_hint(instance, rng)], 9, limits.Limits(inf))
    problem, g = naive.Problem(instance, hint.jobs), hint.steps[0].tick
    claim = best // problem.unit + rng.choice([0, 1, 1, 2, 5, 20, 100]) + slack
    g = g if 0 < g <= problem.last else problem.last + 1
    living = {
        ((f, job.p), k)
        for f, jobs in enumerate(problem.families)
        for job in jobs
        for k in range(job.r // g, problem.last // g + 1)
        if job.p >= g
    }
    walk, frontier = [], [problem.root]
    for step in hint.steps:
        step = step._replace(
            scale=step.scale * scale,
            time_prices=[(k, price * time_price) for k, price in step.time_prices],
            job_prices=[price * job_price for price in step.job_prices],
        )
        tables = naive.Bounds(problem, claim, g, living, step)
        arcs = [{kind: gains for kind, _, gains in some} for some in tables.arcs]
        near = [child for label in frontier for child, _, _ in problem.children(label)]
        margins = {label: tables.margins(label) for label in frontier + near}
        frontier = [label for label in frontier if max(margins[label]) <= 0]
        if step.eliminate:
            tables.eliminate(frontier)
        children = {label: tables.children(label) for label in frontier}
        walk.append((step, arcs, margins, children))
        following = sorted({child for some in children.values() for child in some})
        frontier = [label for label in following + frontier[:1] if not as_label(*label).finished]
        frontier = rng.sample(frontier, min(len(frontier), 5))
    return instance, hint.jobs, claim, problem, walk


def follow(instance, positions, claim, problem, walk):
    jobs, unlimited = group.Group(instance, positions), limits.Limits(inf)
    grid = prices.Grid(jobs, walk[0][0].tick, unlimited)
    assert (jobs.root()[:3], jobs.jobs) == (problem.root, problem.jobs)
    assert (jobs.cost_unit, jobs.capacity) == (problem.unit, problem.capacity)
    for step, arcs, margins, children in walk:
        tables = bounds.Bounds(jobs, claim, grid, step, unlimited)
        assert [{kind: arc[1:] for kind, arc in some.items()} for some in tables.arcs] == arcs
        for label, wanted in margins.items():
            found = tables.margins(as_label(*label))
            assert found == wanted or (found[:2] == wanted[:2] and wanted[2] == inf > found[2] > 0)
        if step.eliminate:
            tables.eliminate([as_label(*label) for label in children])
        for label, wanted in children.items():
            assert sorted(c[:3] for c in branching.children(as_label(*label), tables)) == wanted


@pytest.mark.parametrize("first", [0, 30, 60, 90, 120, 150, 180, 210])
def test_margins_elimination_and_children(first):
    for seed in range(first, first + 30):
        follow(*expected(seed))


def test_a_job_that_cannot_finish_still_gains_from_the_credit():
    """Job b finishes, and its bound is only low enough because the rest of the batch goes to a."""
    instance = Instance([Job("a", 0, 15, "x", 1, 2), Job("b", 0, 2, "x", 1, 1)], 10, reactors=2)
    step, unlimited = hints.Step(15, [], [4, 1]), limits.Limits(inf)
    jobs = group.Group(instance, [0, 1])
    tables = bounds.Bounds(jobs, 4, prices.Grid(jobs, 1, unlimited), step, unlimited)
    found = [child.states[1] for child in branching.children(jobs.root(), tables)]
    assert (((0, 1), (1,), (8,)),) in found


def test_the_tables_have_no_row_in_which_a_job_has_overtaken_one_ahead_of_it():
    """Job 0 is ahead of job 1. The volume from job 0 on needs two batches."""
    instance = Instance([Job(j, j, v, "x", 1, 1, 2) for j, v in enumerate([5, 5, 3])], 10)
    jobs, unlimited = group.Group(instance, range(3)), limits.Limits(inf)
    [rows] = paths.table_rows(jobs, 2 * 6 + 4 + 2, unlimited)
    assert [[*sets] for sets in rows] == [[7, 6, 4, 3, 2, 0], [6, 4, 2, 0], [4, 0]]
    assert paths.table_rows(jobs, 2 * 6 + 4 + 1, unlimited) == []


@pytest.mark.parametrize("which", ["scale", "time_price", "job_price", "slack"])
def test_numbers_on_either_side_of_overflow(which):
    for power in range(50, 66):
        follow(*expected(power, **{which: 2**power}))


@pytest.mark.parametrize(("never", "dtype"), [(2**62 - 1, np.int64), (2**62, object)])
def test_64_bits_are_used_just_as_far_as_the_argument_allows(never, dtype):
    """The last start is 3 + (2 * 3 + 5 - 2) // 2 = 7, so no batch ends after 12."""
    rows = [Job("a", 1, 25, "a", 2, 3, 0), Job("b", 4, 4, "b", 5, 2, 9)]
    jobs, unlimited = group.Group(Instance(rows, 10, reactors=2), [0, 1]), limits.Limits(inf)
    claim = never - 3 * (12 + 1) - 2 * (12 + 8) - (6 * 25 + 8 * 4) - 2 * (1 + 7)
    step = hints.Step(1, [(0, 1), (2, 7)], [6, -8])
    tables = bounds.Bounds(jobs, claim, prices.Grid(jobs, 1, unlimited), step, unlimited)
    assert (tables.prices.never, tables.prices.dtype) == (never, dtype)


@cache
def simple_bounds(seed):
    instance, best = solved(seed)
    problem = naive.Problem(instance, positions := group.costly(instance))
    wanted = max(problem.alone(), ceil(problem.fluid()))
    assert wanted * problem.unit <= best
    return instance, positions, wanted


def test_the_simple_bounds():
    for instance, positions, wanted in map(simple_bounds, range(120)):
        assert group.Group(instance, positions).simple_bound() == wanted

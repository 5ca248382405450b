"""Sequences, against a naive recursion and exhaustive search. benchmarks/mutations.py runs these.

The verifier's modules are named at each use, since a mutant replaces what is in them.
"""

import random
from dataclasses import replace
from functools import cache
from math import ceil, inf

import numpy as np
import pytest

from instances import Instance, Job
from instances.verifier import hints, limits, search
from instances.verifier.general import group, sequences
from tests.exhaustive import optimum
from tests.instances.verifier.general.cases import random_hint
from tests.instances.verifier.general.naive import Problem, cost
from tests.instances.verifier.test_claims import answer


def random_sequences(rng, count):
    """Ties in lengths, weights and due dates are common, and some jobs are due before they come."""
    times, weights, dues = (
        [rng.randint(least, most) for _ in range(rng.choice([1, 2, 3, 9]))]
        for least, most in [(1, 5), (1, 4), (-2, rng.choice([2, 8, 2 * count + 8]))]
    )
    origin, hour, coin = rng.choice([(2, 1, 1), (2, 1, 1), (10**15, 60, 3)])
    jobs = [
        Job(
            number,
            origin,
            rng.randint(4, 7),
            rng.randrange(2),
            hour * rng.choice(times),
            coin * rng.choice(weights),
            origin + hour * rng.choice(dues),
        )
        for number in range(count)
    ]
    return Instance(jobs, 7, reactors=rng.choice([1, 1, 2, 2, 3, 4]), splitting=False)


@cache
def solved(seed):
    instance = random_sequences(rng := random.Random(seed), rng.choice([1, 3, 4, 5, 5, 6]))
    return instance, optimum(instance)


class Naive:
    """docs/general-search.md word for word. A label is (times, unfinished jobs, cost)."""

    def __init__(self, problem, claim):
        self.m, self.last, self.claim = problem.m, problem.last, claim
        self.jobs = sorted(problem.jobs, key=lambda j: (j.d, j.p, -j.w, j.place))
        work, longest = sum(j.p for j in self.jobs), max(j.p for j in self.jobs)
        self.first_end = ceil((work - (self.m - 1) * longest) / self.m)
        self.living = {(t, j) for j in self.jobs for t in range((work - j.p) // self.m + 1)}

    def set_prices(self, step):
        self.scale = max(step.scale, 1)
        self.pi = {j: step.job_prices[j.place] if step.job_prices else 0 for j in self.jobs}
        self.gain = cache(self._gain)

    def follows(self, i, t, j):
        kept, swapped = cost(i, t) + cost(j, t + j.p), cost(j, t - i.p + j.p) + cost(i, t + j.p)
        return (kept, self.jobs.index(i)) < (swapped, self.jobs.index(j))

    def profit(self, t, j):
        return self.pi[j] - self.scale * cost(j, t + j.p)

    def _gain(self, t, j):
        if (t, j) not in self.living:
            return -inf
        onward = [self.gain(t + j.p, k) for k in self.jobs if self.follows(j, t + j.p, k)]
        return self.profit(t, j) + max([*onward, 0 if t + j.p >= self.first_end else -inf])

    def value(self, t):
        gains = [self.gain(t, j) for j in self.jobs if (t, j) in self.living]
        return -max([*gains, 0 if t >= self.first_end or t > self.last else -inf])

    def overdue(self, label):
        return bool(label[1] - {j for t, j in self.living if t >= label[0][0]})

    def margin(self, label):
        times, left, spent = label
        prices, values = sum(self.pi[j] for j in left), sum(map(self.value, times))
        return (
            inf if self.overdue(label) else (spent - self.claim + 1) * self.scale + prices + values
        )

    def eliminate(self, labels):
        sources = [(t, self.margin(label) - self.value(t)) for label in labels for t in label[0]]

        @cache
        def paid(t, j):
            ways = [others for time, others in sources if time == t]
            for i in self.jobs:
                if (t - i.p, i) in self.living and self.follows(i, t, j):
                    ways.append(paid(t - i.p, i) - self.profit(t - i.p, i))
            return min(ways, default=inf)

        self.living = {start for start in self.living if paid(*start) <= self.gain(*start)}

    def children(self, label):
        (now, *others), left, spent = label
        for rank, j in enumerate(self.jobs):
            waits = any(
                i in left and i.w >= j.w and (i.p == j.p or (self.m == 1 and i.p <= j.p))
                for i in self.jobs[:rank]
            )
            times = tuple(sorted([min(now + j.p, self.last + 1), *others]))
            child = times, left - {j}, spent + cost(j, now + j.p)
            if j in left and (now, j) in self.living and not waits and not self.overdue(child):
                yield child, self.margin(label) - self.value(now) - self.gain(now, j)

    def coded(self, label):
        times, left, spent = label
        bits = sum(2**rank for rank, j in enumerate(self.jobs) if j in left)
        return len(self.jobs) - len(left), (times, bits), spent


@cache
def expected(seed, scale=1, job_price=1, slack=0):
    """A walk through random steps, with what each must give. The numbers magnify its prices."""
    rng, (instance, best) = random.Random(seed), solved(seed)
    [hint] = hints.read_hints([random_hint(instance, rng)], 9, limits.Limits(inf))
    problem = Problem(instance, hint.jobs)
    naive = Naive(problem, best // problem.unit + rng.choice([0, 1, 1, 2, 5, 20, 100]) + slack)
    walk, frontier = [], [((0,) * naive.m, frozenset(naive.jobs), 0)]
    for step in [*hint.steps, *hint.steps[:2]]:
        prices = [price * job_price for price in step.job_prices]
        naive.set_prices(step := step._replace(scale=step.scale * scale, job_prices=prices))
        margins = {naive.coded(label): naive.margin(label) for label in frontier}
        frontier = [label for label in frontier if naive.margin(label) <= 0]
        if step.eliminate:
            naive.eliminate(frontier)
        near = {label: dict(naive.children(label)) for label in frontier}
        children = {
            naive.coded(label): sorted(naive.coded(c) for c in some if some[c] <= 0)
            for label, some in near.items()
        }
        living = sorted([t, naive.jobs.index(j)] for t, j in naive.living)
        walk.append((step, margins, living, children))
        frontier = [*{c: 0 for some in near.values() for c in some if c[1]}, *frontier[:1]]
        frontier = rng.sample(frontier, min(len(frontier), 6))
    return instance, hint.jobs, naive.claim, walk


def follow(instance, positions, claim, walk):
    jobs, unlimited = group.Group(instance, positions), limits.Limits(inf)
    grid = sequences.Grid(jobs, 1, unlimited)
    assert [sequences.root(jobs)[:3]] == [*walk[0][1]]
    for step, margins, living, children in walk:
        tables = sequences.Bounds(jobs, claim, grid, step, unlimited)
        for label, margin in margins.items():
            found = tables.margin(sequences.Label(*label))
            assert found > 0 if margin == inf else found == margin
        if step.eliminate:
            tables.eliminate([sequences.Label(*label) for label in children])
        assert np.argwhere(grid.living).tolist() == living
        for label in margins:
            found = sorted(c[:3] for c in sequences.children(sequences.Label(*label), tables))
            assert found == children.get(label, [])


@pytest.mark.parametrize("first", [0, 40, 80])
def test_margins_elimination_and_children(first):
    for seed in range(first, first + 40):
        follow(*expected(seed))


@pytest.mark.parametrize(("reactors", "before"), [(1, [0, 1, 3, 0]), (2, [0, 0, 2, 0])])
def test_a_shorter_job_takes_precedence_only_on_one_reactor(reactors, before):
    """The jobs are in order of rank, and the last is the heaviest."""
    jobs = [Job(j, 0, 1, j, p, w, j) for j, (p, w) in enumerate([(1, 2), (2, 2), (2, 1), (2, 3)])]
    plant = group.Group(Instance(jobs, 1, reactors=reactors, splitting=False), range(4))
    assert sequences.Grid(plant, 1, limits.Limits(inf)).before == before


@pytest.mark.parametrize("which", ["scale", "job_price", "slack"])
def test_numbers_on_either_side_of_overflow(which):
    for power in range(48, 66):
        follow(*expected(power, **{which: 2**power}))


@pytest.mark.parametrize(
    ("scale", "never", "dtype"), [(1, 2**61 - 1, np.int64), (2, 2**61, object)]
)
def test_64_bits_are_used_just_as_far_as_the_argument_allows(scale, never, dtype):
    """The work is 2 + 5, the last start is 2, and job a is the dearer, and due at -1."""
    rows = [Job("a", 1, 6, "a", 2, 3, 0), Job("b", 1, 6, "b", 5, 2, 2)]
    jobs = group.Group(Instance(rows, 10, reactors=2, splitting=False), [0, 1])
    grid = sequences.Grid(jobs, 1, unlimited := limits.Limits(inf))
    claim = (never - (2 + 2 * 3) * (scale * 3 * (2 * 7 + 1) + 8)) // scale
    tables = sequences.Bounds(jobs, claim, grid, hints.Step(scale, [], [6, -8]), unlimited)
    assert (tables.never, tables.gain.dtype) == (never, dtype)


@pytest.mark.parametrize("largest", ["no prices", None, 10**30])
def test_the_optimum_is_verified_and_one_more_is_refuted(largest):
    for seed in range(120 if largest is None else 40):
        instance, best = solved(seed)
        hint = random_hint(instance, random.Random(seed), largest != "no prices" and largest)
        hint |= {"tick": 1, "steps": [{}] if largest == "no prices" else hint["steps"]}
        assert answer(instance, best, [hint]) == "verified"
        assert answer(instance, best + 1, [hint]) == "refuted"


@pytest.mark.parametrize("value", [None, -1, 0.5, "1", 10**60, [], [{}], [[1]], [2**63] * 5])
def test_malformed_or_missing_hints_change_no_answer(value):
    instance, best = solved(7)
    hint = random_hint(instance, random.Random(7)) | {"tick": 1}
    steps = [[step | {key: value} for step in hint["steps"]] for key in hint["steps"][0]]
    for bad in [
        *(hint | {key: value} for key in hint),
        *(hint | {"steps": s} for s in steps),
        value,
    ]:
        assert [answer(instance, b, [bad]) for b in (best, best + 1)] == ["verified", "refuted"]


def test_only_whole_jobs_that_come_together_and_share_no_batch_are_sequences():
    def used(instance, tick=1):
        rules = search.rules_for(instance)
        return rules.parts(rules.group(instance, rules.positions), tick).grid is sequences.Grid

    def plant(*rows):
        jobs = [Job(j, r, volume, "a", time) for j, (r, volume, time) in enumerate(rows)]
        return Instance(jobs, 10, splitting=False)

    assert used(pair := plant((3, 6, 1), (3, 7, 8191)))
    assert not used(pair, tick=2)
    assert not used(plant((3, 6, 1), (3, 7, 8192)))
    assert not used(plant((3, 6, 1), (4, 7, 2)))
    assert not used(plant((3, 5, 1), (3, 7, 2)))
    assert not used(replace(plant((3, 6, 2), (3, 7, 2)), splitting=True, reactors=2))
    assert [used(plant(*[(0, 6, 1)] * count)) for count in (128, 129)] == [True, False]

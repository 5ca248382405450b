"""The general search against exhaustive search: python -m tests.bnb.exact.general.sweep [COUNT]

A search that already holds the optimum cannot lose it, so a false rule would go unseen. Each case
is therefore also searched with no local search, from an incumbent that seems to cost one more than
the optimum, where bounds prune hardest, or far more, where the rules must do the work.
"""

import sys
from math import inf
from random import Random

import numpy as np

from bnb.exact.general import problem as rules
from bnb.exact.general.adapter import Adapter
from bnb.exact.general.parts import Part
from bnb.exact.general.solver import costly_jobs
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.solver import solve
from instances import Control, Instance, Job, check
from tests.bnb.exact.rig import search
from tests.cases import random_general
from tests.exhaustive import optimum

EACH = (
    rules.NO_PAUSE,
    rules.MAXIMAL,
    rules.TWINS,
    rules.COVERED,
    rules.DOMINANCE,
    rules.SEQUENCES,
    rules.SMALLER,
)
RULES = (rules.ALL, 0, *EACH, *(rules.ALL & ~rule for rule in EACH))


def rigged(instance, best, switched_on, seed):
    """The optimum that the search finds, with the bound, ticks and prices that `seed` picks."""
    rng, budget = np.random.default_rng(seed), Budget(Control())
    part = Part(instance, costly_jobs(instance), switched_on)
    incumbent, least = part.incumbent, best // part.units.cost
    assert incumbent.bound <= least
    incumbent.cost, incumbent.bound = least + int(rng.choice([1, 1, 1, 2 * least + 9])), 0
    adapter = Adapter(part.problem, incumbent.solution, budget, ticks=rng.choice([4, 8, 64]))
    dual = Dual(adapter, incumbent, budget)
    for stronger in (False, True)[: rng.integers(1, 3)]:
        if stronger:
            adapter.strengthen(inf)
        if rng.random() < 0.5:
            values = adapter.multipliers().values
            adapter.set_multipliers((values + values.mean() / 4) * rng.uniform(0, 2, len(values)))
        dual.evaluate()
        dual.eliminate()
    return search(dual, first_width=8, tuning=rng.random() < 0.3) * part.units.cost


def random_sequences(seed, most_jobs):
    """Jobs that are released together and share no batch, with many ties."""
    rng = Random(seed)
    count, reactors, longest = rng.randint(3, most_jobs), rng.randint(1, 3), rng.choice([2, 4, 30])
    latest = rng.randint(0, count * longest // reactors) // 2
    jobs = [
        Job(j, 0, 1, "a", rng.randint(1, longest), rng.choice([1, 1, 2, 7]), rng.randint(0, latest))
        for j in range(count)
    ]
    return Instance(jobs, 1, reactors=reactors, splitting=False)


def random_split(seed, most_jobs):
    """Jobs of unequal volumes that queue for batches, so that credit and their order matter."""
    rng = Random(seed)
    count, families, largest = rng.randint(4, most_jobs), rng.randint(1, 2), rng.choice([9, 9, 15])
    releases = [rng.randint(0, count) for _ in range(count)]
    jobs = [
        Job(j, r, rng.randint(3, largest), j % families, 2 + j % families, rng.randint(1, 3), due)
        for j, r in enumerate(releases)
        for due in [r + rng.randint(0, 6)]
    ]
    return Instance(jobs, 10, reactors=rng.randint(1, 2))


def check_case(seed):
    instance = (random_sequences, random_split, *[random_general] * 4)[seed % 6](seed, 6)
    best, claim = optimum(instance), solve(instance, Control())
    assert (check(instance, claim.schedule), claim.objective, claim.bound) == (best,) * 3, seed
    for switched_on in RULES if costly_jobs(instance) else ():
        assert rigged(instance, best, switched_on, [seed, switched_on]) == best, (seed, switched_on)


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
    for seed in range(count):
        check_case(seed)
    print(f"{count:,} instances agree, each under {len(RULES)} sets of rules")

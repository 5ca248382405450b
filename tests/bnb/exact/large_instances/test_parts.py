"""The rolling horizon and groups, which serve problems too large to search whole."""

import pytest

from bnb.exact.large_instances.groups import Groups
from bnb.exact.large_instances.rolling_horizon import rolling_horizon
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.search.budget import Budget
from bnb.exact.solver import solve
from instances import Control, Instance, Job, Status, check, generate, sample
from tests.bnb.exact.rig import reduced
from tests.cases import known, make


@pytest.mark.parametrize("size", [1, 2, 3])
def test_groups_and_windows_bracket_the_optimum(size):
    for name, case in known("small").items():
        problem, unit = reduced(case.instance)
        incumbent = greedy_incumbent(problem)
        incumbent.cost *= 100  # so that it does not cap the bound
        Groups(problem, incumbent).solve(Budget(Control()), size, 10**6)
        rolled = rolling_horizon(problem, Budget(Control()), size, 10**6)
        cost, portions = rolled.cost, rolled.portions
        assert sum(volume for batch in portions for _, volume in batch) == problem.before[-1]
        assert incumbent.bound * unit <= case.best <= incumbent.cost * unit, name
        assert case.best <= cost * unit, name


def test_groups_prove_a_large_instance_that_falls_apart():
    jobs = [
        Job(f"{copy}-{job.id}", job.release + 500 * copy, job.volume, job.family)
        for copy in range(200)
        for job in sample().jobs
    ]
    claim = solve(Instance(jobs), Control())
    assert (claim.status, claim.objective) == (Status.OPTIMAL, 200 * 7942)


@pytest.mark.parametrize("name", ["J300/F8/M/L", "J300/F2/B/F", "J300/F100/S/F"])
def test_parts_improve_on_the_first_schedule_and_bound(name):
    instance = generate(name, count=1)[0]
    first = solve(instance, Control(time_limit=0))
    later = solve(instance, Control(node_limit=60_000))
    assert first.bound <= later.bound <= later.objective <= first.objective
    assert later.objective - later.bound < first.objective - first.bound
    assert later.objective == check(instance, later.schedule)


def test_twenty_thousand_jobs_get_a_schedule_and_a_bound():
    instance = generate("J20000/F8/M/L", count=1)[0]
    claim = solve(instance, Control(node_limit=1000))
    assert 0 < claim.bound < claim.objective == check(instance, claim.schedule)


def test_a_job_of_many_batches():
    # It fills 5,000 batches of 10 in a row.
    claim = solve(make((0, 499_999, 1)), Control(node_limit=20_000))
    assert claim.bound == claim.objective == 499_999 * 50_000

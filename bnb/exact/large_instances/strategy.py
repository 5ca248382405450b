"""Work on growing parts of a large problem before the whole, and if the whole is too much."""

from collections.abc import Iterator

from bnb.exact.adapter import prove_with_tables
from bnb.exact.large_instances.groups import Groups
from bnb.exact.large_instances.rolling_horizon import rolling_horizon
from bnb.exact.problem.plans import Solution
from bnb.exact.problem.reduced import Problem
from bnb.exact.search.budget import Budget
from bnb.exact.search.incumbent import Incumbent

DIRECT_JOBS = 128  # up to here the whole problem is tried at once
GLANCE_JOBS = 256  # and up to here it gets one narrow pass, whose bound often beats the parts'
FIRST_WORK = 1000  # for each job of the smallest parts


def close_gap(problem: Problem, incumbent: Incumbent[Solution], budget: Budget) -> None:
    jobs = len(problem.volume)
    if jobs <= DIRECT_JOBS:
        prove_with_tables(problem, incumbent, budget)
    elif jobs <= GLANCE_JOBS:
        prove_with_tables(problem, incumbent, budget, most_work=0)
    if incumbent.proved:
        return
    groups, work_per_job = Groups(problem, incumbent), FIRST_WORK
    gap = incumbent.cost - incumbent.bound
    _solve_parts(groups, budget, work_per_job)
    if jobs > DIRECT_JOBS:
        prove_with_tables(problem, incumbent, budget)
    # If a gap is left, the whole does not fit in memory. Parts go on for as long as they gain.
    while 0 < incumbent.cost - incumbent.bound < gap:
        work_per_job, gap = 8 * work_per_job, incumbent.cost - incumbent.bound
        _solve_parts(groups, budget, work_per_job)


def growing_parts(problem: Problem, work_per_job: int = FIRST_WORK) -> Iterator[tuple[int, int]]:
    """Each size of part, with the work for one."""
    size = 32
    while size < len(problem.volume):
        yield size, size * work_per_job
        size, work_per_job = size * 3 // 2, work_per_job * 4


def _solve_parts(groups: Groups, budget: Budget, work_per_job: int) -> None:
    problem, incumbent = groups.problem, groups.incumbent
    for size, work in growing_parts(problem, work_per_job):
        if not incumbent.proved:
            incumbent.offer(rolling_horizon(problem, budget, size, work // 4))
            groups.solve(budget, size, work)

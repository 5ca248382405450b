"""The hints of a certificate: multipliers with which a verifier can prove a bound again.

They come from a second search, so a solve that needs none pays nothing. That search knows the
bound from the start, obeys only the verifier's rules, and keeps a script. Nothing here is trusted.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from bnb.exact.adapter import Adapter
from bnb.exact.large_instances.groups import Groups
from bnb.exact.large_instances.parts import solution_of
from bnb.exact.large_instances.strategy import DIRECT_JOBS, growing_parts
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.problem.reduced import Units, reduce_jobs
from bnb.exact.problem.rules import RESIDUE, TWINS
from bnb.exact.relaxation.sizing import relax
from bnb.exact.relaxation.tables import FLUID, Relaxation
from bnb.exact.search.budget import Budget, Halt
from bnb.exact.search.dual.script import Script, Step
from bnb.exact.search.main_loop import prove
from bnb.jit.signals import holding_signals
from instances import Control, Instance, Schedule

VERIFIERS_RULES = TWINS | RESIDUE

Group = dict[str, Any]  # as docs/certificates.md describes it


def hints(
    instance: Instance, schedule: Schedule, bound: int, control: Control
) -> tuple[int, list[Group]]:
    """`bound`, or a lower one if time or memory runs out, and the hints that prove it."""
    problem, units = reduce_jobs(instance)
    best: tuple[int, list[Group]] = units.cost(greedy_incumbent(problem).bound), []
    ways = (_as_a_whole, _in_groups)
    with holding_signals(control):
        for way in ways if len(instance.jobs) <= DIRECT_JOBS else reversed(ways):
            if best[0] < bound:
                groups = way(instance, schedule, bound, control)
                best = max(best, (_total(instance, groups), groups), key=lambda found: found[0])
    return min(best[0], bound), best[1]


def _as_a_whole(instance: Instance, _: Schedule, bound: int, control: Control) -> list[Group]:
    return _prove(instance, range(len(instance.jobs)), bound, control)


def _in_groups(instance: Instance, schedule: Schedule, bound: int, control: Control) -> list[Group]:
    problem, units = reduce_jobs(instance)
    incumbent = greedy_incumbent(problem)
    incumbent.offer(solution_of(instance, schedule, problem, units))  # it says where to cut
    groups = Groups(problem, incumbent)
    with _half_the_time(control) as budget:
        for size, work in growing_parts(problem):
            if units.cost(incumbent.bound) < bound:
                groups.solve(budget, size, work)
    return [
        group
        for jobs, its_bound in groups.best_cover()
        for group in _prove(
            instance, [units.source[j] for j in jobs], units.cost(its_bound), control
        )
    ]


def _prove(instance: Instance, jobs: Sequence[int], bound: int, control: Control) -> list[Group]:
    """One group for `jobs`, or none. A search that falls short is repeated for what it reached."""
    problem, units = reduce_jobs(instance, jobs, VERIFIERS_RULES)
    target = -(-bound // units.cost(1))
    while target > 0:
        incumbent, script = greedy_incumbent(problem), Script()
        incumbent.cost, incumbent.bound = min(incumbent.cost, target), 0
        with _half_the_time(control) as budget:
            if not budget.due() and (lr := relax(problem, budget)):
                adapter = Adapter(lr, budget)
                del lr  # its tables must not outlive the first elimination
                prove(adapter, incumbent, budget, script=script)
        if incumbent.proved:
            return [_group(adapter.lr, units, jobs, incumbent.cost, script)]
        target = incumbent.bound
    return []


@contextmanager
def _half_the_time(control: Control) -> Iterator[Budget]:
    """The other half is kept for proving less."""
    budget = Budget(control)
    budget.reserve = min(control.remaining() / 2, 10**9) + 0.01
    try:
        with suppress(Halt, MemoryError):
            yield budget
    finally:
        budget.close()


def _total(instance: Instance, groups: list[Group]) -> int:
    """A job in no group counts as if it had a reactor of its own."""
    grouped = {job for group in groups for job in group["jobs"]}
    return sum(int(group["bound"]) for group in groups) + sum(
        job.volume * -(-job.volume // instance.capacity) * instance.processing_time
        for position, job in enumerate(instance.jobs)
        if position not in grouped
    )


def _group(lr: Relaxation, units: Units, jobs: Sequence[int], bound: int, script: Script) -> Group:
    times = [units.start(time) for time in lr.grid.time[:-1].tolist()]
    priced = len(times) if len(lr.problem.first) > 2 else 0
    # The last ticks are never worth anything.
    listed = max(len(_trimmed(step.multipliers[:priced].tolist())) for step in script.steps)

    def written(step: Step) -> dict[str, Any]:
        prices = [int(value) << lr.scale.down for value in step.multipliers]
        level = step.expand_below
        return {
            "ticks": prices[:listed],
            "jobs": prices[priced:] if step.strength else [],
            "cell": 1 << FLUID - step.strength if step.strength else 0,
            "eliminate": step.eliminate,
            "until": times[min(level, len(times)) - 1] if level else None,
        }

    return {
        "jobs": [jobs[position] for position in units.source],
        "bound": units.cost(bound),
        "scale": 1 << lr.scale.up,
        "times": times[:listed],
        "steps": [written(step) for step in script.steps],
    }


def _trimmed(values: list[float]) -> list[float]:
    while values and not values[-1]:
        values.pop()
    return values

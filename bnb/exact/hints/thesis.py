"""Hints for the thesis's problem. `attempts.Kind` says what each function does."""

from collections.abc import Sequence
from typing import Any

from bnb.exact.adapter import Adapter
from bnb.exact.hints.attempts import Group, half_the_time
from bnb.exact.large_instances.groups import Groups
from bnb.exact.large_instances.parts import solution_of
from bnb.exact.large_instances.strategy import growing_parts
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.problem.reduced import Units, reduce_jobs
from bnb.exact.problem.rules import RESIDUE, TWINS
from bnb.exact.relaxation.sizing import relax
from bnb.exact.relaxation.tables import FLUID, Relaxation
from bnb.exact.search.dual.script import Script, Step
from bnb.exact.search.main_loop import prove
from instances import Control, Instance, Schedule

VERIFIERS_RULES = TWINS | RESIDUE


def simple_bounds(instance: Instance) -> tuple[int, dict[int, int]]:
    (problem, units), capacity = reduce_jobs(instance), instance.capacity
    costs = [j.volume * -(-j.volume // capacity) * instance.processing_time for j in instance.jobs]
    return units.cost(greedy_incumbent(problem).bound), dict(enumerate(costs))


def groups(
    instance: Instance, schedule: Schedule, bound: int, control: Control
) -> list[tuple[list[int], int]]:
    problem, units = reduce_jobs(instance)
    incumbent = greedy_incumbent(problem)
    incumbent.offer(solution_of(instance, schedule, problem, units))  # it says where to cut
    found = Groups(problem, incumbent)
    with half_the_time(control) as budget:
        for size, work in growing_parts(problem):
            if units.cost(incumbent.bound) < bound:
                found.solve(budget, size, work)
    return [([units.source[j] for j in jobs], units.cost(low)) for jobs, low in found.best_cover()]


def attempt(
    instance: Instance, jobs: Sequence[int], bound: int, control: Control
) -> tuple[int, Group | None]:
    problem, units = reduce_jobs(instance, jobs, VERIFIERS_RULES)
    incumbent, script = greedy_incumbent(problem), Script()
    incumbent.cost, incumbent.bound = min(incumbent.cost, -(-bound // units.cost(1))), 0
    with half_the_time(control) as budget:
        if lr := relax(problem, budget):
            adapter = Adapter(lr, budget)
            del lr  # its tables must not outlive the first elimination
            prove(adapter, incumbent, budget, script=script)
            if incumbent.proved:
                group = _group(adapter.lr, units, jobs, incumbent.cost, script)
                return group["bound"], group
    return min(units.cost(incumbent.bound), bound - 1), None


def _group(lr: Relaxation, units: Units, jobs: Sequence[int], bound: int, script: Script) -> Group:
    times = [units.start(time) for time in lr.grid.time[:-1].tolist()]
    priced = len(times) if len(lr.problem.first) > 2 else 0
    # The last ticks are never worth anything.
    scripts = [script, *(case for _, case in script.steps[-1].cases)]
    steps = [step for each in scripts for step in each.steps]
    listed = max(len(_trimmed(step.multipliers[:priced].tolist())) for step in steps)

    def written(step: Step) -> dict[str, Any]:
        prices = [int(value) << lr.scale.down for value in step.multipliers]
        level, cases = step.expand_below, [written_case(*case) for case in step.cases]
        return {
            "ticks": prices[:listed],
            "jobs": prices[priced:] if step.strength else [],
            "cell": 1 << FLUID - step.strength if step.strength else 0,
            "eliminate": step.eliminate,
            "until": times[min(level, len(times)) - 1] if level else None,
        } | ({"cases": cases} if cases else {})

    def written_case(is_unfinished: dict[int, bool], case: Script) -> dict[str, Any]:
        return {
            "finished": [job for job in is_unfinished if not is_unfinished[job]],
            "unfinished": [job for job in is_unfinished if is_unfinished[job]],
            "steps": [written(step) for step in case.steps],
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

"""Hints for the general problem. `attempts.Kind` says what each function does."""

from collections.abc import Sequence
from typing import Any

from bnb.exact.general.adapter import FAMILIES, Adapter
from bnb.exact.general.groups import Groups
from bnb.exact.general.parts import Part
from bnb.exact.general.problem import NO_PAUSE, SEQUENCES, SMALLER, TWINS, reduce
from bnb.exact.general.simple_bounds import costs_alone, fluid_bound
from bnb.exact.general.solver import costly_jobs
from bnb.exact.hints.attempts import Group, half_the_time
from bnb.exact.search.dual.script import Script, Step
from bnb.exact.search.main_loop import prove
from instances import Control, Instance, Schedule

VERIFIERS_RULES = NO_PAUSE | TWINS | SMALLER | SEQUENCES


def simple_bounds(instance: Instance) -> tuple[int, dict[int, int]]:
    if not (jobs := costly_jobs(instance)):
        return 0, {}
    problem, units = reduce(instance, jobs)
    costs = [cost * units.cost for cost in costs_alone(problem).tolist()]
    bound = max(sum(costs), fluid_bound(problem) * units.cost)
    return bound, dict(zip(units.source, costs, strict=True))


def groups(
    instance: Instance, schedule: Schedule, bound: int, control: Control
) -> list[tuple[list[int], int]]:
    whole = Part(instance, costly_jobs(instance))
    found = Groups(whole)
    with half_the_time(control) as budget:
        found.solve(budget, bound, try_whole=False)
    return [(part.units.source, part.bound) for part in found.best]


def attempt(
    instance: Instance, jobs: Sequence[int], bound: int, control: Control
) -> tuple[int, Group | None]:
    part, script = Part(instance, jobs, VERIFIERS_RULES), Script()
    incumbent, units = part.incumbent, part.units
    with half_the_time(control) as budget:
        part.improve(budget)  # for the first prices
        incumbent.cost, incumbent.bound = min(incumbent.cost, -(-bound // units.cost)), 0
        adapter = Adapter(part.problem, incumbent.solution, budget)
        prove(adapter, incumbent, budget, script=script)

        def written(step: Step) -> dict[str, Any]:
            prices, of_ticks = [int(value) for value in step.multipliers], step.strength == FAMILIES
            return {
                "jobs": adapter.lr.price.tolist() if of_ticks else prices,
                "ticks": prices if of_ticks else [],
                "eliminate": step.eliminate,
                "until": step.expand_below and step.expand_below - 1,
            }

        if incumbent.proved:
            group = {"jobs": units.source, "bound": part.bound, "scale": adapter.lr.scale}
            return part.bound, group | {
                "tick": adapter.lr.tick,
                "steps": [*map(written, script.steps)],
            }
    return min(part.bound, bound - 1), None

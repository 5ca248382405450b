"""The solver `bnb`: from an instance to a claim."""

from collections.abc import Callable, Collection
from functools import partial

from bnb.exact import warm_up
from bnb.exact.large_instances.strategy import close_gap
from bnb.exact.problem.plans import Solution
from bnb.exact.problem.reduced import Units, reduce_jobs
from bnb.exact.problem.rules import ALL, GRAPHS
from bnb.exact.reporting import run_to_claim
from bnb.exact.search.budget import Budget
from bnb.exact.small_families.entry import first_incumbent
from bnb.jit import interruptible
from instances import Batch, Claim, Control, Feature, Instance, Portion, Schedule

__all__ = ["prepare", "solve"]


def prepare(announce: Callable[[str], None], features: Collection[Feature] = ()) -> None:
    """Compile the kernels that an instance with these features needs, and no others."""
    if features:
        from bnb.exact.general.warm_up import halves

        warm_up.compile_halves(halves, announce, "the general search")
    else:
        warm_up.compile_halves(warm_up.halves, announce, "the exact search")


@interruptible
def solve(instance: Instance, control: Control, graphs: bool = True) -> Claim:
    """The optimum, or the best schedule and bound found within the limits of `control`.

    Without `graphs`, small instances take the same route as large ones, which can so be validated.
    """
    if instance.features:
        from bnb.exact.general import solver

        return solver.solve(instance, control)
    problem, units = reduce_jobs(instance, rules=ALL if graphs else ALL & ~GRAPHS)
    budget = Budget(control)
    incumbent = first_incumbent(problem, budget)
    return run_to_claim(
        partial(close_gap, problem, incumbent),
        incumbent,
        lambda: _schedule(instance, units, incumbent.solution),
        units.cost(1),
        budget,
    )


def _schedule(instance: Instance, units: Units, solution: Solution) -> Schedule:
    jobs = [instance.jobs[position] for position in units.source]
    return Schedule(
        [
            Batch(
                units.start(start),
                jobs[portions[0][0]].family,
                [Portion(jobs[job].id, volume * units.volume) for job, volume in portions],
            )
            for start, portions in zip(solution.plan.start, solution.portions, strict=True)
            if portions
        ]
    )

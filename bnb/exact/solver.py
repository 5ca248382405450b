"""The solver `bnb`: from an instance to a claim."""

from bnb.exact.budget import Budget, Halt
from bnb.exact.groups import Groups
from bnb.exact.incumbent import Incumbent
from bnb.exact.opening import first_incumbent
from bnb.exact.problem import reduce
from bnb.exact.prover import prove
from bnb.exact.reporting import Reporter
from bnb.exact.rules import ALL, GRAPHS
from bnb.exact.warm_up import prepare
from bnb.exact.windows import roll
from bnb.jit import interruptible
from instances import Claim, Control, Instance, Status, Stop

__all__ = ["prepare", "solve"]

DIRECT_JOBS = 128  # up to here the whole problem is tried at once
GLANCE_JOBS = 256  # and up to here it gets one narrow pass, whose bound often beats the parts'


@interruptible
def solve(instance: Instance, control: Control, graphs: bool = True) -> Claim:
    """The optimum, or the best schedule and bound found within the limits of `control`.

    Without `graphs`, small instances take the same route as large ones, which can so be validated.
    """
    jobs, numbers = instance.jobs, {name: f for f, name in enumerate(instance.families)}
    problem, units = reduce(
        [job.release for job in jobs],
        [job.volume for job in jobs],
        [numbers[job.family] for job in jobs],
        instance.capacity,
        instance.processing_time,
        ALL if graphs else ALL & ~GRAPHS,
    )
    budget = Budget(control)
    incumbent = first_incumbent(problem, budget)
    reporter = Reporter(instance, units, incumbent, control)
    budget.report = reporter.stream
    stop = Stop.MEMORY_LIMIT  # the one reason to give up unasked
    try:
        budget.spend(0)
        _close_gap(incumbent, budget)
    except Halt as halt:
        stop = halt.stop
    except MemoryError:
        pass
    finally:
        budget.close()
    return Claim(
        status=Status.OPTIMAL if incumbent.proved else Status.FEASIBLE,
        stop=Stop.DONE if incumbent.proved else stop,
        schedule=reporter.schedule(),
        objective=units.cost(incumbent.cost),
        bound=units.cost(incumbent.bound),
        nodes=budget.nodes,
    )


def _close_gap(incumbent: Incumbent, budget: Budget) -> None:
    """Work on growing parts of a large problem before the whole, and if the whole is too much."""
    jobs = len(incumbent.problem.volume)
    if jobs <= DIRECT_JOBS:
        prove(incumbent, budget)
    elif jobs <= GLANCE_JOBS:
        prove(incumbent, budget, work=0)
    if incumbent.proved:
        return
    groups, work_per_job, gap = Groups(incumbent), 1000, incumbent.cost - incumbent.bound
    _solve_parts(incumbent, groups, budget, work_per_job)
    if jobs > DIRECT_JOBS:
        prove(incumbent, budget)
    # If a gap is left, the whole does not fit in memory. Parts go on for as long as they gain.
    while 0 < incumbent.cost - incumbent.bound < gap:
        work_per_job, gap = 8 * work_per_job, incumbent.cost - incumbent.bound
        _solve_parts(incumbent, groups, budget, work_per_job)


def _solve_parts(incumbent: Incumbent, groups: Groups, budget: Budget, work_per_job: int) -> None:
    size = 32
    while size < len(incumbent.problem.volume) and not incumbent.proved:
        incumbent.offer(roll(incumbent.problem, budget, size, size * work_per_job // 4))
        groups.solve(budget, size, size * work_per_job)
        size, work_per_job = size * 3 // 2, work_per_job * 4

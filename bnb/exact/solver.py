"""The solver `bnb`: from an instance to a claim."""

from bnb.exact.large_instances.strategy import close_gap
from bnb.exact.problem.reduced import reduce_jobs
from bnb.exact.problem.rules import ALL, GRAPHS
from bnb.exact.reporting import Reporter
from bnb.exact.search.budget import Budget, Halt
from bnb.exact.small_families.entry import first_incumbent
from bnb.exact.warm_up import prepare
from bnb.jit import interruptible
from instances import Claim, Control, Instance, Status, Stop

__all__ = ["prepare", "solve"]


@interruptible
def solve(instance: Instance, control: Control, graphs: bool = True) -> Claim:
    """The optimum, or the best schedule and bound found within the limits of `control`.

    Without `graphs`, small instances take the same route as large ones, which can so be validated.
    """
    problem, units = reduce_jobs(instance, rules=ALL if graphs else ALL & ~GRAPHS)
    budget = Budget(control)
    incumbent = first_incumbent(problem, budget)
    reporter = Reporter(instance, units, incumbent, control)
    budget.report = reporter.stream
    stop = Stop.MEMORY_LIMIT  # the one reason to give up unasked
    try:
        budget.spend(0)
        close_gap(problem, incumbent, budget)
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

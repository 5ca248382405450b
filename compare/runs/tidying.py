"""From a solver's run to the plan that `solve` hands over. A campaign keeps its runs untouched."""

from dataclasses import replace

from compare.runs.run import CLAIMED_OPTIMUM, Run
from instances import Feature, Instance, Schedule, Status, check
from instances.plan import left_shifted


def tidied(instance: Instance, run: Run) -> Run:
    """The run with its batches in order of start and, for tardiness, none waiting for no reason.

    An order that is early costs nothing, so a solver is free to leave such idle time.
    """
    is_tardiness = Feature.DUE_DATES in instance.features
    if run.schedule is None or not (is_tardiness or instance.units):
        return run.in_terms(instance.terms)
    batches = (left_shifted(instance, run.schedule) if is_tardiness else run.schedule).batches
    schedule = Schedule(sorted(batches, key=lambda batch: (batch.start, batch.reactor)))
    cost, words = check(instance, schedule), instance.terms.cost
    if run.objective is not None and cost < run.objective:
        note = (
            f"Its own schedule costs {words(run.objective)}, "
            f"which falls to {words(cost)} once each batch starts as early as it can."
        )
        run = replace(run, message=" ".join(filter(None, [run.message, note])))
        floor = max(run.bound or 0, int(run.measures.get(CLAIMED_OPTIMUM, 0)))
        if cost < floor:
            fault = (
                f"it claims that no schedule costs less than {words(floor)}, "
                f"but its own costs {words(cost)} without the idle time"
            )
            run = replace(run, status=Status.ERROR, bound=None, violations=(*run.violations, fault))
    return replace(run, schedule=schedule, objective=cost).in_terms(instance.terms)

"""From a solver's run to the plan that `solve` hands over. A campaign keeps its runs untouched."""

from bisect import bisect_left, insort
from dataclasses import replace
from math import inf
from typing import NamedTuple

from compare.runs.run import CLAIMED_OPTIMUM, Run
from instances import Feature, Instance, Schedule, Status, check
from instances.checker import ends


class _Idle(NamedTuple):
    until: float  # first, so that stretches sort by it. After a reactor's last batch it is inf
    since: int
    reactor: int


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


def left_shifted(instance: Instance, schedule: Schedule) -> Schedule:
    """A valid schedule with each batch, in order of start, in the first idle stretch that fits.

    By induction none starts later, so the cost cannot rise: of the batches placed before one, fewer
    than there are reactors ran past its old start, and none of them ends later than it did.
    """
    release = {job.id: job.release for job in instance.jobs}
    timed = zip(schedule.batches, ends(instance, schedule), strict=True)
    queue = sorted(((batch, end - batch.start) for batch, end in timed), key=lambda x: x[0].start)
    shortest = min(length for _, length in queue)
    free = dict.fromkeys(range(1, min(instance.reactors, len(queue)) + 1), 0)
    gaps: list[_Idle] = []  # between the batches placed so far
    batches = []
    for batch, length in queue:
        ready = max(release[portion.job] for portion in batch.portions)
        slots = [_Idle(inf, free.setdefault(batch.reactor, 0), batch.reactor)]  # it wins a tie
        if slots[0].since > ready:
            soonest = min(free, key=free.__getitem__)
            later = gaps[bisect_left(gaps, (ready + length,)) :]
            slots += [_Idle(inf, free[soonest], soonest)]
            slots += [gap for gap in later if gap.until - gap.since >= length]
        slot = min(slots, key=lambda idle: max(idle.since, ready))
        start = max(slot.since, ready)
        left = [slot._replace(until=start)]
        if slot.until == inf:
            free[slot.reactor] = start + length
        else:
            del gaps[bisect_left(gaps, slot)]
            left.append(slot._replace(since=start + length))
        for gap in left:
            if gap.until - gap.since >= shortest:
                insort(gaps, gap)
        batches.append(replace(batch, start=start, reactor=slot.reactor))
    return Schedule(batches)

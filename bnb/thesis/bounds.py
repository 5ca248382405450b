"""The family independent and family dependent lower bounds (3.5, appendices E and F).

Both run the rest of the jobs in back-to-back intervals of `p`, at `p` a unit for volume processed
and its time in the interval for the rest.

FILB is valid: a real schedule starts at most one batch in each interval, with jobs released before
that interval ends, and a unit in it costs at least what it is charged here; with one family,
first come, first served is the cheapest way to be so charged. FDLB is not: its greedy choice of
family can cost more than the best schedule.
"""

from typing import Any, NamedTuple

from bnb.jit import traceable
from bnb.thesis.arrays import BIG, Integers, Jobs, Progress


class Tail(NamedTuple):
    """FDLB's working state, by family."""

    backlog: Integers  # waiting volume; negative where volume was pulled from the future
    left: Integers  # unprocessed volume, released or not
    effective: Integers  # the flow time of the first full batch in the last interval


@traceable
def filb_interval(jobs: Jobs, backlog: int, start: int, job: int) -> tuple[int, int, int, int, int]:
    """One interval of FILB: families merge, and jobs released within it are pulled to its start.

    `job` is the first that is not in `backlog`. Returns the interval's start, volume processed
    and cost, then the next backlog and job.
    """
    if backlog == 0:  # skip the intervals in which nothing happens
        start += (jobs.release[job] - start) // jobs.p * jobs.p
    end = start + jobs.p
    cost = backlog * jobs.p
    while jobs.release[job] < end:
        pulled = min(jobs.volume[job], max(jobs.capacity - backlog, 0))
        cost += pulled * jobs.p + (jobs.volume[job] - pulled) * (end - jobs.release[job])
        backlog += jobs.volume[job]
        job += 1
    processed = min(backlog, jobs.capacity)
    return start, processed, cost, backlog - processed, job


@traceable
def fdlb_interval(jobs: Jobs, tail: Tail, start: int, job: int) -> tuple[int, int, int, int, int]:
    """One interval of FDLB: the family with the most effective flow time runs a batch, filled
    from any distance in the future.

    Returns the interval's start, volume processed and cost, then the family and the next job.
    """
    backlog, left, effective = tail
    cost = 0
    for f in range(len(backlog)):
        cost += max(backlog[f], 0) * jobs.p
        effective[f] = min(max(backlog[f], 0), jobs.capacity) * jobs.p
    if cost == 0:  # skip to the interval of the first job that has not been pulled whole
        while backlog[jobs.family[job]] + jobs.volume[job] <= 0:
            backlog[jobs.family[job]] += jobs.volume[job]
            job += 1
        start += (jobs.release[job] - start) // jobs.p * jobs.p
    end = start + jobs.p
    while jobs.release[job] < end:
        f, span = jobs.family[job], end - jobs.release[job]
        before, after = max(backlog[f], 0), max(backlog[f] + jobs.volume[job], 0)
        backlog[f] += jobs.volume[job]
        cost += (after - before) * span
        effective[f] += (min(after, jobs.capacity) - min(before, jobs.capacity)) * span
        job += 1
    family, most = 0, 0
    for f in range(len(backlog)):
        if effective[f] > most:
            family, most = f, effective[f]
    processed = min(left[family], jobs.capacity)
    backlog[family] -= processed
    left[family] -= processed
    return start, processed, cost - most + processed * jobs.p, family, job


@traceable
def own_interval(
    jobs: Jobs, state: Progress, tail: Tail, node: Any, branch: int
) -> tuple[int, int, int, int, int]:
    """A branch's own interval, at true cost. `tail` is set to what follows it.

    Returns its cost, then the tail's start, backlog, unprocessed volume and next job.
    """
    backlog = left = 0
    for f in range(len(tail.left)):
        processed = min(state.waiting[f], jobs.capacity) if f == branch else 0
        tail.backlog[f], tail.left[f] = state.waiting[f] - processed, state.left[f] - processed
        backlog, left = backlog + tail.backlog[f], left + tail.left[f]
    job = node.released
    end = node.time + jobs.p if branch < len(tail.left) else jobs.release[job]
    cost = node.weight * (end - node.time)
    while jobs.release[job] < end:
        cost += jobs.volume[job] * (end - jobs.release[job])
        tail.backlog[jobs.family[job]] += jobs.volume[job]
        backlog += jobs.volume[job]
        job += 1
    return cost, end if backlog else jobs.release[job], backlog, left, job


@traceable
def bound(jobs: Jobs, state: Progress, tail: Tail, node: Any, branch: int, fdlb: bool) -> int:
    """The flow time so far, the branch's own interval, and a tail in which finished portions stop
    counting. BIG for a family with nothing waiting, or a wait that would leave the reactor idle
    for `p` (Property 1)."""
    if branch < len(tail.left):
        if state.waiting[branch] == 0:
            return BIG
    elif node.idle + jobs.release[node.released] - node.time >= jobs.p:
        return BIG
    cost, start, backlog, left, job = own_interval(jobs, state, tail, node, branch)
    total: int = node.cost + cost
    while left > 0:
        if fdlb:
            start, processed, cost, _, job = fdlb_interval(jobs, tail, start, job)
        else:
            start, processed, cost, backlog, job = filb_interval(jobs, backlog, start, job)
        start, left, total = start + jobs.p, left - processed, total + cost
    return total

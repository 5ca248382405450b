"""A family's cheapest path through time, where jobs may be split and time has a price (G4)."""

from itertools import pairwise

import numpy as np

from instances.verifier.general.group import Group
from instances.verifier.general.prices import Array, Prices
from instances.verifier.group import Stage, ceil_div
from instances.verifier.limits import Limits

# The row of each set of unfinished jobs, which is a number with a bit for each job.
Rows = dict[int, int]
Paths = dict[Stage, tuple[Rows, Array]]


def table_rows(group: Group, most: int, limits: Limits) -> list[list[Rows]]:
    """For each family and each job a, the sets of jobs from a on that rule 5 can leave unfinished.
    There are none if the tables would have more than `most` rows."""
    found: list[list[Rows]] = [[] for _ in group.members]
    for rows, family, jobs in zip(found, group.families, group.members, strict=True):
        for a in range(len(jobs)):
            stages = ceil_div(family.unprocessed((a, 0)), group.capacity)
            sets = [2 ** len(jobs) - 2**a]
            for j, job in enumerate(limits.each(jobs[a:]), a):
                ahead = sum(
                    2**i
                    for i, old in enumerate(jobs[:j])
                    if old.volume <= job.volume and old.weight >= job.weight and old.due <= job.due
                )
                sets += [left - 2**j for left in sets if not left & ahead]
                if stages * len(sets) > most:
                    return []
            most -= stages * len(sets)
            rows.append({left: row for row, left in enumerate(sets)})
    return found


def family_paths(f: int, sets: list[Rows], prices: Prices, limits: Limits) -> Paths:
    """For each stage, the least that the family pays from a tick on: a row for each set of
    unfinished jobs, and a column for each tick."""
    group, grid = prices.group, prices.grid
    family, jobs, g = group.families[f], group.members[f], grid.tick
    length, refund = jobs[0].time, np.array(prices.refund, prices.dtype)
    rest = {(len(jobs), 0): ({0: 0}, np.zeros((1, grid.count + 1), prices.dtype))}
    for a, row_of in reversed([*enumerate(sets)]):
        unfinished = np.zeros(len(row_of), object)  # each row's volume
        finishing = []  # for each job, the pairs of rows before and after it finishes
        for j in limits.each(range(a, len(jobs))):
            unfinished[[row for left, row in row_of.items() if left >> j & 1]] += jobs[j].volume
            pairs = ((row_of.get(left ^ 2**j, row), row) for left, row in row_of.items())
            finishing.append(np.array([(old, new) for old, new in pairs if old < new]))
        for q in reversed(range(ceil_div(family.unprocessed((a, 0)), group.capacity))):
            run = np.full((len(row_of), grid.count + 1), prices.never, prices.dtype)
            # The batch starts at one release or later, and before the next.
            for release, until in pairwise(sorted({*family.release[a:], group.last_start + 1})):
                after, volume = family.run((a, q), release)
                if volume > 0:
                    waiting = [job for job in jobs[a:] if job.release <= release]
                    ticks = np.arange(release // g, ceil_div(until, g))
                    ended = np.minimum(ticks + length // g, grid.count)
                    # The rows in which only waiting jobs are finished come first, and all are last.
                    count = row_of[2 ** len(jobs) - 2 ** (a + len(waiting))] + 1
                    rows = np.full((count, len(ticks)), prices.never, prices.dtype)
                    kept = count if after[1] else 1  # a cleared queue has all jobs finished
                    rows[-kept:] = rest[after][1][:kept, ended if group.reactors == 1 else ticks]
                    ends = np.maximum(ticks.astype(prices.dtype) * g, release) + length
                    for i in limits.each(
                        reversed(range(len(waiting)))
                    ):  # so paths finish the oldest first
                        old, new = finishing[i][finishing[i][:, 1] < count].T
                        rows[old] = np.minimum(
                            rows[old], rows[new] + prices.costs(waiting[i], ends)
                        )
                    rows += refund[ticks] - refund[ended]
                    run[:count, ticks] = np.minimum(run[:count, ticks], rows)
            run[unfinished < family.unprocessed((a, q))] = prices.never
            rest[a, q] = row_of, np.minimum.accumulate(run[:, ::-1], axis=1)[:, ::-1]
    return rest

"""A family's cheapest path through time, where jobs may be split and time has a price (G4)."""

from itertools import pairwise

import numpy as np

from instances.verifier.general.prices import Array, Prices
from instances.verifier.group import Stage, ceil_div
from instances.verifier.limits import Limits

Paths = dict[Stage, Array]


def family_paths(f: int, prices: Prices, limits: Limits) -> Paths:
    """`rest[a, q][finished, k]` is the least that the family pays from tick k on. Bit i of
    `finished` tells whether job a + i is."""
    group, grid = prices.group, prices.grid
    family, jobs, g = group.families[f], group.members[f], grid.tick
    length, refund = jobs[0].time, np.array(prices.refund, prices.dtype)
    rest = {(len(jobs), 0): np.zeros((1, grid.count + 1), prices.dtype)}
    for a in reversed(range(len(jobs))):
        volumes = [0]  # of each set of finished jobs
        for job in jobs[a:]:
            volumes += [volume + job.volume for volume in volumes]
        for q in reversed(range(ceil_div(family.unprocessed((a, 0)), group.capacity))):
            run = np.full((len(volumes), grid.count + 1), prices.never, prices.dtype)
            # The batch starts at one release or later, and before the next.
            for release, until in pairwise(sorted({*family.release[a:], group.last_start + 1})):
                after, volume = family.run((a, q), release)
                if volume > 0:
                    waiting = [job for job in jobs[a:] if job.release <= release]
                    ticks = np.arange(release // g, ceil_div(until, g))
                    ended = np.minimum(ticks + length // g, grid.count)
                    rows = np.full((2 ** len(waiting), len(ticks)), prices.never, prices.dtype)
                    kept = len(rows) if after[1] else 1  # a cleared queue has all jobs finished
                    rows[-kept:] = rest[after][:kept, ended if group.reactors == 1 else ticks]
                    ends = np.maximum(ticks.astype(prices.dtype) * g, release) + length
                    for i, job in enumerate(limits.each(waiting)):
                        left, done = rows.reshape(-1, 2, 2**i, len(ticks)).swapaxes(0, 1)
                        np.minimum(left, done + prices.costs(job, ends), out=left)
                    rows += refund[ticks] - refund[ended]
                    run[: len(rows), ticks] = np.minimum(run[: len(rows), ticks], rows)
            run[np.array(volumes) > q * group.capacity] = prices.never
            rest[a, q] = np.minimum.accumulate(run[:, ::-1], axis=1)[:, ::-1]
    return rest

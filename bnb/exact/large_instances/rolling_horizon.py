"""A schedule for a large problem, by a rolling horizon: plan a window, keep its first part."""

from heapq import nlargest
from itertools import islice

from bnb.exact.large_instances.parts import PlacedBatch, joined, solve_part
from bnb.exact.problem.plans import Solution
from bnb.exact.problem.reduced import Problem
from bnb.exact.search.budget import Budget


def rolling_horizon(problem: Problem, budget: Budget, size: int, work: int) -> Solution:
    """Plan windows of `size` jobs, with `work` for each."""
    release, family = problem.release.tolist(), problem.family.tolist()
    volume = problem.volume.tolist()
    coming = problem.by_release.tolist()
    queues: dict[int, dict[int, int]] = {}  # by family: the volume left of each known job
    left: dict[int, int] = {}  # by family: the sum of its queue
    kept: list[PlacedBatch] = []
    now = admitted = known = 0
    while queues or admitted < len(coming):
        while admitted < len(coming) and (known < size or release[coming[admitted]] <= now):
            job = coming[admitted]
            queues.setdefault(family[job], {})[job] = volume[job]
            left[family[job]] = left.get(family[job], 0) + volume[job]
            admitted, known = admitted + 1, known + 1

        # When more jobs wait than a window holds, take the oldest of the fullest families.
        each = size if known <= size else max(size // 4 + 1, size // len(queues))
        fullest = nlargest(size, queues, key=left.__getitem__)
        window = dict(
            islice((job for f in fullest for job in islice(queues[f].items(), each)), size)
        )
        releases = [max(release[job], now) for job in window]
        batches, _ = solve_part(
            problem, list(window), releases, list(window.values()), budget, work
        )
        if len(window) < known or admitted < len(coming):
            del batches[_cleanest_cut(batches, window) :]

        for _, f, portions in batches:
            for job, portion in portions:
                queues[f][job] -= portion
                left[f] -= portion
                if not queues[f][job]:
                    del queues[f][job]
                    known -= 1
            if not queues[f]:
                del queues[f]
        kept += batches
        now = kept[-1].start + problem.p
    return joined(problem, kept)


def _cleanest_cut(batches: list[PlacedBatch], volumes: dict[int, int]) -> int:
    """How many batches to keep: about half, with as little as possible half done.

    The next window sees only what is left of a job, and so undervalues finishing it.
    """
    processed = dict.fromkeys(volumes, 0)
    half_done, choices = 0, []
    for count, batch in enumerate(batches[: len(batches) * 2 // 3 + 1], start=1):
        for job, portion in batch.portions:
            processed[job] += portion
            half_done += portion - (volumes[job] if processed[job] == volumes[job] else 0)
        if 3 * count >= len(batches):
            choices.append((half_done, -count))
    return -min(choices)[1]

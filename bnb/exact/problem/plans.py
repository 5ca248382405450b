"""Plans: the decisions of a schedule, without the portions, which follow from them."""

from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple, Protocol

import numpy as np

from bnb.exact.arrays import Ints
from bnb.exact.problem.reduced import Problem


class Plan(NamedTuple):
    start: list[int]  # [batch], ascending
    family: list[int]  # [batch]
    finish: list[int]  # [job] the batch by which it must be done


Portions = list[list[tuple[int, int]]]  # [batch] its (job, volume) pairs


class Pourable(Protocol):
    """What `assign_portions` needs of a problem, as `Problem` describes it."""

    @property
    def release(self) -> Ints: ...
    @property
    def volume(self) -> Ints: ...
    @property
    def first(self) -> Ints: ...
    @property
    def capacity(self) -> int: ...


class Solution:
    """A plan with its cost. Most are soon beaten, so its portions wait until they are needed."""

    def __init__(self, problem: Problem, plan: Plan, cost: int) -> None:
        self.problem, self.plan, self.cost = problem, plan, cost

    @cached_property
    def portions(self) -> Portions:
        """A batch may be left empty."""
        return assign_portions(self.problem, self.plan)


def carry_out(problem: Problem, plan: Plan) -> Solution:
    """The portions can finish a job before its plan demands, so the cost is taken from them."""
    portions = assign_portions(problem, plan)
    plan = plan._replace(finish=finishes(problem, portions))
    solution = Solution(problem, plan, cost_of(problem, plan))
    solution.portions = portions
    return solution


def cost_of(problem: Problem, plan: Plan) -> int:
    flow = np.array(plan.start, np.int64)[plan.finish] + problem.p - problem.release
    return int(flow @ problem.volume)


def assign_portions(problem: Pourable, plan: Plan) -> Portions:
    """Fill each batch with released jobs, in order of their finishing batch.

    Earliest deadline first meets every deadline if any assignment does.
    """
    release, left = problem.release.tolist(), problem.volume.tolist()
    first = problem.first.tolist()
    coming = first[:-1]
    queues: list[list[tuple[int, int]]] = [[] for _ in coming]
    portions: Portions = []
    for start, family in zip(plan.start, plan.family, strict=True):
        queue, job = queues[family], coming[family]
        while job < first[family + 1] and release[job] <= start:
            heappush(queue, (plan.finish[job], job))
            job += 1
        coming[family] = job
        room, batch = problem.capacity, []
        while room and queue:
            job = queue[0][1]
            portion = min(room, left[job])
            batch.append((job, portion))
            room, left[job] = room - portion, left[job] - portion
            if not left[job]:
                heappop(queue)
        portions.append(batch)
    return portions


def finishes(problem: Problem, portions: Portions) -> list[int]:
    """The batch that holds each job's last portion."""
    finish = [0] * len(problem.volume)
    for number, batch in enumerate(portions):
        for job, _ in batch:
            finish[job] = number
    return finish

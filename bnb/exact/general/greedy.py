"""A first schedule, in near-linear time."""

from heapq import heappop, heappush, heapreplace

from bnb.exact.general.plans import Solution, line_up
from bnb.exact.general.problem import Problem
from bnb.exact.problem.plans import Portions

MISFITS = 16  # that a batch passes over before it gives up

Rank = tuple[bool, float, int]  # whether the job can wait, its place among the like, and the job


def greedy(problem: Problem) -> Solution:
    """Never idle. Serve the family of the most urgent job, and take its jobs by urgency.

    Jobs that are late or nearly so go first, by weight for the room and time that they take. The
    others follow by due date.
    """
    release, left, length, weight, due, family = (column.tolist() for column in problem[:6])
    warning = 2 * sum(length) // len(length)
    events = [(release[job], True, job) for job in range(len(left))]
    events += [(max(release[j], due[j] - length[j] - warning), False, j) for j in range(len(left))]
    events.sort(reverse=True)
    ranks: list[Rank] = []  # a heap, with outdated entries
    queues: list[list[Rank]] = [[] for _ in problem.first]  # the same for each family
    free, now, batches = [0] * problem.reactors, 0, Portions()
    while events or ranks:
        now = max(now, free[0], now if ranks else events[-1][0])
        while events and events[-1][0] <= now:
            _, can_wait, job = events.pop()
            if left[job]:
                place = due[job] if can_wait else -weight[job] / (left[job] * length[job])
                heappush(ranks, (can_wait, place, job))
                heappush(queues[family[job]], (can_wait, place, job))
        while ranks and not left[ranks[0][2]]:
            heappop(ranks)
        if ranks:
            batches.append(_fill(problem, queues[family[ranks[0][2]]], left))
            heapreplace(free, now + max([length[job] for job, _ in batches[-1]]))
    return line_up(problem, batches)


def _fill(problem: Problem, queue: list[Rank], left: list[int]) -> list[tuple[int, int]]:
    portions, room = [], problem.capacity
    misfits: list[Rank] = []
    while queue and room and len(misfits) < MISFITS:
        job = queue[0][2]
        if not left[job]:
            heappop(queue)
        elif left[job] <= room or problem.splitting:
            portions.append((job, portion := min(left[job], room)))
            room, left[job] = room - portion, left[job] - portion
        else:
            misfits.append(heappop(queue))
    for rank in misfits:
        heappush(queue, rank)
    return portions

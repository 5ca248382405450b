"""A first schedule, in near-linear time."""

from heapq import heappop, heappush, heapreplace

from bnb.exact.general.plans import Solution, line_up
from bnb.exact.general.problem import Problem
from bnb.exact.problem.plans import Portions

CHOICE = 12  # of the most urgent whole jobs, from which a batch is filled

Rank = tuple[bool, float, int]  # whether the job can wait, its place among the like, and the job


def greedy(problem: Problem) -> Solution:
    """Never idle. Serve the family of the most urgent job.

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
            queue = queues[family[ranks[0][2]]]
            if problem.splitting:
                batches.append(_pour(problem.capacity, queue, left))
            else:
                batches.append(_pack(problem.capacity, queue, left, length))
            heapreplace(free, now + max([length[job] for job, _ in batches[-1]]))
    return line_up(problem, batches)


def _pour(capacity: int, queue: list[Rank], left: list[int]) -> list[tuple[int, int]]:
    portions, room = [], capacity
    while queue and room:
        job = queue[0][2]
        if portion := min(left[job], room):
            portions.append((job, portion))
            room, left[job] = room - portion, left[job] - portion
        if not left[job]:
            heappop(queue)
    return portions


def _pack(
    capacity: int, queue: list[Rank], left: list[int], length: list[int]
) -> list[tuple[int, int]]:
    """The most urgent job, and of the next few those that make most of the room and the time."""
    pool: dict[int, Rank] = {}
    volume = 0
    while queue and (len(pool) < CHOICE or volume < capacity):
        rank = heappop(queue)
        if left[rank[2]] and pool.setdefault(rank[2], rank) is rank:
            volume += left[rank[2]]
    first, *others = pool
    portions, room, time = [], capacity, length[first]

    def gain(job: int) -> int:
        return left[job] * length[job] - max(0, length[job] - time) * capacity

    many_fit = len(pool) > CHOICE  # then all are taken, or they might be looked at again and again
    for job in pool if many_fit else (first, *sorted(others, key=gain, reverse=True)):
        if left[job] <= room and (many_fit or gain(job) >= 0):
            portions.append((job, left[job]))
            room, time, left[job] = room - left[job], max(time, length[job]), 0
        else:
            heappush(queue, pool[job])
    return portions

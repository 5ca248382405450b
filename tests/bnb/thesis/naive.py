"""The thesis's procedures on lists of jobs: slow, literal, and sharing nothing with the kernels."""

from fractions import Fraction
from math import inf
from typing import NamedTuple


class Node(NamedTuple):
    time: int
    cost: int
    idle: int
    remaining: dict  # of each unfinished job, in order of release


def families(instance):
    return sorted(instance.families, key=int)


def root(instance):
    jobs = sorted(instance.jobs, key=lambda job: job.release)
    return Node(jobs[0].release, 0, 0, {job: job.volume for job in jobs})


def fill(instance, node, family):
    def priority(job):
        return Fraction(job.volume, node.remaining[job]), job.volume

    waiting = [job for job in node.remaining if job.family == family and job.release <= node.time]
    portions, room = {}, instance.capacity
    for job in sorted(waiting, key=priority, reverse=True):
        if room:
            portions[job] = min(room, node.remaining[job])
            room -= portions[job]
    return portions


def run_until(node, end, portions, idle=0):
    flow = sum(job.volume * max(0, end - max(node.time, job.release)) for job in node.remaining)
    left = {job: volume - portions.get(job, 0) for job, volume in node.remaining.items()}
    left = {job: volume for job, volume in left.items() if volume}
    time = max(end, min((job.release for job in left), default=end))
    return Node(time, node.cost + flow, idle, left)


def children(instance, node):
    p, found = instance.processing_time, {}
    for family in families(instance):
        if portions := fill(instance, node, family):
            found[family] = run_until(node, node.time + p, portions)
    release = min((job.release for job in node.remaining if job.release > node.time), default=inf)
    if (idle := node.idle + release - node.time) < p:
        found[None] = run_until(node, release, {}, idle)
    return found


def heuristic(instance):
    p, node = instance.processing_time, root(instance)
    while node.remaining:
        offers = []
        for family in families(instance):
            portions, start = fill(instance, node, family), node.time
            rate = Fraction(sum(portions.values()), p)
            for job in node.remaining:
                if job.family == family and node.time < job.release < node.time + p:
                    volume = sum(portions.values()) + job.volume
                    new_rate = Fraction(volume, job.release + p - node.time)
                    if volume <= instance.capacity and new_rate >= rate:
                        portions[job], start, rate = job.volume, job.release, new_rate
            offers.append((rate, start, portions))
        _, start, portions = max(offers, key=lambda offer: offer[0])
        node = run_until(node, start + p, portions)
    return node.cost


def bound(instance, child, name):
    """The bound of the branch that leads to `child`."""
    p, left = instance.processing_time, dict(child.remaining)

    def first_batch(jobs):
        portions, room = {}, instance.capacity
        for job in jobs:
            portions[job] = min(room, left[job])
            room -= portions[job]
        return portions

    def flow(volumes):
        return sum(v * max(0, start + p - max(start, job.release)) for job, v in volumes.items())

    start, total = child.time, child.cost
    while any(left.values()):
        if name == "filb":
            batch = first_batch(job for job in left if job.release < start + p)
        else:
            batches = [first_batch(j for j in left if j.family == f) for f in families(instance)]
            batch = max(batches, key=flow)
            batch = batch if flow(batch) else {}
        for job, volume in batch.items():
            left[job] -= volume
        total += sum(batch.values()) * p + flow(left)
        start += p
    return total


def best_leaf(instance, node):
    """With no pruning at all."""
    if not node.remaining:
        return node.cost
    return min(best_leaf(instance, child) for child in children(instance, node).values())


def search(instance, name):
    """The node count, and the node and cost of each incumbent, the heuristic's first."""
    nodes, incumbents = 0, [(0, heuristic(instance))]

    def visit(node):
        nonlocal nodes
        nodes += 1
        if not node.remaining:
            incumbents.append((nodes, node.cost))
        options = [(bound(instance, c, name), c) for c in children(instance, node).values()]
        for value, child in sorted(options, key=lambda option: option[0]):
            if value < incumbents[-1][1]:
                visit(child)

    visit(root(instance))
    return nodes, incumbents

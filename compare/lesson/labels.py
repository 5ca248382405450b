"""The exact search of docs/exact-search.md in plain Python, for a handful of jobs.

It has labels, credit and the fluid bound, and lists what `bnb` finds by dynamic programming.
docs/proofs.md shows why each rule and the bound are valid.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from instances import Instance, Job
from milp.data import batches_for

Multipliers = Mapping[int, int]  # by time; none is negative

_ROUNDS = 20


class Credit(NamedTuple):
    """Room in the batch that started at `start`."""

    family: str
    start: int
    volume: int

    def is_open_to(self, job: Job) -> bool:
        return job.family == self.family and job.release <= self.start


class Label(NamedTuple):
    time: int  # at which the reactor is free
    unfinished: tuple[Job, ...]
    credits: tuple[Credit, ...]  # oldest first
    cost: int  # so far, with each unfinished job as if it completed at `time`


class Move(NamedTuple):
    """One more batch, and the label that it leads to."""

    family: str
    start: int
    finished: tuple[Job, ...]
    child: Label


class Plan(NamedTuple):
    """How a family could finish on a reactor of its own."""

    batches: tuple[range, ...]  # the times that each occupies
    held: tuple[tuple[int, int], ...]  # its unfinished volume until each batch ends, and how long
    flow: int  # the sum of those products

    def paid(self, multipliers: Multipliers) -> list[int]:
        return [price for batch in self.batches for t, price in multipliers.items() if t in batch]

    def value(self, multipliers: Multipliers) -> int:
        return self.flow + sum(self.paid(multipliers))


class Bound(NamedTuple):
    cost: int
    values: dict[str, int]  # by family
    handed_back: int

    @property
    def total(self) -> int:
        return self.cost + sum(self.values.values()) - self.handed_back


def root(instance: Instance) -> Label:
    time = min(job.release for job in instance.jobs)
    cost = sum(job.volume * (time - job.release) for job in instance.jobs)
    return Label(time, tuple(instance.jobs), (), cost)


def moves(instance: Instance, label: Label) -> Iterator[Move]:
    """The children that the rules of branching allow."""
    p = instance.processing_time
    work_waits = max(label.time, min(job.release for job in label.unfinished))
    for family, jobs in _by_family(label).items():
        for start in sorted({max(label.time, job.release) for job in jobs}):  # left shift
            if start >= work_waits + p:  # no long pause
                break
            waiting = tuple(job for job in jobs if job.release <= start)
            room = (*label.credits, Credit(family, start, instance.capacity))
            cost = label.cost + _volume(label.unfinished) * (start + p - label.time)
            for finished, credits in _fillings(waiting, room):
                unfinished = tuple(job for job in label.unfinished if job not in finished)
                yield Move(family, start, finished, Label(start + p, unfinished, credits, cost))


def _fillings(
    waiting: tuple[Job, ...], room: tuple[Credit, ...]
) -> Iterator[tuple[tuple[Job, ...], tuple[Credit, ...]]]:
    """The sets of jobs that a batch may finish, each with the credit that it leaves."""
    if _claimed(waiting, room) is not None:  # it clears the queue, and nobody can claim the rest
        yield waiting, tuple(credit for credit in room if credit.family != waiting[0].family)
        return
    for count in range(len(waiting)):
        for finished in combinations(waiting, count):
            left, others = _claimed(finished, room), set(waiting) - set(finished)
            # If the credit covers each of the others, one of them could have finished here.
            if left is not None and any(_claimed([job], left) is None for job in others):
                yield finished, left


def _claimed(jobs: Iterable[Job], room: Sequence[Credit]) -> tuple[Credit, ...] | None:
    """What is left when each job draws on the oldest room open to it. None if they do not fit."""
    left = list(room)
    for job in jobs:
        need = job.volume
        for k, credit in enumerate(left):
            drawn = min(need, credit.volume) if credit.is_open_to(job) else 0
            left[k], need = credit._replace(volume=credit.volume - drawn), need - drawn
        if need:
            return None
    return tuple(credit for credit in left if credit.volume)


def plans(instance: Instance, label: Label) -> dict[str, list[Plan]]:
    """Each family's ways to finish, if volume counts as finished once it is processed."""
    p = instance.processing_time
    batches = sum(batches_for(job.volume, instance.capacity) for job in instance.jobs)
    ticks = sorted({job.release + k * p for job in instance.jobs for k in range(batches)})

    def extended(plan: Plan, jobs: list[Job], time: int, held: int, done: int) -> Iterator[Plan]:
        if not held:
            yield plan
            return
        for start in ticks:
            released = _volume(job for job in jobs if job.release <= start)
            if start >= time and released > done:
                end, processed = start + p, min(released, done + instance.capacity)
                longer = Plan(
                    (*plan.batches, range(start, end)),
                    (*plan.held, (held, end - time)),
                    plan.flow + held * (end - time),
                )
                yield from extended(longer, jobs, end, _volume(jobs) - processed, processed)

    found = {}
    for family, jobs in _by_family(label).items():
        # Credit is processed already, but counts as unfinished until the family's next batch ends.
        credit = _volume(each for each in label.credits if each.family == family)
        found[family] = list(extended(Plan((), (), 0), jobs, label.time, _volume(jobs), credit))
    return found


def bound(instance: Instance, label: Label, multipliers: Multipliers) -> Bound:
    """A real schedule follows a plan of each family, and pays each multiplier at most once."""
    values = {
        family: min(plan.value(multipliers) for plan in options)
        for family, options in plans(instance, label).items()
    }
    to_come = sum(price for t, price in multipliers.items() if t >= label.time)
    return Bound(label.cost, values, to_come if label.unfinished else 0)


def tuned(instance: Instance, incumbent: int) -> dict[int, int]:
    """Whole multipliers for the root. They lie p apart, so that a batch pays just one."""
    p, label = instance.processing_time, root(instance)
    options = plans(instance, label).values()

    def ascent(phase: int) -> Iterator[tuple[int, dict[int, int]]]:
        """The subgradient method, with Polyak's step times a factor that falls from 1 to 0."""
        prices: dict[int, int] = {}
        for left in range(_ROUNDS, 0, -1):
            cheapest = [min(each, key=lambda plan: plan.value(prices)) for each in options]
            total = label.cost + sum(x.value(prices) for x in cheapest) - sum(prices.values())
            yield total, prices
            excess = Counter(x[(phase - x.start) % p] for plan in cheapest for x in plan.batches)
            excess.subtract({*excess, *prices})  # the batches at a time, less the one that fits
            if not (norm := sum(each * each for each in excess.values())):
                return
            step = max(1, (incumbent - total) * left // (_ROUNDS * norm))
            moved = {t: prices.get(t, 0) + step * excess[t] for t in sorted(excess)}
            prices = {t: price for t, price in moved.items() if price > 0}

    phases = sorted({job.release % p for job in instance.jobs})
    return max((tried for phase in phases for tried in ascent(phase)), key=lambda x: x[0])[1]


def _by_family(label: Label) -> dict[str, list[Job]]:
    families: dict[str, list[Job]] = {}
    for job in label.unfinished:
        families.setdefault(job.family, []).append(job)
    return families


def _volume(parts: Iterable[Job | Credit]) -> int:
    return sum(part.volume for part in parts)

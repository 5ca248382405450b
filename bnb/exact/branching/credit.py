"""Credit: spare capacity of past batches, not yet assigned to a job."""

from bnb.exact.arrays import Ints
from bnb.exact.branching.fields import Layout, amount_of, is_unfinished, tag_of
from bnb.exact.problem.reduced import Problem
from bnb.jit import inlined


@inlined
def credit_places(layout: Layout, label: Ints, first: int, end: int) -> tuple[int, int]:
    """The range of the label's fields that holds credits tagged from `first` up to `end`."""
    low = layout.credits
    while low < layout.end and label[low] and tag_of(layout, label[low]) < first:
        low += 1
    high = low
    while high < layout.end and label[high] and tag_of(layout, label[high]) < end:
        high += 1
    return low, high


@inlined
def family_credit(problem: Problem, layout: Layout, label: Ints, family: int) -> int:
    low, high = credit_places(layout, label, problem.first[family], problem.first[family + 1])
    credit = 0
    for place in range(low, high):
        credit += amount_of(layout, label[place])
    return credit


@inlined
def settle(
    problem: Problem,
    layout: Layout,
    label: Ints,
    child: Ints,
    places: tuple[int, int],
    finishing: Ints,
    late: int,
) -> int:
    """Write the family's credits after a full batch into `child`, and return where they end.

    Each job of `finishing` (newest first) draws on the oldest credit open to it, and last on the
    batch itself, which serves every job before `late`. A result past `layout.end` means that the
    credits did not fit.
    """
    low, high = places
    out, waiting, owed = low, len(finishing), 0
    for place in range(low, high + 1):
        tag, amount = late - 1, problem.capacity
        if place < high:
            tag, amount = tag_of(layout, label[place]), amount_of(layout, label[place])
        while waiting and finishing[waiting - 1] <= tag:
            waiting -= 1
            owed += problem.volume[finishing[waiting]]
        amount, owed = max(0, amount - owed), max(0, owed - amount)
        if amount:
            # Credit up to a tag never covers the jobs up to it, so one of them is unfinished.
            while not is_unfinished(child, tag):
                tag -= 1
            if low < out <= layout.end and tag_of(layout, child[out - 1]) == tag:
                child[out - 1] += amount << layout.tag_bits
            else:
                if out < layout.end:
                    child[out] = amount << layout.tag_bits | tag
                out += 1
    return out


@inlined
def splice(layout: Layout, label: Ints, child: Ints, source: int, target: int) -> bool:
    """Copy the later families' credits from `source` to `target`. False if they do not fit."""
    while source < layout.end and label[source] and target < layout.end:
        child[target] = label[source]
        source, target = source + 1, target + 1
    for place in range(target, layout.end):
        child[place] = 0
    return target <= layout.end and (source == layout.end or label[source] == 0)


@inlined
def could_finish_all(
    problem: Problem, layout: Layout, label: Ints, low: int, high: int, first: int, late: int
) -> bool:
    """Whether each unfinished job from `first` up to `late` fits the credit open to it."""
    open_credit = 0
    for job in range(late - 1, first - 1, -1):
        if is_unfinished(label, job):
            if high > low and tag_of(layout, label[high - 1]) == job:
                high -= 1
                open_credit += amount_of(layout, label[high])
            if problem.volume[job] > open_credit:
                return False
    return True

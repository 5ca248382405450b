"""Subtotals that only the build of the whole table gives away."""

from collections.abc import Sequence
from decimal import Decimal

from instances.formats.tables.classify.entries import Entry
from instances.formats.tables.classify.groups import Statistics


def block_ends(entries: Sequence[Entry]) -> list[tuple[Entry, int]]:
    """If the table is nothing but blocks that each end in their sum, those rows and the sizes.

    One sum can be chance, but hardly one for every block. A grand total may follow.
    """
    ends: list[tuple[Entry, int]] = []
    start, volume, total = 0, Decimal(0), Decimal(0)
    for index, entry in enumerate(entries):
        if index > start and entry.volume == volume:
            ends.append((entry, index - start))
            start, volume, total = index + 1, Decimal(0), total + volume
        elif entry.volume is not None:
            volume += entry.volume
    rest = entries[start:]
    if len(ends) < 2 or (rest and [entry.volume for entry in rest] != [total]):
        return []
    start, is_marked = 0, False
    for end, size in ends:
        block = Statistics()
        for entry in entries[start : start + size]:
            block.add(entry)
        start += size + 1
        if end.time is not None and not block.times.statistic(end.time):
            return []
        if len(block.families) > 1 and end.family in block.families:
            return []
        # Pairs of equal rows prove nothing, unless the second is labelled in another way.
        is_marked |= size > 1 or end.pattern not in block.patterns
    labels = {end.family for end, _ in ends}
    is_label = len(labels) == 1 and sum(e.family in labels for e in entries) <= len(ends) + 1
    return ends if is_marked or (is_label and len(ends) > 2) else []

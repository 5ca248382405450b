"""Split a frontier into cases, each of which is searched with multipliers of its own.

Where labels tie, nearly each could be pruned by some multipliers, but no one set prunes many.
Labels that have much in common need much the same ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Ints, Marks
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.labels import BOUND

LARGEST_GAP = 1.0  # in typical costs; with more, the cases would meet the same labels again
FEWEST_LABELS = 20_000  # in a frontier that is split; a smaller one is better off in one pass
CASES = 48  # or up to twice as many


class Case(NamedTuple):
    facts: dict[int, bool]  # that all its labels share, and no other label of the frontier
    labels: Ints

    @property
    def bound(self) -> int:
        return int(self.labels[:, BOUND].min())


def cases_of(dual: Dual) -> list[Case]:
    """Those of a frontier whose tuning has stalled, weakest first. None if they would not pay."""
    labels = dual.frontier.labels
    if len(labels) < FEWEST_LABELS or dual.gap > LARGEST_GAP:
        return []
    cases = [*_halve(Case({}, labels), dual.problem.facts(labels), len(labels) // CASES)]
    return sorted(cases, key=lambda case: case.bound) if len(cases) > 1 else []


def _halve(case: Case, facts: Marks, size: int) -> Iterator[Case]:
    """Branch on the fact that parts the labels most evenly, until at most `size` are left."""
    count = facts.sum(axis=0)
    fewer = np.minimum(count, len(facts) - count)
    if len(facts) <= size or not fewer.any():
        yield case
        return
    fact = int(fewer.argmax())
    for value in (True, False):
        chosen = facts[:, fact] == value
        yield from _halve(
            Case(case.facts | {fact: value}, case.labels[chosen]), facts[chosen], size
        )

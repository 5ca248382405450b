"""Cuts: linear functions of the multipliers that lie above the dual function.

Each comes from the relaxed solution of one of the frontier's weakest labels.
"""

from typing import Any, NamedTuple

import numpy as np

from bnb.exact.arrays import Floats32, Ints
from bnb.exact.search.interface import trace_label
from bnb.exact.search.labels import NEVER
from bnb.jit import inlined, kernel


class Cuts(NamedTuple):
    subgradient: Floats32  # [label, multiplier] weakest label first
    value: Ints  # [label] its margin at the present multipliers


@kernel
def new_cuts(context: Any, labels: Ints, margins: Ints, multipliers: int, most: int) -> Cuts:
    count = min(most, len(labels))
    cuts = Cuts(np.empty((count, multipliers), np.float32), np.empty(count, np.int64))
    label = -1
    for rank in range(count):
        label = _next_weakest(margins[: len(labels)], label)
        for index in range(multipliers):
            cuts.subgradient[rank, index] = 0
        trace_label(context, labels[label], cuts.subgradient[rank])
        cuts.value[rank] = margins[label]
    return cuts


@inlined
def _next_weakest(margins: Ints, last: int) -> int:
    """The label that follows `last` in order of margin and place, or the first if that is -1."""
    floor, found, least = margins[last] if last >= 0 else -NEVER, -1, NEVER
    for label in range(len(margins)):
        if floor + (label <= last) <= margins[label] < least:
            found, least = label, margins[label]
    return found

"""What an evaluation teaches the bundle: the cheapest paths from the weakest labels."""

from typing import NamedTuple

import numpy as np

from bnb.exact.credit import family_credit, label_value
from bnb.exact.knapsack import Sheet
from bnb.exact.labels import NEVER, TICK, Layout, is_unfinished
from bnb.exact.paths import trace
from bnb.exact.problem import Floats32, Ints
from bnb.exact.relaxation import Relaxation
from bnb.jit import inlined, kernel

TRACED = 4  # labels


class Lesson(NamedTuple):
    """Every part but the last is one family. The last takes the other families and the label."""

    usage: Floats32  # [label, part, price] weakest first
    value: Ints  # [label, part] a label's parts add up to its margin


@kernel
def draw_lesson(
    r: Relaxation,
    sheet: Sheet,
    layout: Layout,
    labels: Ints,
    margins: Ints,
    parts: int,
    prices: int,
) -> Lesson:
    count = min(TRACED, len(labels))
    lesson = Lesson(
        np.empty((count, parts, prices), np.float32), np.empty((count, parts), np.int64)
    )
    label = -1
    for rank in range(count):
        label = _next_weakest(margins[: len(labels)], label)
        lesson.value[rank, parts - 1] = margins[label]
        _trace_label(r, sheet, layout, labels[label], lesson.usage[rank], lesson.value[rank])
    return lesson


@inlined
def _next_weakest(margins: Ints, last: int) -> int:
    """The label that follows `last` in order of margin and place, or the first if that is -1."""
    floor, found, least = margins[last] if last >= 0 else -NEVER, -1, NEVER
    for label in range(len(margins)):
        if floor + (label <= last) <= margins[label] < least:
            found, least = label, margins[label]
    return found


@inlined
def _trace_label(
    r: Relaxation, sheet: Sheet, layout: Layout, label: Ints, usage: Floats32, value: Ints
) -> None:
    last, tick, rents = len(value) - 1, label[TICK], usage.shape[1] - len(r.problem.volume)
    for part in range(last + 1):
        for price in range(usage.shape[1]):
            usage[part, price] = 0
    for price in range(tick, rents):
        usage[last, price] = -1
    for job in range(len(r.problem.volume)):
        usage[last, rents + job] = is_unfinished(label, job)

    for family in range(layout.credits - layout.stages):
        stage = label[layout.stages + family]
        credit = family_credit(r.problem, layout, label, family)
        trace(r, sheet, stage, tick, credit, usage[min(family, last)])
        if family < last:
            value[family] = label_value(r, sheet, label, stage, credit, tick, r.grid.time[tick])
            value[last] -= value[family]

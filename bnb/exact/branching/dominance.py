"""When one label makes another needless. Both have the same unfinished jobs and stages."""

from bnb.exact.arrays import Ints
from bnb.exact.branching.context import Context
from bnb.exact.branching.fields import COST, TICK, Layout, amount_of, tag_of
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.rules import DOMINANCE
from bnb.exact.relaxation.tables import Relaxation
from bnb.exact.search import interface
from bnb.exact.search.labels import agree
from bnb.jit import inlined


@interface.dominates.register
def dominates(context: Context, label: Ints, other: Ints) -> bool:
    """Whether `label` can copy any completion of `other` at no greater cost."""
    lr, layout, _ = context
    if lr.problem.rules & DOMINANCE == 0:
        same = label[TICK] == other[TICK] and agree(label, other, layout.credits, layout.end)
        return same and label[COST] <= other[COST]
    cost, delay = label[COST], time_to_catch_up(lr.grid, label[TICK], other[TICK])
    if delay:
        cost += delay * _unfinished_volume(lr, layout, label)
    return cost <= other[COST] and _has_newer_credit(layout, label, other)


@inlined
def time_to_catch_up(grid: Grid, tick: int, other_tick: int) -> int:
    """How long a label at `tick` must idle before it can copy one at `other_tick`.

    If it is later, it runs the same batches later. If it is earlier, it waits for the other, but
    only until the last release: from there on the batches can all move forward.
    """
    return int(max(0, min(grid.time[other_tick], grid.last_release) - grid.time[tick]))


@inlined
def _unfinished_volume(lr: Relaxation, layout: Layout, label: Ints) -> int:
    volume = 0
    for place in range(layout.stages, layout.credits):
        volume += lr.stages.load[label[place]]
    for place in range(layout.credits, layout.end):
        volume += amount_of(layout, label[place])
    return volume


@inlined
def _has_newer_credit(layout: Layout, label: Ints, other: Ints) -> bool:
    """Equal jobs and stages mean equal credit in each family, and newer tags serve more jobs.

    So `label` must never have more credit than `other` up to a tag.
    """
    lead, theirs = 0, layout.credits
    for mine in range(layout.credits, layout.end):
        if label[mine] == 0:
            break
        tag = tag_of(layout, label[mine])
        while theirs < layout.end and other[theirs] and tag_of(layout, other[theirs]) <= tag:
            lead += amount_of(layout, other[theirs])
            theirs += 1
        lead -= amount_of(layout, label[mine])
        if lead < 0:
            return False
    return True

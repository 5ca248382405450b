"""A label's Lagrangian bound:

cost so far + multipliers of its unfinished jobs + its families' values
            - multipliers of the ticks from its own on
"""

from bnb.exact.arrays import Floats32, Ints, wide
from bnb.exact.branching.context import Context
from bnb.exact.branching.credit import family_credit
from bnb.exact.branching.fields import COST, JOB_MULTIPLIERS, TICK, Layout, is_unfinished
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import RESIDUE
from bnb.exact.relaxation.elimination import fill_idling, set_out
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.knapsack import Knapsack, offer_job, working_row
from bnb.exact.relaxation.paths import trace_family
from bnb.exact.relaxation.rows import pad, set_tilted
from bnb.exact.relaxation.starts import NO_START, next_start
from bnb.exact.relaxation.tables import Relaxation, Tables, row_of, value_at
from bnb.exact.search import interface
from bnb.jit import inlined, lean_kernel


@interface.bound_label.register
def bound_label(context: Context, label: Ints, best: int) -> tuple[int, int]:
    lr, layout, workspace = context
    tick, now = label[TICK], lr.grid.time[label[TICK]]
    to_collect = 0
    for job in range(len(lr.problem.volume)):
        to_collect += lr.multipliers.job[job] * is_unfinished(label, job)
    label[JOB_MULTIPLIERS] = to_collect
    bound = scaled(lr.scale, label[COST]) + to_collect - lr.multipliers.ticks_from[tick]
    for family in range(layout.credits - layout.stages):
        stage, credit = (
            label[layout.stages + family],
            family_credit(lr.problem, layout, label, family),
        )
        bound += family_value(lr, workspace.knapsack, label, stage, credit, tick, now)
    return bound, highest_useful(lr, best, label[COST], now)


@interface.as_bound.register
def as_bound(context: Context, cost: int) -> int:
    return scaled(context.lr.scale, cost)


@interface.trace_label.register
def trace_label(context: Context, label: Ints, subgradient: Floats32) -> None:
    lr, layout, workspace = context
    ticks = len(subgradient) - len(lr.problem.volume)
    for tick in range(label[TICK], ticks):
        subgradient[tick] = -1
    for job in range(len(lr.problem.volume)):
        subgradient[ticks + job] = is_unfinished(label, job)
    for family in range(layout.credits - layout.stages):
        stage = label[layout.stages + family]
        credit = family_credit(lr.problem, layout, label, family)
        trace_family(lr, workspace.knapsack, stage, label[TICK], credit, subgradient)


@lean_kernel
def set_out_from(
    lr: Relaxation,
    layout: Layout,
    knapsack: Knapsack,
    labels: Ints,
    margins: Ints,
    reach: Tables,
    idling: Ints,
) -> None:
    """Begin an elimination's pass forward at these labels."""
    for start in range(len(reach.base)):
        reach.base[start] = lr.scale.dead
    for index in range(len(labels)):
        label = labels[index]
        idling[label[TICK]] = 0
        for family in range(layout.credits - layout.stages):
            stage = label[layout.stages + family]
            credit = family_credit(lr.problem, layout, label, family)
            set_out(lr, reach, knapsack, stage, label[TICK], credit, margins[index])
    fill_idling(lr, idling)


@inlined
def highest_useful(lr: Relaxation, best: int, cost: int, now: int) -> int:
    """The highest bound at which a label that has cost `cost` by `now` could beat `best`."""
    on_beat = now > lr.starts.off_beat and (lr.starts.beat - now) % lr.problem.p == 0
    in_steps = on_beat or now >= lr.grid.last_release
    return scaled(lr.scale, highest_useful_cost(lr.problem, best, cost, in_steps))


@inlined
def highest_useful_cost(problem: Problem, best: int, cost: int, in_steps: bool) -> int:
    """The highest below `best`. `in_steps` says that all further cost comes in multiples of p."""
    target = best - 1
    return target - (target - cost) % problem.p if in_steps and problem.rules & RESIDUE else target


@inlined
def extend_row(
    lr: Relaxation, knapsack: Knapsack, label: Ints, stage: int, start: int, late: int, length: int
) -> int:
    """Extend the row of `start` to `length` cells, and return its place in the knapsack.

    Credit beyond the table is brought back within it by letting waiting jobs finish early.
    """
    own = row_of(lr.tables, stage, start)
    set_tilted(working_row(knapsack, 0, length, 0), own, 0)
    row = 0
    for job in range(lr.stages.opener[stage], late):
        if is_unfinished(label, job):
            volume, cost = lr.problem.volume[job], -lr.multipliers.job[job]
            offer_job(knapsack, row, length, lr.tables.shift, volume, cost, -1)
            row += 1
    if row:
        set_tilted(working_row(knapsack, row, len(own), 0), own, 0)
    return row


@inlined
def family_value(
    lr: Relaxation, knapsack: Knapsack, label: Ints, stage: int, credit: int, tick: int, now: int
) -> int:
    """A family's value at time `now`, if the reactor is next free at `tick`."""
    start = next_start(lr.starts, stage, tick)
    if start == NO_START:
        return lr.scale.dead
    cell = credit >> lr.tables.shift
    if cell < lr.tables.width or lr.tables.width == 0:
        return value_at(lr, stage, start, credit, now)
    late = wide(lr.grid.released[lr.problem.family[lr.stages.opener[stage]], tick])
    row = extend_row(lr, knapsack, label, stage, start, late, pad(cell + 1))
    wait = lr.grid.time[lr.starts.tick[start]] + lr.problem.p - now
    carried = scaled(lr.scale, (lr.stages.load[stage] + credit) * wait)
    return int(lr.tables.base[start] + carried + knapsack.cells[row, knapsack.margin + cell])

"""Fill the tables, from the last stage back to the first. At each start a family either

    waits:  value(next start of the stage, c) + (load + c) * time waited, or
    runs:   the ticks' multipliers + min over job sets S of
            value(successor, c') + (load' + c') * time to the successor - multipliers(S),

where `c' = c + volume processed - volume(S)`.
"""

from bnb.exact.arrays import wide
from bnb.exact.relaxation.fixed_point import scaled
from bnb.exact.relaxation.knapsack import (
    Knapsack,
    offer_jobs,
    set_successor_row,
    slope,
    working_row,
)
from bnb.exact.relaxation.rows import least_split, set_better, set_least, set_unit
from bnb.exact.relaxation.tables import Relaxation, batch_multiplier, has_rows, row_of
from bnb.jit import inlined, lean_kernel


@lean_kernel
def fill_tables(lr: Relaxation, knapsack: Knapsack, sets: Knapsack, first: int, end: int) -> int:
    """Fill the stages from `first` up to `end`; later ones must be ready. Returns the row steps."""
    begin, opener, offered, steps = lr.starts.begin, -1, -1, 0
    for stage in range(end - 1, first - 1, -1):
        if begin[stage] == begin[stage + 1]:
            continue
        steps += begin[stage + 1] - begin[stage]
        if lr.tables.width == 0:
            _fill_fluid(lr, stage)
            continue

        # Row i of `sets`: the most that each volume can collect from the first i jobs of the stage.
        if opener != lr.stages.opener[stage]:
            opener = offered = lr.stages.opener[stage]
            set_unit(working_row(sets, 0, lr.tables.span, 0), 0)
        last_tick = lr.starts.tick[begin[stage + 1] - 1]
        late = wide(lr.grid.released[lr.problem.family[opener], last_tick])
        offer_jobs(lr, sets, offered - opener, offered, late, -1)
        offered = max(offered, late)
        steps += _fill_with_credit(lr, knapsack, sets, stage)
    return steps


@inlined
def _fill_fluid(lr: Relaxation, stage: int) -> None:
    load, family = lr.stages.load[stage], lr.problem.family[lr.stages.opener[stage]]
    value, later = lr.scale.dead, lr.grid.time[len(lr.grid.after)]
    for start in range(lr.starts.begin[stage + 1] - 1, lr.starts.begin[stage] - 1, -1):
        now = lr.grid.time[lr.starts.tick[start]]
        run = _cost_of_running(lr, family, load, start)[0]
        value = lr.tables.base[start] = min(run, value + scaled(lr.scale, load * (later - now)))
        later = now


@inlined
def _fill_with_credit(lr: Relaxation, knapsack: Knapsack, sets: Knapsack, stage: int) -> int:
    a, load, rows = lr.stages.opener[stage], lr.stages.load[stage], has_rows(lr, stage)
    family, steps = lr.problem.family[a], 0
    value, later = lr.scale.dead, lr.grid.time[len(lr.grid.after)]
    for start in range(lr.starts.begin[stage + 1] - 1, lr.starts.begin[stage] - 1, -1):
        now = lr.grid.time[lr.starts.tick[start]]
        run, late, waiting, wait = _cost_of_running(lr, family, load, start)
        stay = value + scaled(lr.scale, load * (later - now))
        full, volume = waiting > lr.problem.capacity, min(waiting, lr.problem.capacity)
        if full:
            outlook = working_row(knapsack, 0, lr.tables.span if rows else lr.tables.width, 0)
            set_successor_row(lr, outlook, stage + 1, wide(lr.starts.successor[start]), wait)
            steps += 1

        if rows:
            if full:
                offer_jobs(lr, knapsack, 0, a, late, -1)
                steps += late - a
            _store(
                lr,
                knapsack if full else sets,
                late - a,
                volume,
                stage,
                start,
                run,
                stay,
                later - now,
            )
            steps += 1
        elif full:  # with no credit yet, one cell of the knapsack is enough
            collected = working_row(sets, late - a, lr.tables.span, 0)
            best = least_split(
                working_row(knapsack, 0, lr.tables.width, 0), collected, volume >> lr.tables.shift
            )
            lr.tables.base[start] = min(stay, run + best)
        else:
            collected = lr.multipliers.jobs_before[late] - lr.multipliers.jobs_before[a]
            lr.tables.base[start] = min(stay, run - collected)
        value, later = lr.tables.base[start], now
    return steps


@inlined
def _cost_of_running(
    lr: Relaxation, family: int, load: int, start: int
) -> tuple[int, int, int, int]:
    """That cost, leaving aside credit and the jobs that finish; the first job too late for the
    batch; the volume waiting; and the time until the successor."""
    tick, successor = wide(lr.starts.tick[start]), lr.starts.successor[start]
    late = wide(lr.grid.released[family, tick])
    unreleased = lr.problem.before[lr.problem.first[family + 1]] - lr.problem.before[late]
    wait = lr.grid.time[lr.starts.tick[successor]] - lr.grid.time[tick]
    carried = scaled(lr.scale, max(load - lr.problem.capacity, unreleased) * wait)
    return (
        batch_multiplier(lr, tick) + carried + lr.tables.base[successor],
        late,
        load - unreleased,
        wait,
    )


@inlined
def _store(
    lr: Relaxation,
    result: Knapsack,
    row: int,
    volume: int,
    stage: int,
    start: int,
    run: int,
    stay: int,
    wait: int,
) -> None:
    """Store the better of running and staying. Credit `c` has `c + volume` to dispose of."""
    width, cells = lr.tables.width, volume >> lr.tables.shift
    running = working_row(result, row, width, cells)
    if cells << lr.tables.shift != volume:
        spare = working_row(result, len(result.cells) - 1, width, 0)
        set_least(spare, running, working_row(result, row, width, cells + 1), 0)
        running = spare
    out = row_of(lr.tables, stage, start)
    if start + 1 < lr.starts.begin[stage + 1]:
        later = row_of(lr.tables, stage, start + 1)
        lr.tables.base[start] = set_better(out, run, running, stay, later, slope(lr, wait))
    else:
        lr.tables.base[start] = set_better(out, run, running, run, running, 0)

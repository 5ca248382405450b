"""A label's bounds: by the reactors' paths, and by the families' where those are in use."""

from bnb.exact.arrays import Floats32, Ints
from bnb.exact.general.families import NO_WAY, State, row_of, trace_family
from bnb.exact.general.knapsack import pour
from bnb.exact.general.labels import COST, Context, is_unfinished
from bnb.exact.general.paths import trace_path
from bnb.exact.general.problem import cost_at
from bnb.exact.general.relaxation import tick_at, unit_profit
from bnb.exact.general.sequences.paths import trace_sequence
from bnb.exact.search import interface
from bnb.jit import inlined


@inlined
def lone_cost(context: Context, label: Ints, job: int) -> int:
    """The least that the job can cost, which is if it finishes in the next batch."""
    problem = context.lr.problem
    start = max(label[context.free], problem.release[job])
    return context.lr.scale * cost_at(problem, job, start + problem.length[job])


@inlined
def path_bounds(context: Context, label: Ints) -> tuple[int, int]:
    """cost so far + prices of the unfinished jobs + the reactors' values - what the credit gains.

    The second bound raises each job's price to its lone cost, since the job gains nothing by that.
    """
    lr, first = context.lr, context.lr.problem.first
    plain = raised = lr.scale * label[COST]
    for field in range(context.free, context.credit):
        tick = tick_at(lr, label[field])
        plain, raised = plain + lr.value[tick], raised + lr.floor[tick]
    for job in range(len(lr.price)):
        if is_unfinished(label, job):
            price = lr.price[job] * lr.amount[job]
            plain, raised = plain + price, raised + max(price, lone_cost(context, label, job))
    for family in range(len(first) - 1 if lr.problem.splitting else 0):
        gain = _use_credit(context, label, family)[0]
        plain, raised = plain - gain, raised - gain
    return plain, raised


@inlined
def _use_credit(context: Context, label: Ints, family: int) -> tuple[int, int]:
    """The most that the family's credit gains, as if it were a batch that starts next, and the
    number of items that were on offer."""
    lr, items, count, room = context.lr, context.items, 0, 0
    for job in range(lr.problem.first[family], lr.problem.first[family + 1]):
        credit = label[context.credit + job]
        if credit:
            items.job[count], items.size[count] = job, min(credit, lr.problem.volume[job])
            items.profit[count] = unit_profit(lr, job, label[context.free] + lr.problem.length[job])
            count, room = count + 1, max(room, credit)
    return pour(items, count, room), count


@inlined
def family_bound(context: Context, label: Ints) -> int:
    """cost so far + the families' values - the multipliers of each reactor's free time."""
    lr, tables = context.lr, context.families
    bound, tick = lr.scale * label[COST], tick_at(lr, label[context.free])
    for family in range(len(lr.problem.first) - 1):
        state = _state_of(context, label, family)
        if state.a >= 0:
            bound = min(bound + tables.value[row_of(lr.problem, tables, state), tick], NO_WAY)
    for field in range(context.free, context.credit):
        bound -= tables.paid_from[tick_at(lr, label[field])]
    return int(bound)


@inlined
def _state_of(context: Context, label: Ints, family: int) -> State:
    """One with the family's unfinished jobs and its credit, or with a = -1 if it is done."""
    problem, a, finished, processed = context.lr.problem, -1, 0, 0
    for job in range(problem.first[family], problem.first[family + 1]):
        if a < 0 and is_unfinished(label, job):
            a, processed = job, label[context.credit + job]
        elif a >= 0 and not is_unfinished(label, job):
            finished, processed = finished | 1 << job - a, processed + problem.volume[job]
    # Go back to where the busy period may have opened.
    while processed % problem.capacity or (
        a > problem.first[family] and problem.release[a - 1] == problem.release[a]
    ):
        a -= 1
        finished, processed = 2 * finished + 1, processed + problem.volume[a]
    return State(a, processed // problem.capacity, finished)


@interface.bound_label.register
def bound_label(context: Context, label: Ints, best: int) -> tuple[int, int]:
    limit = context.lr.scale * (best - 1)
    if len(context.families.value):
        return family_bound(context, label), limit
    return path_bounds(context, label)[0], limit


@interface.as_bound.register
def as_bound(context: Context, cost: int) -> int:
    return context.lr.scale * cost


@interface.trace_label.register
def trace_label(context: Context, label: Ints, subgradient: Floats32) -> None:
    if len(context.families.value):
        _trace_families(context, label, subgradient)
    else:
        _trace_reactors(context, label, subgradient)


@inlined
def _trace_families(context: Context, label: Ints, subgradient: Floats32) -> None:
    lr, now = context.lr, tick_at(context.lr, label[context.free])
    for field in range(context.free, context.credit):
        for tick in range(tick_at(lr, label[field]), len(subgradient)):
            subgradient[tick] -= 1
    for family in range(len(lr.problem.first) - 1):
        state = _state_of(context, label, family)
        if state.a >= 0:
            trace_family(lr, context.families, state, now, subgradient)


@inlined
def _trace_reactors(context: Context, label: Ints, subgradient: Floats32) -> None:
    lr, items = context.lr, context.items
    for job in range(len(lr.price)):
        subgradient[job] = is_unfinished(label, job) * lr.amount[job]
    for field in range(context.free, context.credit):
        if lr.problem.in_sequence:
            trace_sequence(lr, label[field], subgradient)
        else:
            trace_path(lr, items, tick_at(lr, label[field]), subgradient)
    for family in range(len(lr.problem.first) - 1 if lr.problem.splitting else 0):
        for item in range(_use_credit(context, label, family)[1]):
            subgradient[items.job[item]] -= items.taken[item]

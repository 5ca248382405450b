"""Branch on the job that the first free reactor runs next."""

from bnb.exact.arrays import Ints, copy_row
from bnb.exact.general.labels import COST, Context, finish, highest_useful, is_unfinished
from bnb.exact.general.problem import TWINS, Problem, cost_at
from bnb.exact.general.relaxation import tick_at
from bnb.exact.general.sequences.paths import ranks_before
from bnb.exact.search.labelling.beam import admit, complete
from bnb.exact.search.labels import BOUND, LEVEL, NEVER, ORIGIN, WORK, Pool
from bnb.jit import inlined


@inlined
def add_job(context: Context, pool: Pool, label: Ints, parent: int) -> None:
    lr, problem, child = context.lr, context.lr.problem, context.child[0]
    jobs, time, others = len(lr.price), label[context.free], lr.scale * label[COST]
    for field in range(context.free + 1, context.credit):
        others += lr.value[tick_at(lr, label[field])]
    soonest = second = NEVER  # of the unfinished jobs' latest starts
    for job in range(jobs):
        if is_unfinished(label, job):
            others += lr.price[job]
            second = min(second, max(soonest, lr.latest[job]))
            soonest = min(soonest, lr.latest[job])
    pool.scalars[WORK] += 2 + jobs // 10

    for job in range(jobs if time <= soonest else 0):
        bound = others - lr.gain[time * jobs + job]
        if bound > highest_useful(context, pool) or not is_unfinished(label, job):
            continue
        end, field = time + problem.length[job], context.free
        copy_row(child, label)
        while field + 1 < context.credit and label[field + 1] < end:
            child[field], field = label[field + 1], field + 1
        child[field] = end
        pool.scalars[WORK] += 2 + jobs // 24
        is_overdue = child[context.free] > (second if lr.latest[job] == soonest else soonest)
        if is_overdue or _must_wait(problem, label, job):
            continue
        finish(child, job)
        child[BOUND], child[ORIGIN] = bound, parent << 32 | job
        child[COST] += cost_at(problem, job, end)
        child[LEVEL] += 1
        if child[LEVEL] == jobs:
            complete(pool, child[COST], child[ORIGIN])
        else:
            admit(context, pool, child)


@inlined
def _must_wait(problem: Problem, label: Ints, job: int) -> bool:
    """Whether an unfinished job can change places with this one at no cost, and ranks before it."""
    for other in range(len(problem.length) if problem.rules & TWINS else 0):
        saved = problem.length[job] - problem.length[other]
        if (
            (saved == 0 or (problem.reactors == 1 and saved > 0))
            and is_unfinished(label, other)
            and problem.weight[other] >= problem.weight[job]
            and ranks_before(problem, other, job)
        ):
            return True
    return False

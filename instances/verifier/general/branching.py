"""The labels that one more batch can make of a label (G1), by the rules' numbers."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, repeat

from instances.verifier.general.bounds import Bounds
from instances.verifier.general.group import Job, Label
from instances.verifier.general.prices import fill
from instances.verifier.group import Stage, State


def children(label: Label, bounds: Bounds) -> Iterator[Label]:
    """Those whose margin is not positive, and whose batch runs at a living start."""
    (now, *_), states = label.states
    left = [[bounds.group.members[f][j] for j in s.unfinished] for f, s in enumerate(states)]
    too_late = min(max(now, job.release) + job.time for jobs in left for job in jobs)  # rule 2
    paid = bounds.margins(label)[0] - bounds.plain[bounds.grid.at(now)]
    for f, jobs in enumerate(left):
        for start in {max(now, job.release) for job in jobs if job.release < too_late}:  # rule 1
            waiting = [job for job in jobs if job.release <= start]
            for length in bounds.limits.each({job.time for job in waiting}):
                if bounds.allows((f, length), bounds.grid.at(start), paid):
                    batches = _batches(label, bounds, f, waiting, start, length)
                    yield from (child for child in batches if bounds.margin(child) <= 0)


def _batches(
    label: Label, bounds: Bounds, f: int, waiting: list[Job], start: int, length: int
) -> Iterator[Label]:
    """A child for each set of the family's waiting jobs that this batch may finish."""
    group, (free, states), end = bounds.group, label.states, start + length
    after = tuple(sorted([end, *(max(time, start) for time in free[1:])]))
    stage, unfinished, credits = states[f]
    credit = chain(credits, repeat(0))
    room = {job: next(credit) + group.capacity for job in waiting}

    def child(stage: Stage, done: list[Job], credits: Iterable[int] = ()) -> Label:
        gone = set(done)
        left = tuple(j for j in unfinished if group.members[f][j] not in gone)
        changed = (*states[:f], State(stage, left, tuple(filter(None, credits))), *states[f + 1 :])
        cost = label.cost + sum(job.cost(end) for job in done)
        return Label(label.level + len(done) + (stage[1] > 0), (after, changed), cost, label, start)

    def more_urgent(i: Job, j: Job) -> bool:
        """Rules 5 and 5a, for a job i that comes before j in `order`."""
        smaller = i.volume <= j.volume if group.splitting else i.volume == j.volume
        alike = smaller and room[i] >= room[j] and end <= after[0] + i.time
        return alike and i.weight >= j.weight and i.due <= max(j.due, end)

    margin = bounds.margins(child(stage, []))[0]  # if the family gained nothing, even from credit
    if group.splitting and (stage := group.families[f].run(stage, start)[0])[1] == 0:  # rule 3
        yield child(stage, waiting)
        return
    order = [job for job in waiting if job.time <= length]
    order.sort(key=lambda job: (-job.time, -job.weight, job.volume, job.due))
    rates = bounds.prices.rates(order, start, length)
    # A choice has the jobs that finish, how many of `order` are decided, the room that is left,
    # and the margin less the profits so far.
    choices: list[tuple[list[Job], int, int, int]] = [([], 0, room[waiting[0]], margin)]
    while choices:
        bounds.limits.check()
        done, decided, space, margin = choices.pop()
        passed = [k for k in range(decided) if order[k] not in done]
        gainers = rates[decided:] + [rates[k] for k in passed if group.splitting]
        if margin > fill(gainers, space) or any(more_urgent(order[k], done[-1]) for k in passed):
            continue
        for k, job in enumerate(order[decided:], decided + 1):
            if job.volume <= space and (done or job.time == length):
                profit = bounds.prices.profit(job, start, length)
                choices.append(([*done, job], k, space - job.volume, margin - profit))
        if group.splitting:  # a job and the newer ones draw on the room that is open to it
            taken = [*accumulate(job.volume * (job in done) for job in reversed(waiting))]
            spare = [*accumulate((room[job] - taken.pop() for job in waiting), min)]
            if spare[-1] >= 0:
                yield child(stage, done, (o for k, o in enumerate(spare) if waiting[k] not in done))
        elif any(max(free[0], job.release) == start for job in done):  # rule 1
            yield child(stage, done)

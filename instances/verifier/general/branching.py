"""The labels that one more batch can make of a label (G1)."""

from collections.abc import Iterator
from itertools import accumulate, zip_longest

from instances.verifier.general.bounds import Bounds, fill
from instances.verifier.general.group import Job, Label
from instances.verifier.group import State


def children(label: Label, bounds: Bounds) -> Iterator[Label]:
    """Those whose margin is not positive, and whose batch runs at a living start."""
    (now, *_), states = label.states
    left = [
        [jobs[j] for j in s.unfinished]
        for jobs, s in zip(bounds.group.members, states, strict=True)
    ]
    too_late = min(max(now, job.release) + job.time for jobs in left for job in jobs)  # rule 2
    for f, jobs in enumerate(left):
        for start in {max(now, job.release) for job in jobs if job.release < too_late}:  # rule 1
            waiting = [job for job in jobs if job.release <= start]
            for length in bounds.limits.each({job.time for job in waiting}):
                if bounds.grid.lives((f, length), start):
                    for child in _batches(label, bounds, f, waiting, start, length):
                        if bounds.margin(child) <= 0:
                            yield child


def _batches(
    label: Label, bounds: Bounds, f: int, waiting: list[Job], start: int, length: int
) -> Iterator[Label]:
    """A child for each set of the waiting jobs that this batch may finish."""
    group, (free, states), end = bounds.group, label.states, start + length
    after = tuple(sorted([end, *(max(time, start) for time in free[1:])]))
    stage, unfinished, credits = states[f]
    room = {job: o + group.capacity for job, o in zip_longest(waiting, credits, fillvalue=0)}

    def child(state: State, done: list[Job]) -> Label:
        level = label.level + len(done) + (state.stage[1] > 0)
        cost = label.cost + sum(job.cost(end) for job in done)
        return Label(level, (after, (*states[:f], state, *states[f + 1 :])), cost, label, start)

    def more_urgent(i: Job, j: Job) -> bool:
        """Rule 5, for a job i that comes before j in `order`."""
        alike = i.volume == j.volume and room[i] >= room[j] and end <= after[0] + i.time
        return alike and i.weight >= j.weight and i.due <= max(j.due, end)

    if group.splitting:
        stage, _ = group.families[f].run(stage, start)
        if stage[1] == 0:  # rule 3
            yield child(State(stage, unfinished[len(waiting) :]), waiting)
            return
    order = [job for job in waiting if job.time <= length]
    order.sort(key=lambda job: (-job.time, -job.weight, job.due))
    rates = bounds.rates(order, start, length)
    # A choice has the jobs that finish, the first place in `order` that may join them, the room
    # that they leave, and the plain margin less their profits.
    choices = [
        ([], 0, room[waiting[0]], bounds.margins(child(State(states[f].stage, unfinished), []))[0])
    ]
    while choices:
        bounds.limits.check()
        done, first, space, margin = choices.pop()
        passed = [k for k in range(first) if order[k] not in done]
        credited = [rates[k] for k in passed] if group.splitting else []
        if margin > fill(rates[first:] + credited, space) or any(
            more_urgent(order[k], done[-1]) for k in passed
        ):
            continue
        for k, job in enumerate(order[first:], first):
            if job.volume <= space and (done or job.time == length):
                choices.append(
                    ([*done, job], k + 1, space - job.volume, margin - bounds.profit(job, end))
                )
        left = tuple(j for j in unfinished if group.members[f][j] not in done)
        if group.splitting:
            taken = [*accumulate(job.volume * (job in done) for job in reversed(waiting))]
            spare = [*accumulate((room[job] - taken.pop() for job in waiting), min)]
            if spare[-1] >= 0:
                open_to = (
                    o for job, o in zip(waiting, spare, strict=True) if o and job not in done
                )
                yield child(State(stage, left, tuple(open_to)), done)
        elif any(max(free[0], job.release) == start for job in done):  # rule 1
            yield child(State(stage, left), done)

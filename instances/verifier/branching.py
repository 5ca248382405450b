"""The labels that one more batch can make of a label (1, 3)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from instances.verifier.bounds import Bounds
from instances.verifier.group import Label, State
from instances.verifier.limits import shared


def children(label: Label, bounds: Bounds) -> Iterator[Label]:
    """Those whose margin is not positive, and whose batch runs at a living start."""
    time, states, cost, _ = label
    families, p = bounds.group.families, bounds.group.p
    busy = [(f, families[f], state) for f, state in enumerate(states) if state.unfinished]
    volume = sum(family.unprocessed(state.stage) + state.credit for _, family, state in busy)
    work_waits = max(time, min(family.release[state.stage[0]] for _, family, state in busy))
    for f, family, state in bounds.limits.each(busy):
        # The batch starts at once or at a release of its family (1a), after no long pause (1b).
        release, value = family.release, bounds.values[f]
        later = release[bisect_right(release, time) : bisect_left(release, work_waits + p)]
        for start in {time, *later}:
            if bounds.tables[f].lives(state.stage, start):
                end = start + p
                child = Label(end, states, cost + volume * (end - time))
                allowed = value(state, end) - bounds.margin(child)  # for this family's new value
                for after in _outcomes(bounds, f, state, start, allowed):
                    if value(after, end) <= allowed:
                        yield Label(end, (*states[:f], after, *states[f + 1 :]), child.cost, label)


def _outcomes(bounds: Bounds, f: int, state: State, start: int, allowed: int) -> Iterator[State]:
    """The family's state after a batch, for each set of jobs that the batch may finish."""
    family, pi = bounds.group.families[f], bounds.tables[f].pi
    stage, capacity = family.run(state.stage, start)
    count = bisect_left(state.unfinished, bisect_right(family.release, start))
    waiting, unreleased = state.unfinished[:count], state.unfinished[count:]
    if stage[1] == 0:  # the batch clears the queue
        yield State(stage, unreleased)
        return
    room = [credit + capacity for credit in state.credits]
    room += [capacity] * (count - len(room))
    volumes = [family.volume[j] for j in waiting]
    cell, least = bounds.choices[f](state, start, count)
    # Jobs are decided from the newest down. A choice has the number of jobs that are undecided,
    # and the volumes of those that finish, by their places in `waiting`, with their sum and π.
    choices: list[tuple[int, dict[int, int], int, int]] = [(count, {}, 0, 0)]
    while choices:
        bounds.limits.check()
        i, chosen, total, collected = choices.pop()
        k = (room[0] - total) // cell
        while least[i].item(k) - collected <= allowed:
            if (i := i - 1) < 0:
                left, credits, credit = [], [], room[0]
                for place, j in enumerate(waiting):  # `total` is that of j and the newer jobs (3)
                    credit = min(credit, room[place] - total)
                    if place in chosen:
                        total -= volumes[place]
                    else:
                        left.append(j)
                        credits.append(credit)
                yield State(stage, (*left, *unreleased), shared(tuple(filter(None, credits))))
                break
            volume = volumes[i]
            if total + volume <= room[i]:  # the job fits, with the newer ones (3)
                price = pi[waiting[i]]
                choices.append((i, chosen | {i: volume}, total + volume, collected + price))
            if volume in chosen.values():  # a newer twin finishes, so this job must (1d)
                break

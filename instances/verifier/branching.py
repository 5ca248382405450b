"""The labels that one more batch can make of a label (1, 3)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from instances.verifier.bounds import Bounds
from instances.verifier.group import Label, State


def children(label: Label, bounds: Bounds) -> Iterator[Label]:
    """Those whose margin is not positive, and whose batch runs at a living start."""
    time, states, cost, _ = label
    families, p = bounds.group.families, bounds.group.p
    busy = [(f, families[f], state) for f, state in enumerate(states) if state.unfinished]
    volume = sum(family.unprocessed(state.stage) + state.credit for _, family, state in busy)
    work_waits = max(time, min(family.release[state.stage[0]] for _, family, state in busy))
    for f, family, state in busy:
        # The batch starts at once or at a release of its family (1a), after no long pause (1b).
        release = family.release
        later = release[bisect_right(release, time) : bisect_left(release, work_waits + p)]
        for start in {time, *later}:
            bounds.limits.check()
            if not bounds.tables[f].lives(state.stage, start):
                continue
            end = start + p
            child = Label(end, states, cost + volume * (end - time), label)
            allowed = bounds.values[f](state, end) - bounds.margin(child)  # for this family's value
            for after in _outcomes(bounds, f, state, start, allowed):
                if bounds.values[f](after, end) <= allowed:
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
    room = [credit + capacity for credit in (*state.credits, *[0] * (count - len(state.credits)))]
    least = bounds.choices[f](state, start, count)
    # The newest job is decided first. A choice has the number of jobs that are undecided, and the
    # set that finishes so far, with its volume and its π.
    choices: list[tuple[int, tuple[int, ...], int, int]] = [(count, (), 0, 0)]
    while choices:
        bounds.limits.check()
        i, chosen, volume, collected = choices.pop()
        if least(i, room[0] - volume) - collected > allowed:
            continue
        if i == 0:
            left, credits, credit = [], [], room[0]
            for j, most in zip(waiting, room, strict=True):  # `volume` is that of j and newer jobs
                credit = min(credit, most - volume)
                if j in chosen:
                    volume -= family.volume[j]
                else:
                    left.append(j)
                    credits.append(credit)
            yield State(stage, (*left, *unreleased), tuple(filter(None, credits)))
            continue
        j = waiting[i - 1]
        if volume + family.volume[j] <= room[i - 1]:  # it fits, with the newer ones (3)
            choices.append((i - 1, (*chosen, j), volume + family.volume[j], collected + pi[j]))
        if all(family.volume[j] != family.volume[newer] for newer in chosen):  # twins (1d)
            choices.append((i - 1, chosen, volume, collected))

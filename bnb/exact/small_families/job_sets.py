"""The sets of jobs that may finish in a full batch, and the states that they leave."""

from bnb.exact.arrays import wide
from bnb.exact.problem.reduced import Problem
from bnb.exact.problem.rules import COVERED, TWINS
from bnb.exact.small_families.graph import ARCS, MOST_JOBS, OPENING, STATES, Draft, Graph
from bnb.jit import inlined


@inlined
def is_covered(problem: Problem, draft: Draft, state: int, first: int, job: int) -> bool:
    """Such a job is not the next to finish, or it would have finished in the batch before."""
    return problem.rules & COVERED != 0 and problem.volume[job] <= draft.credit[state, job - first]


@inlined
def list_sets(
    problem: Problem, graph: Graph, draft: Draft, state: int, first: int, late: int
) -> int:
    """The sets of jobs that fit: from any job on, in the batch and the credit open to that job."""
    unfinished, sets = graph.unfinished[state], 1
    draft.sets[0] = draft.set_volume[0] = draft.set_needs[0] = 0
    for job in range(late - 1, first - 1, -1):
        if not unfinished >> job - first & 1 or is_covered(problem, draft, state, first, job):
            continue
        room, twin = draft.credit[state, job - first] + problem.capacity, problem.twin[job]
        needs = unfinished & 1 << twin - first if problem.rules & TWINS and twin >= 0 else 0
        for smaller in range(sets):
            volume = draft.set_volume[smaller] + problem.volume[job]
            draft.sets[sets] = draft.sets[smaller] | 1 << job - first
            draft.set_volume[sets] = volume
            draft.set_needs[sets] = draft.set_needs[smaller] | needs
            sets += volume <= room
    kept = 0
    for chosen in range(sets):
        draft.sets[kept], draft.set_volume[kept] = draft.sets[chosen], draft.set_volume[chosen]
        kept += draft.set_needs[chosen] & ~draft.sets[chosen] == 0
    return kept


@inlined
def keep_fullest(draft: Draft, sets: int) -> int:
    """The next batch will clear the queue whichever jobs finish now, so finish the most volume."""
    for chosen in range(1, sets):
        if draft.set_volume[chosen] > draft.set_volume[0]:
            draft.sets[0], draft.set_volume[0] = draft.sets[chosen], draft.set_volume[chosen]
    return min(sets, 1)


@inlined
def add_full_batch(
    problem: Problem,
    graph: Graph,
    draft: Draft,
    state: int,
    first: int,
    late: int,
    chosen: int,
    tick: int,
) -> None:
    """Write the state after the batch in the first free place, and keep it there if it is new."""
    new, finishing, owed = graph.scalars[STATES], draft.sets[chosen], draft.set_volume[chosen]
    before, volume = graph.unfinished[state], graph.volume[state]
    graph.unfinished[new], graph.volume[new], graph.since[new] = (
        before ^ finishing,
        volume - owed,
        tick,
    )
    old_credit, new_credit = draft.credit[state], draft.credit[new]
    for job in range(MOST_JOBS):
        new_credit[job] = 0

    # No job has more credit open to it than an older one, and `owed` is what finishes from `job`
    # on. Bits are multiplied, because branches on them could not be predicted.
    credit, mixed, all_covered = volume, before ^ finishing, problem.rules & COVERED != 0
    volumes = problem.volume[first:late]
    for job in range(len(volumes)):
        waited, finishes = before >> job & 1, finishing >> job & 1
        credit = min(credit, old_credit[job] + problem.capacity - owed + (1 - waited) * volume)
        owed -= finishes * volumes[job]
        new_credit[job] = (waited - finishes) * credit
        all_covered &= (waited - finishes) * volumes[job] <= credit
        mixed = (31 * mixed + new_credit[job]) & 0xFFFFFFFF
    if not all_covered:
        graph.child[graph.scalars[ARCS]] = _intern(graph, draft, mixed * 0x61C88647 >> 19)
        graph.scalars[ARCS] += 1


@inlined
def _intern(graph: Graph, draft: Draft, place: int) -> int:
    """The state of this busy period that equals the one just written, or else that one."""
    new, mask = graph.scalars[STATES], len(draft.table) - 1
    while draft.table[place & mask] >= 0:
        known = wide(draft.table[place & mask])
        if known > graph.scalars[OPENING] and graph.unfinished[known] == graph.unfinished[new]:
            differences = 0
            for job in range(MOST_JOBS):
                differences |= draft.credit[known, job] ^ draft.credit[new, job]
            if differences == 0:
                graph.since[known] = min(graph.since[known], graph.since[new])
                return known
        place += 1
    draft.table[place & mask] = new
    graph.scalars[STATES] += 1
    return int(new)

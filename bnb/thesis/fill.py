"""The fill rule (3.3). It is what makes the thesis's optimum a restricted one."""

from bnb.jit import traceable
from bnb.thesis.arrays import Jobs, Progress


@traceable
def fill(jobs: Jobs, state: Progress, family: int, released: int, top: int) -> tuple[int, int]:
    """Run a batch of `family`, writing its portions from row `top`.

    Returns the next free row and the whole volume of the jobs that finish. The rule orders jobs
    by volume / remaining, then by volume. Only a split job has a ratio above 1, and it goes first
    until it is finished, so a family never has two.
    """
    room = min(jobs.capacity, state.waiting[family])
    state.waiting[family] -= room
    state.left[family] -= room
    finished = 0
    job, place = state.split[family], jobs.family_starts[family]
    while room > 0:
        while job < 0 or job >= released or state.remaining[job] == 0:
            job = jobs.by_size[place]
            place += 1
        portion = min(room, state.remaining[job])
        room -= portion
        state.remaining[job] -= portion
        state.portions[top, 0], state.portions[top, 1] = job, portion
        top += 1
        if state.remaining[job] == 0:
            finished += jobs.volume[job]
        state.split[family] = job if state.remaining[job] else -1
    return top, finished

"""Waves and windows of time, for the models whose size does not depend on its unit."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from milp.data import Data
from milp.times.grid import Grid, by_wave, waves

PARTS = 2  # of a window. Each has its own big M, so more parts give a tighter but larger model.


class Windows(Grid):
    """A grid of the times at which windows open: a wave's first release, and every `p` from it.

    A wave's head ends with the window of its last release. A batch of the head starts in its window
    at an offset, which is 0 or the phase of a release so far. The batches of the tail wait for
    nothing, so they keep the head's last offset.
    """

    def __init__(self, data: Data) -> None:
        self.data = by_wave(data)
        self.times, self._before, self._last_start = [], {}, {}
        all_waves = list(waves(data))
        for jobs, last_start in all_waves:
            self.times += range(data.release[jobs[0]], last_start + 1, data.p)
            self._last_start |= dict.fromkeys(jobs, last_start)
        self.home = [self.around(release) for release in data.release]  # by job
        self.phase = [release - t for release, t in zip(data.release, self.home, strict=True)]
        self.head_end = {j: self.home[jobs[-1]] for jobs, _ in all_waves for j in jobs}
        self.steps = {
            t: _steps({self.phase[j] for j in jobs if self.home[j] <= t}, data.p)
            for jobs, _ in all_waves
            for t in self.between(self.home[jobs[0]], self.home[jobs[-1]])
        }

    def around(self, time: int) -> int:
        """The window that holds a time of some wave."""
        return self.between(time - self.data.p + 1, time)[-1]

    def for_job(self, job: int) -> Sequence[int]:
        return self.between(self.home[job], self._last_start[job])

    def last_start(self, job: int) -> int:
        """No batch of the job's wave need start later."""
        return self._last_start[job]

    def phases(self, t: int) -> list[int]:
        """The offsets above 0 that a batch may have in a window of a head, in order."""
        return [phase for steps in self.steps[t].values() for phase in steps]

    def climbed(self, t: int, part: int, offset: int | None = None) -> int:
        """How much of an offset lies in this part of the window; by default, the most that can."""
        steps = self.steps[t][part].items()
        return sum(step for phase, step in steps if offset is None or phase <= offset)


def _steps(phases: set[int], p: int) -> dict[int, dict[int, int]]:
    """An offset is a staircase. For each part of the window: its phases, and the step to each."""
    steps: dict[int, dict[int, int]] = defaultdict(dict)
    for below, phase in pairwise(sorted(phases)):  # a wave's first release has the phase 0
        steps[phase * PARTS // p][phase] = phase - below
    return dict(steps)

"""The time axis of a Gantt chart: where a moment is drawn, and when reactors stand idle."""

from bisect import bisect_right
from collections.abc import Iterable
from statistics import median_low

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from instances import Instance, Schedule
from instances.checker import ends

Span = tuple[int, int]


def gaps(spans: Iterable[Span], since: int) -> list[Span]:
    """The stretches from `since` to the last start that none of `spans` covers."""
    found = []
    for start, end in sorted(spans):
        if since < start:
            found.append((since, start))
        since = max(since, end)
    return found


class Timeline:
    """Maps time to position. Huge times are counted from the first, in exact integers.

    If batches would be slivers between long idle stretches, those stretches are shortened.
    """

    def __init__(self, instance: Instance, schedule: Schedule, until: int | None) -> None:
        starts = [batch.start for batch in schedule.batches]
        self.spans = list(zip(starts, ends(instance, schedule), strict=True))  # of the batches
        lengths = [end - start for start, end in self.spans]
        self.usual = p = median_low(lengths or [instance.processing_time])  # a batch's length
        moments = [job.release for job in instance.jobs] + starts
        first, last = min(moments), max(*moments, *(end for _, end in self.spans), until or 0)
        self.last = last = max(last, first + p)
        self.origin = 0 if 0 <= first <= (last - first) // 4 else first

        self.idle = gaps(self.spans, self.origin)  # for all reactors at once
        self.shortened = sum(b - a for a, b in self.idle) > 4 * sum(lengths)
        self._times, self._places = [self.origin], [0]
        if self.shortened:
            for a, b in self.idle:
                self._extend(a, a - self._times[-1])
                self._extend(b, min(b - a, p))
        self._extend(last, last - self._times[-1])
        self.length = self._places[-1]

    def _extend(self, time: int, width: int) -> None:
        if width > 0:
            self._times.append(time)
            self._places.append(self._places[-1] + width)

    def place(self, time: int) -> float:
        k = min(bisect_right(self._times, time), len(self._times) - 1)
        (t0, t1), (x0, x1) = self._times[k - 1 : k + 1], self._places[k - 1 : k + 1]
        return x0 + (time - t0) * (x1 - x0) / (t1 - t0)

    def label(self, axes: Axes, inches: float) -> None:
        """Give `axes`, about `inches` wide, its limits, ticks and title."""
        axes.set_xlim(-0.012 * self.length, 1.012 * self.length)
        span = self._times[-1] - self.origin
        room = max(2, int(inches / (0.35 + 0.08 * len(f"{span:,}"))))
        if self.shortened:  # an uneven axis is labelled where work resumes
            times = [self.origin]
            for _, resumed in self.idle:
                if self.place(resumed) - self.place(times[-1]) >= self.length / room:
                    times.append(resumed)
        else:
            ticks = MaxNLocator(room, steps=[1, 2, 5, 10], integer=True).tick_values(0, float(span))
            times = [self.origin + round(tick) for tick in ticks if 0 <= tick <= span]
        axes.set_xticks([self.place(t) for t in times], [f"{t - self.origin:,}" for t in times])
        title = f"Time since {self.origin}" if self.origin else "Time"
        axes.set_xlabel(title + (" (idle stretches shortened)" if self.shortened else ""))

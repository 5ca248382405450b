"""The time axis of a Gantt chart: where a moment is drawn, and when reactors stand idle."""

from bisect import bisect_right
from collections.abc import Iterable
from datetime import datetime, timedelta
from math import ceil, floor
from statistics import median_low

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from compare.presentation.charts.style import literal
from compare.presentation.formatting import grouped
from instances import Instance, Schedule
from instances.checker import ends

Span = tuple[int, int]

# The distances between dated ticks that a clock or a calendar makes natural, in seconds.
_DAY = 86_400
_ROUND_SECONDS = (
    *(unit * count for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48)),
    *(7 * _DAY * 2**doublings for doublings in range(20)),
)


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
        if instance.units:  # due dates are in view, unless they would squeeze the plan
            near = last + (last - first) // 4
            last = max([last, *(job.due for job in instance.jobs if job.due and job.due <= near)])
        self.last = last = max(last, first + p)
        self.terms = instance.terms
        self.is_dated = all(
            isinstance(self.terms.value("time", t), datetime) for t in (first, last)
        )
        self.origin = 0 if 0 <= first <= (last - first) // 4 and not self.is_dated else first
        # Ticks count from here. A planner's own times need no subtracting, unless they are huge.
        self._zero = 0 if instance.units and last < 10**6 else self.origin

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
        span, terms = self.last - self._zero, self.terms
        characters = 5 if self.is_dated else len(f"{ceil(span * terms.step('time')):,}")
        room = max(2, int(inches / (0.35 + 0.08 * characters)))
        if self.shortened:  # an uneven axis is labelled where work resumes
            times = [self.origin]
            for _, resumed in self.idle:
                if self.place(resumed) - self.place(times[-1]) >= self.length / room:
                    times.append(resumed)
        else:
            times = self._round_dates(room) if self.is_dated else self._round_numbers(room)
        if self.is_dated:
            dates = [self._date(time) for time in times]
            texts = _date_labels(dates)
            years = dict.fromkeys(str(date.year) for date in (dates[0], dates[-1]))
            title = " ".join([" to ".join(years), dates[0].tzname() or ""]).rstrip()
        else:
            texts = [grouped(terms.figure("duration", time - self._zero)) for time in times]
            title = f"Time since {terms.time(self._zero)}" if self._zero else "Time"
            title = literal(terms.heading(title, "duration"), 80)
        axes.set_xticks([self.place(time) for time in times], texts)
        axes.set_xlabel(title + (" (idle stretches shortened)" if self.shortened else ""))

    def _round_numbers(self, room: int) -> list[int]:
        """Round in the planner's unit, and each a whole number of steps."""
        step = self.terms.step("time")
        first, last = self.origin - self._zero, self.last - self._zero
        locator = MaxNLocator(room, steps=[1, 2, 5, 10], integer=step >= 1)
        ticks = locator.tick_values(float(first * step), float(last * step))
        counts = (tick / float(step) for tick in ticks)
        whole = (round(n) for n in counts if abs(n - round(n)) <= 1e-9 * abs(n))
        return [self._zero + count for count in whole if first <= count <= last]

    def _round_dates(self, room: int) -> list[int]:
        units = self.terms.units
        assert units is not None
        first, step = self._date(self.origin), units.seconds(1)
        monday = datetime.combine(first, datetime.min.time()) - timedelta(first.weekday())
        zero = units.time_at(monday)
        least = max(step, step * (self.last - self.origin) / room)
        apart = next(seconds for seconds in _ROUND_SECONDS if seconds >= least) / step
        marks = range(ceil((self.origin - zero) / apart), floor((self.last - zero) / apart) + 1)
        return [round(zero + mark * apart) for mark in marks] or [self.origin]

    def _date(self, time: int) -> datetime:
        assert self.terms.units is not None
        return self.terms.units.moment(time)


def _date_labels(dates: list[datetime]) -> list[str]:
    """The time of day, with the day under it wherever that changes."""
    clock = "%H:%M:%S" if any(date.second for date in dates) else "%H:%M"
    days = [f"{date:%a} {date.day} {date:%b}" for date in dates]
    if len(dates) > 1 and not any(date.hour or date.minute or date.second for date in dates):
        return days
    return [
        f"{date:{clock}}" + f"\n{day}" * (day != before)
        for date, day, before in zip(dates, days, ["", *days], strict=False)
    ]

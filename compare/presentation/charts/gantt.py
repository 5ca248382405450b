"""A schedule as a picture: the reactor's batches above, each job's wait and portions below."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from compare.presentation.charts.shapes import MOST_VECTORS, Box, boxes, ems, fitting_size, write
from compare.presentation.charts.style import COLOURS, INK, Chart, drawing, legend, literal
from compare.presentation.charts.timeline import Timeline
from instances import Instance, Job, Schedule
from instances.fields import require, whole
from instances.schedule import MAX_START

_MOST_ROWS = 120  # with more jobs, their total volume is drawn in place of a row each
_REACTOR_INCHES = 1.7
_IDLE, _GREY = "#e4e6e9", "#6b7178"
_HATCH = "/////"
_RELEASE: dict[str, Any] = {"ls": "", "marker": ">", "ms": 4.5, "mew": 0, "color": INK}


class _Piece(NamedTuple):
    """A portion in its place."""

    job: Job
    start: int
    below: int  # the volume under it in its batch
    volume: int
    split: bool


def gantt(
    instance: Instance, schedule: Schedule, title: str | None = None, *, until: int | None = None
) -> Chart:
    """The Gantt chart of `schedule`. An invalid schedule is drawn as it is.

    `until` extends the time axis, so that two charts can share a scale.
    """
    require(Instance, instance, "the instance")
    require(Schedule, schedule, "the schedule")
    if title is not None:
        require(str, title, "the title")
    until = None if until is None else whole(until, "until", most=MAX_START)
    timeline = Timeline(instance, schedule, until)
    count = len(instance.jobs)
    width = min(max(7.5, 1 + 0.19 * timeline.length / instance.processing_time), 13)
    lower_inches = min(0.2 * count + 0.2, 4 + 0.06 * count) if count <= _MOST_ROWS else 2.4
    with drawing(width, _REACTOR_INCHES + lower_inches + 0.9) as chart:
        upper, lower = chart.subplots(2, sharex=True, height_ratios=[_REACTOR_INCHES, lower_inches])
        picture = _Picture(instance, schedule, timeline, width)
        for axes in (upper, lower):
            picture.idle_time(axes)
        picture.batches(upper)
        if count <= _MOST_ROWS:
            picture.jobs(lower, row_points=72 * lower_inches / count)
        else:
            picture.backlog(lower)
        timeline.label(lower, picture.inches)
        name = instance.name if title is None else title
        upper.set_title(literal(name, int(11 * picture.inches)))
        chart.align_ylabels()
        legend(chart, picture.key())
    return chart


class _Picture:
    """The parts of the chart, and the measures that they share."""

    def __init__(
        self, instance: Instance, schedule: Schedule, timeline: Timeline, width: float
    ) -> None:
        self.instance, self.schedule, self.timeline = instance, schedule, timeline
        self.p, self.place = instance.processing_time, timeline.place
        self.pieces = list(_pieces(instance, schedule))
        self.last_start = {piece.job.id: piece.start for piece in self.pieces}
        # This order puts 2 before 10.
        families = sorted(instance.families, key=lambda name: (len(name) * name.isdigit(), name))
        self.colours = {name: COLOURS[k % len(COLOURS)] for k, name in enumerate(families)}
        self.colours_repeat = len(families) > len(COLOURS)
        self.rows = sorted(instance.jobs, key=lambda job: job.release)
        if len(self.rows) > _MOST_ROWS:
            self.rows = []
        margin = max(map(ems, [f"{instance.capacity:,}", *map(self._row_name, self.rows)]))
        self.inches = width - 0.6 - 8 * margin / 72
        self.batch_points = 72 * self.inches * self.p / timeline.length
        self.detailed = self.batch_points >= 3  # wide enough for outlines and hatching

    def idle_time(self, axes: Axes) -> None:
        spans = [(self.place(a), self.place(b)) for a, b in self.timeline.idle]
        bands = [(left, 0, right - left, 1) for left, right in spans]
        boxes(axes, bands, color=_IDLE, lw=0, zorder=0.5, transform=axes.get_xaxis_transform())
        axes.grid(False)

    def batches(self, axes: Axes) -> None:
        p, capacity, batches = self.p, self.instance.capacity, self.schedule.batches
        top = 1.13 * max([capacity, *(batch.volume for batch in batches)])
        ticks = sorted({0, capacity // 2, capacity})
        axes.set_yticks([float(tick) for tick in ticks], [f"{tick:,}" for tick in ticks])
        axes.set(ylim=(0, top), ylabel="Batch fill")
        self._portions(axes, [(self.place(x.start), x.below, p, x.volume) for x in self.pieces])
        if not self.detailed:
            axes.axhline(capacity, color=INK, lw=0.6)
            return
        vessels = [(self.place(batch.start), 0, p, capacity) for batch in batches]
        boxes(axes, vessels, facecolor="none", edgecolor=INK, lw=0.6, zorder=2)
        if size := fitting_size("100%", self.batch_points, 9):
            for batch in batches:
                fill = f"{100 * batch.volume // capacity}%"  # rounded down: 100% means full
                y = max(capacity, batch.volume) + 0.05 * top
                write(axes, self.place(batch.start) + p / 2, y, fill, size)
        for piece in self.pieces:
            height = 72 * _REACTOR_INCHES * piece.volume / top
            self._name(axes, piece, piece.below + piece.volume / 2, [literal(piece.job.id)], height)

    def jobs(self, axes: Axes, row_points: float) -> None:
        row = {job.id: number for number, job in enumerate(self.rows)}
        released = [self.place(job.release) for job in self.rows]
        served = [self.place(self.last_start.get(job.id, job.release)) for job in self.rows]
        axes.hlines(list(row.values()), released, served, color=_GREY, lw=0.7, zorder=1)
        axes.plot(released, list(row.values()), zorder=4, **_RELEASE)
        self._portions(
            axes, [(self.place(x.start), row[x.job.id] - 0.42, self.p, 0.84) for x in self.pieces]
        )
        size = min(8, 0.85 * row_points)
        axes.set_yticks(list(row.values()), map(self._row_name, self.rows), fontsize=size)
        axes.tick_params(axis="y", length=0)
        axes.set(ylim=(len(row) - 0.3, -0.7), ylabel="Job" + " (family)" * self.colours_repeat)
        if row_points >= 10:
            for x in self.pieces:
                texts = [f"{x.volume} of {x.job.volume}"] * x.split + [str(x.volume)]
                self._name(axes, x, row[x.job.id], texts, row_points)
            return
        # Thin rows are hard to follow from the axis, so each is named again at its release.
        for job, left in zip(self.rows, released, strict=True):
            name = literal(job.id, 20) + "  "
            if 72 * self.inches * left / self.timeline.length > size * ems(name) + 20:
                axes.text(left, row[job.id], name, size=size, ha="right", va="center_baseline")

    def backlog(self, axes: Axes) -> None:
        """The volume of jobs released and not complete. The area under it is the objective."""
        change: Counter[int] = Counter()
        for job in self.instance.jobs:
            change[job.release] += job.volume
            if job.id in self.last_start:
                change[self.last_start[job.id] + self.p] -= job.volume
        times = sorted(change)
        volumes = [float(total) for total in accumulate(change[time] for time in times)]
        places, many = [self.place(time) for time in times], len(times) > MOST_VECTORS
        axes.fill_between(places, volumes, step="post", color=_GREY, lw=0, rasterized=many)
        axes.set(ylim=(0, None), ylabel="Volume released\nand not complete")

    def key(self) -> list[Artist]:
        key: list[Artist] = []
        if self.colours_repeat:
            key.append(Patch(color="none", label=f"{len(self.colours):,} families; colours repeat"))
        else:
            for name, colour in self.colours.items():
                key.append(Patch(color=colour, label=f"family {literal(name, 24)}"))
        if self.detailed and any(piece.split for piece in self.pieces):
            key.append(Patch(facecolor=_GREY, edgecolor="white", hatch=_HATCH, label="split job"))
        if self.rows:
            key.append(Line2D([], [], label="release", **_RELEASE))
            key.append(Line2D([], [], color=_GREY, lw=0.7, label="waiting"))
        if self.timeline.idle:
            key.append(Patch(color=_IDLE, label="reactor idle"))
        return key

    def _row_name(self, job: Job) -> str:
        return literal(job.id, 20) + f" ({literal(job.family, 14)})" * self.colours_repeat

    def _portions(self, axes: Axes, rectangles: Sequence[Box]) -> None:
        for split in (False, True):
            chosen = [k for k, piece in enumerate(self.pieces) if piece.split == split]
            boxes(
                axes,
                [rectangles[k] for k in chosen],
                facecolor=[self.colours[self.pieces[k].job.family] for k in chosen],
                edgecolor="white",
                lw=0.6 if self.detailed else 0,
                hatch=_HATCH if split and self.detailed else None,
                zorder=1.5,
            )

    def _name(self, axes: Axes, piece: _Piece, y: float, texts: list[str], height: float) -> None:
        """Write on `piece` the first of `texts` that fits, if any does."""
        for text in texts:
            if size := fitting_size(text, self.batch_points, height):
                colour = self.colours[piece.job.family]
                write(axes, self.place(piece.start) + self.p / 2, y, text, size, on=colour)
                return


def _pieces(instance: Instance, schedule: Schedule) -> Iterator[_Piece]:
    jobs = {job.id: job for job in instance.jobs}
    parts = Counter(portion.job for batch in schedule.batches for portion in batch.portions)
    for batch in sorted(schedule.batches, key=lambda batch: batch.start):
        below = 0
        for portion in batch.portions:
            if job := jobs.get(portion.job):
                yield _Piece(job, batch.start, below, portion.volume, parts[job.id] > 1)
            below += portion.volume

"""A schedule as a picture: each reactor's batches above, each job's wait and portions below."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from compare.presentation.charts.shapes import MOST_VECTORS, Box, boxes, ems, fitting_size, write
from compare.presentation.charts.style import COLOURS, INK, Chart, drawing, legend, literal
from compare.presentation.charts.timeline import Span, Timeline, gaps
from compare.presentation.formatting import grouped
from instances import Feature, Instance, Job, Schedule
from instances.checker import completions
from instances.fields import require, whole
from instances.schedule import MAX_START

_MOST_ROWS = 120  # with more jobs, their total weight is drawn in place of a row each
_MOST_ORDERS = 250  # a planner would rather have a taller chart than lose sight of an order
_MOST_LANES = 20  # of the reactors that run nothing, no more get a lane
_IDLE, _GREY, _RED = "#e4e6e9", "#6b7178", "#e0004d"
_HATCH = "/////"
_RELEASE: dict[str, Any] = {"ls": "", "marker": ">", "ms": 4.5, "mew": 0, "color": INK}
_DUE: dict[str, Any] = {"ls": "", "marker": "d", "ms": 4.5, "mew": 0.7, "mec": INK, "mfc": "white"}


class _Piece(NamedTuple):
    """A portion in its place."""

    job: Job
    reactor: int
    start: int
    length: int  # of its batch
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
    count, least = len(instance.jobs), 9.5 if instance.units else 7.5
    width = min(max(least, 1 + 0.19 * timeline.length / timeline.usual), 13)
    lower_inches = min(0.2 * count + 0.2, 4 + 0.06 * count) if _has_rows(instance) else 2.4
    used = {batch.reactor for batch in schedule.batches}
    lanes = sorted(used.union(range(1, min(instance.reactors, _MOST_LANES) + 1)))
    upper_inches = min(1.2 + 0.5 * len(lanes), 9)
    with drawing(width, upper_inches + lower_inches + 0.9) as chart:
        upper, lower = chart.subplots(2, sharex=True, height_ratios=[upper_inches, lower_inches])
        picture = _Picture(instance, schedule, timeline, width, lanes)
        picture.idle_time(upper, picture.idle)
        picture.idle_time(lower, [timeline.idle])
        picture.batches(upper, lane_points=72 * upper_inches / len(lanes))
        if picture.rows:
            picture.jobs(lower, row_points=72 * lower_inches / count)
            picture.due_dates(lower, row_points=72 * lower_inches / count)
            if instance.units:
                picture.slack(lower)
        else:
            picture.backlog(lower)
        timeline.label(lower, picture.inches)
        if timeline.is_dated:  # a planner reads times off the chart, far from its foot
            upper.tick_params(labelbottom=True)
            for axes in (upper, lower):
                axes.grid(True, axis="x", color="#d0d4d9")
        name = instance.name if title is None else title
        upper.set_title(literal(name, int(11 * picture.inches)))
        chart.align_ylabels()
        legend(chart, picture.key())
    return chart


def _has_rows(instance: Instance) -> bool:
    return len(instance.jobs) <= (_MOST_ORDERS if instance.units else _MOST_ROWS)


class _Picture:
    """The parts of the chart, and the measures that they share."""

    def __init__(
        self,
        instance: Instance,
        schedule: Schedule,
        timeline: Timeline,
        width: float,
        lanes: list[int],
    ) -> None:
        self.instance, self.schedule, self.timeline = instance, schedule, timeline
        self.place, self.lanes = timeline.place, lanes
        self.pieces = list(_pieces(instance, schedule, timeline.spans))
        self.completions = completions(instance, schedule)
        finish = max((end for _, end in timeline.spans), default=timeline.origin)
        busy = {reactor: [(finish, finish)] for reactor in lanes}
        for batch, span in zip(schedule.batches, timeline.spans, strict=True):
            busy[batch.reactor].append(span)
        self.idle = [gaps(spans, timeline.origin) for spans in busy.values()]
        self.last_start = {piece.job.id: piece.start for piece in self.pieces}
        # This order puts 2 before 10.
        families = sorted(instance.families, key=lambda name: (len(name) * name.isdigit(), name))
        self.colours = {name: COLOURS[k % len(COLOURS)] for k, name in enumerate(families)}
        self.colours_repeat = len(families) > len(COLOURS)
        self.rows = sorted(instance.jobs, key=lambda job: job.release) * _has_rows(instance)
        self.terms, self.figure = instance.terms, partial(instance.terms.figure, "volume")
        margin = max(
            map(ems, [grouped(self.figure(instance.capacity)), *map(self._row_name, self.rows)])
        )
        self.inches = width - 0.6 - 8 * margin / 72
        self.detailed = self._points(timeline.usual) >= 3  # wide enough for outlines and hatching
        self.dues = {job.id: job.due for job in self.rows if job.due is not None}
        self.late = [job for job, due in self.dues.items() if self.completions.get(job, due) > due]

    def idle_time(self, axes: Axes, lanes: list[list[Span]]) -> None:
        bands = [
            (self.place(a), k / len(lanes), self.place(b) - self.place(a), 1 / len(lanes))
            for k, spans in enumerate(reversed(lanes))
            for a, b in spans
        ]
        boxes(axes, bands, color=_IDLE, lw=0, zorder=0.5, transform=axes.get_xaxis_transform())
        axes.grid(False)

    def batches(self, axes: Axes, lane_points: float) -> None:
        """A batch is as wide as its longest job, and a portion as wide as its own."""
        capacity, batches = self.instance.capacity, self.schedule.batches
        several, time_of = len(self.lanes) > 1, self.instance.time_of
        headroom = 1 + min(11 / lane_points, 0.3) if several else 1.13
        top = headroom * max([capacity, *(batch.volume for batch in batches)])
        floor = {reactor: k * top for k, reactor in enumerate(reversed(self.lanes))}
        if several:
            named = self.lanes[:: 1 + int(9 / lane_points)]
            axes.set_yticks([floor[lane] + capacity / 2 for lane in named], map(str, named))
            axes.tick_params(axis="y", length=0)
        else:
            ticks = sorted({0, capacity // 2, capacity})
            axes.set_yticks(
                [float(tick) for tick in ticks], [grouped(self.figure(tick)) for tick in ticks]
            )
        label = "Reactor" if several else literal(self.terms.heading("Batch fill", "volume"))
        axes.set(ylim=(0, top * len(floor)), ylabel=label)
        portions = [
            (self.place(x.start), floor[x.reactor] + x.below, time_of(x.job), x.volume)
            for x in self.pieces
        ]
        self._portions(axes, self.pieces, portions)
        if not self.detailed:
            for level in floor.values():
                axes.axhline(level + capacity, color=INK, lw=0.6)
            return
        vessels = [
            (self.place(start), floor[batch.reactor], end - start, capacity)
            for batch, (start, end) in zip(batches, self.timeline.spans, strict=True)
        ]
        boxes(axes, vessels, facecolor="none", edgecolor=INK, lw=0.6, zorder=2)
        room = min(9, lane_points * (1 - 1 / headroom))  # above a batch
        lift = room / lane_points / 2 if several else 0.05
        for batch, (left, level, length, _) in zip(batches, vessels, strict=True):
            if size := fitting_size("100%", self._points(length), room):
                fill = f"{100 * batch.volume // capacity}%"  # rounded down: 100% means full
                y = level + max(capacity, batch.volume) + lift * top
                write(axes, left + length / 2, y, fill, size)
        for piece, box in zip(self.pieces, portions, strict=True):
            self._name(axes, piece, box, [literal(piece.job.id)], lane_points * piece.volume / top)

    def jobs(self, axes: Axes, row_points: float) -> None:
        row = {job.id: number for number, job in enumerate(self.rows)}
        released = [self.place(job.release) for job in self.rows]
        served = [self.place(self.last_start.get(job.id, job.release)) for job in self.rows]
        axes.hlines(list(row.values()), released, served, color=_GREY, lw=0.7, zorder=1)
        axes.plot(released, list(row.values()), zorder=4, **_RELEASE)
        pieces = _joined(self.pieces)
        portions = [(self.place(x.start), row[x.job.id] - 0.42, x.length, 0.84) for x in pieces]
        self._portions(axes, pieces, portions)
        size = min(8, 0.85 * row_points)
        axes.set_yticks(list(row.values()), map(self._row_name, self.rows), fontsize=size)
        axes.tick_params(axis="y", length=0)
        axes.set(ylim=(len(row) - 0.3, -0.7), ylabel="Job" + " (family)" * self.colours_repeat)
        if row_points >= 10:
            for x, box in zip(pieces, portions, strict=True):
                part, volume = self.figure(x.volume), self.terms.volume
                texts = [f"{part} of {volume(x.job.volume)}"] * x.split + [volume(x.volume), part]
                texts = list(map(literal, texts))
                above = (*box[:3], 0.66) if self.dues else box  # the line of a late job
                self._name(axes, x, above, texts, row_points)
            return
        # Thin rows are hard to follow from the axis, so each is named again at its release.
        for job in self.rows:
            first = min(job.release, self.dues.get(job.id, job.release))
            left = self.place(max(first, self.timeline.origin))
            name = literal(job.id, 20) + "  "
            if 72 * self.inches * left / self.timeline.length > size * ems(name) + 20:
                axes.text(left, row[job.id], name, size=size, ha="right", va="center_baseline")

    def due_dates(self, axes: Axes, row_points: float) -> None:
        """A line under a late job runs from its due date to its completion, where its length is."""
        if not self.dues:
            return
        row, timeline = {job.id: number for number, job in enumerate(self.rows)}, self.timeline
        places = {job: self.place(max(due, timeline.origin)) for job, due in self.dues.items()}
        shown = [job for job, due in self.dues.items() if timeline.origin <= due <= timeline.last]
        look: dict[str, Any] = _DUE | {"ms": min(4.5, 0.7 * row_points), "zorder": 5}
        axes.plot([places[job] for job in shown], [row[job] + 0.3 for job in shown], **look)
        done = [self.place(self.completions[job]) for job in self.late]
        levels, lefts = [row[job] + 0.3 for job in self.late], [places[job] for job in self.late]
        axes.hlines(levels, lefts, done, color="white", lw=0.24 * row_points, zorder=3)
        axes.hlines(levels, lefts, done, color=_RED, lw=0.14 * row_points, zorder=3)
        for job, right in zip(self.late, done, strict=True):
            delay = literal(grouped(self.terms.duration(self.completions[job] - self.dues[job])))
            size = min(7.5, row_points)
            axes.text(right, row[job], f" +{delay}", size=size, color=_RED, va="center_baseline")

    def slack(self, axes: Axes) -> None:
        """A late order's row is tinted, and an early one is tied to its due date by dots."""
        labels = axes.get_yticklabels()
        for row, job in enumerate(self.rows):
            done, due = self.completions.get(job.id), job.due
            if job.id in self.late:
                axes.axhspan(row - 0.5, row + 0.5, color=_RED, alpha=0.12, lw=0, zorder=0.6)
                labels[row].set(color=_RED, weight="bold")
            elif done is not None and due is not None:
                right = self.place(min(due, self.timeline.last))
                axes.hlines(row + 0.3, self.place(done), right, color=_GREY, lw=0.6, ls=":")

    def backlog(self, axes: Axes) -> None:
        """The weight of the jobs that are running up a cost. The area under it is the objective."""
        instance, origin = self.instance, self.timeline.origin
        change = Counter({origin: 0})
        for job in instance.jobs:
            due, done = instance.due_of(job), self.completions.get(job.id)
            if due is not None and due < (self.timeline.last + 1 if done is None else done):
                change[max(due, origin)] += instance.weight_of(job)
                if done is not None:
                    change[done] -= instance.weight_of(job)
        times, step = sorted(change), self.terms.step("weight")
        weights = [float(total * step) for total in accumulate(change[time] for time in times)]
        places, many = [self.place(time) for time in times], len(times) > MOST_VECTORS
        is_late = Feature.DUE_DATES in instance.features
        colour, state = (_RED, "overdue") if is_late else (_GREY, "released")
        what = "Weight" if Feature.WEIGHTS in instance.features else "Volume"
        what = literal(self.terms.heading(what, "weight"))
        axes.fill_between(places, weights, step="post", color=colour, lw=0, rasterized=many)
        axes.set(ylim=(0, None if any(weights) else 1), ylabel=f"{what} {state}\nand not complete")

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
        if self.dues:
            key.append(Line2D([], [], label="due", **_DUE))
        if self.late:
            key.append(Line2D([], [], color=_RED, lw=2, label="late"))
        if any(self.idle):
            key.append(Patch(color=_IDLE, label="reactor idle"))
        return key

    def _points(self, length: float) -> float:
        return 72 * self.inches * length / self.timeline.length

    def _row_name(self, job: Job) -> str:
        return literal(job.id, 20) + f" ({literal(job.family, 14)})" * self.colours_repeat

    def _portions(self, axes: Axes, pieces: list[_Piece], rectangles: Sequence[Box]) -> None:
        for split in (False, True):
            chosen = [k for k, piece in enumerate(pieces) if piece.split == split]
            boxes(
                axes,
                [rectangles[k] for k in chosen],
                facecolor=[self.colours[pieces[k].job.family] for k in chosen],
                edgecolor="white",
                lw=0.6 if self.detailed else 0,
                hatch=_HATCH if split and self.detailed else None,
                zorder=1.5,
            )

    def _name(self, axes: Axes, piece: _Piece, box: Box, texts: list[str], height: float) -> None:
        """Write on `piece` the first of `texts` that fits, if any does."""
        left, bottom, length, depth = box
        for text in texts:
            if size := fitting_size(text, self._points(length), height):
                colour = self.colours[piece.job.family]
                write(axes, left + length / 2, bottom + depth / 2, text, size, on=colour)
                return


def _pieces(instance: Instance, schedule: Schedule, spans: list[Span]) -> Iterator[_Piece]:
    jobs = {job.id: job for job in instance.jobs}
    parts = Counter(portion.job for batch in schedule.batches for portion in batch.portions)
    timed = zip(schedule.batches, spans, strict=True)
    for batch, (start, end) in sorted(timed, key=lambda pair: pair[0].start):
        below = 0
        for portion in batch.portions:
            if job := jobs.get(portion.job):
                split = parts[job.id] > 1
                yield _Piece(job, batch.reactor, start, end - start, below, portion.volume, split)
            below += portion.volume


def _joined(pieces: list[_Piece]) -> list[_Piece]:
    """In a job's row, portions that run on several reactors at once are drawn as one."""
    joined: list[_Piece] = []
    last: dict[str, int] = {}  # the place of each job's latest
    for piece in pieces:
        place = last.get(piece.job.id, -1)
        earlier = joined[place] if place >= 0 else piece
        if earlier.reactor != piece.reactor and piece.start < earlier.start + earlier.length:
            length = piece.start + piece.length - earlier.start
            volume = earlier.volume + piece.volume
            joined[place] = earlier._replace(reactor=0, length=length, volume=volume)
        else:
            last[piece.job.id] = len(joined)
            joined.append(piece)
    return joined

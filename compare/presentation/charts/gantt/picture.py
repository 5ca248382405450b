"""What the two panels of a Gantt chart share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from compare.presentation.charts.gantt.timeline import Span, Timeline, gaps
from compare.presentation.charts.shapes import Box, boxes, ems, fitting_size, write
from compare.presentation.charts.style import COLOURS, literal
from compare.presentation.formatting import grouped
from instances import Instance, Job, Schedule
from instances.checker import completions

_MOST_ROWS = 120  # with more jobs, their total weight is drawn in place of a row each
_MOST_ORDERS = 250  # a planner would rather have a taller chart than lose sight of an order
IDLE, GREY, RED = "#e4e6e9", "#6b7178", "#e0004d"
HATCH = "/////"


class Piece(NamedTuple):
    """A portion in its place."""

    job: Job
    reactor: int
    start: int
    length: int  # of its batch
    below: int  # the volume under it in its batch
    volume: int
    split: bool


def has_rows(instance: Instance) -> bool:
    return len(instance.jobs) <= (_MOST_ORDERS if instance.units else _MOST_ROWS)


class Picture:
    """The measures of a chart, and the marks that both of its panels make."""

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
        self.rows = sorted(instance.jobs, key=lambda job: job.release) * has_rows(instance)
        self.terms, self.figure = instance.terms, partial(instance.terms.figure, "volume")
        margin = max(
            map(ems, [grouped(self.figure(instance.capacity)), *map(self.row_name, self.rows)])
        )
        self.inches = width - 0.6 - 8 * margin / 72
        self.detailed = self.points(timeline.usual) >= 3  # wide enough for outlines and hatching
        self.dues = {job.id: job.due for job in self.rows if job.due is not None}
        self.late = [job for job, due in self.dues.items() if self.completions.get(job, due) > due]

    def idle_time(self, axes: Axes, lanes: list[list[Span]]) -> None:
        bands = [
            (self.place(a), k / len(lanes), self.place(b) - self.place(a), 1 / len(lanes))
            for k, spans in enumerate(reversed(lanes))
            for a, b in spans
        ]
        boxes(axes, bands, color=IDLE, lw=0, zorder=0.5, transform=axes.get_xaxis_transform())
        axes.grid(False)

    def points(self, length: float) -> float:
        return 72 * self.inches * length / self.timeline.length

    def row_name(self, job: Job) -> str:
        return literal(job.id, 20) + f" ({literal(job.family, 14)})" * self.colours_repeat

    def portions(self, axes: Axes, pieces: list[Piece], rectangles: Sequence[Box]) -> None:
        for split in (False, True):
            chosen = [k for k, piece in enumerate(pieces) if piece.split == split]
            boxes(
                axes,
                [rectangles[k] for k in chosen],
                facecolor=[self.colours[pieces[k].job.family] for k in chosen],
                edgecolor="white",
                lw=0.6 if self.detailed else 0,
                hatch=HATCH if split and self.detailed else None,
                zorder=1.5,
            )

    def name(self, axes: Axes, piece: Piece, box: Box, texts: list[str], height: float) -> None:
        """Write on `piece` the first of `texts` that fits, if any does."""
        left, bottom, length, depth = box
        for text in texts:
            if size := fitting_size(text, self.points(length), height):
                colour = self.colours[piece.job.family]
                write(axes, left + length / 2, bottom + depth / 2, text, size, on=colour)
                return


def _pieces(instance: Instance, schedule: Schedule, spans: list[Span]) -> Iterator[Piece]:
    jobs = {job.id: job for job in instance.jobs}
    parts = Counter(portion.job for batch in schedule.batches for portion in batch.portions)
    timed = zip(schedule.batches, spans, strict=True)
    for batch, (start, end) in sorted(timed, key=lambda pair: pair[0].start):
        below = 0
        for portion in batch.portions:
            if job := jobs.get(portion.job):
                split = parts[job.id] > 1
                yield Piece(job, batch.reactor, start, end - start, below, portion.volume, split)
            below += portion.volume

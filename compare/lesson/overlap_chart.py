"""A schedule whose batches overlap. A Gantt chart would draw one over another."""

from itertools import pairwise

from matplotlib.patches import Patch

from compare.lesson.wording import contents
from compare.presentation.charts.gantt.chart import gantt
from compare.presentation.charts.style import Chart, drawing, legend, literal
from instances import Instance, Schedule

_BATCH, _CLASH = "#e4e6e9", "#e58b78"


def schedule_chart(
    instance: Instance, schedule: Schedule, title: str, until: int | None = None
) -> Chart:
    """A Gantt chart, unless batches overlap in the thesis's one reactor."""
    if not instance.features and overlaps(instance, schedule):
        return overlap_chart(instance, schedule, title)
    return gantt(instance, schedule, title, until=until)


def overlaps(instance: Instance, schedule: Schedule) -> list[tuple[int, int]]:
    """The stretches of time in which more than one batch runs."""
    starts, p = sorted(batch.start for batch in schedule.batches), instance.processing_time
    return [(later, start + p) for start, later in pairwise(starts) if later < start + p]


def overlap_chart(instance: Instance, schedule: Schedule, title: str) -> Chart:
    """A row for each batch."""
    batches, p = schedule.batches, instance.processing_time
    first = min(batch.start for batch in batches)
    origin = first if first > 100 * p else 0
    clashes = overlaps(instance, schedule)
    with drawing(7.5, 1 + 0.4 * len(batches)) as chart:
        axes = chart.subplots()
        names = [
            f"Batch {k}: {literal(contents(instance, batch), 32)}"
            for k, batch in enumerate(batches, start=1)
        ]
        lefts = [batch.start - origin for batch in batches]
        axes.barh(names, p, 0.7, lefts, color=_BATCH, ec="k", lw=0.5)
        for row, batch in enumerate(batches):
            shared = [(max(a, batch.start), min(b, batch.start + p)) for a, b in clashes]
            spans = [(a - origin, b - a) for a, b in shared if a < b]
            axes.broken_barh(spans, (row - 0.35, 0.7), color=_CLASH, ec="k", lw=0.5)
        axes.locator_params("x", integer=True, steps=[1, 2, 5, 10])
        axes.use_sticky_edges = False
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.set(title=literal(title, 60), xlabel=f"Time since {origin}" if origin else "Time")
        legend(chart, [Patch(color=_CLASH, label="another batch is in the reactor too")])
    return chart

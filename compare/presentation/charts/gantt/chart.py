"""A schedule as a picture: each reactor's batches above, each job's wait and portions below."""

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from compare.presentation.charts.gantt import rows
from compare.presentation.charts.gantt.lanes import batches
from compare.presentation.charts.gantt.picture import GREY, HATCH, IDLE, RED, Picture, has_rows
from compare.presentation.charts.gantt.timeline import Timeline
from compare.presentation.charts.style import Chart, drawing, legend, literal
from instances import Instance, Schedule
from instances.fields import require, whole
from instances.schedule import MAX_START

_MOST_LANES = 20  # of the reactors that run nothing, no more get a lane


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
    lower_inches = min(0.2 * count + 0.2, 4 + 0.06 * count) if has_rows(instance) else 2.4
    used = {batch.reactor for batch in schedule.batches}
    lanes = sorted(used.union(range(1, min(instance.reactors, _MOST_LANES) + 1)))
    upper_inches = min(1.2 + 0.5 * len(lanes), 9)
    with drawing(width, upper_inches + lower_inches + 0.9) as chart:
        upper, lower = chart.subplots(2, sharex=True, height_ratios=[upper_inches, lower_inches])
        picture = Picture(instance, schedule, timeline, width, lanes)
        picture.idle_time(upper, picture.idle)
        picture.idle_time(lower, [timeline.idle])
        batches(picture, upper, lane_points=72 * upper_inches / len(lanes))
        if picture.rows:
            rows.jobs(picture, lower, row_points=72 * lower_inches / count)
            rows.due_dates(picture, lower, row_points=72 * lower_inches / count)
            if instance.units:
                rows.slack(picture, lower)
        else:
            rows.backlog(picture, lower)
        timeline.label(lower, picture.inches)
        if timeline.is_dated:  # a planner reads times off the chart, far from its foot
            upper.tick_params(labelbottom=True)
            for axes in (upper, lower):
                axes.grid(True, axis="x", color="#d0d4d9")
        name = instance.name if title is None else title
        upper.set_title(literal(name, int(11 * picture.inches)))
        chart.align_ylabels()
        legend(chart, _key(picture))
    return chart


def _key(picture: Picture) -> list[Artist]:
    key: list[Artist] = []
    if picture.colours_repeat:
        key.append(Patch(color="none", label=f"{len(picture.colours):,} families; colours repeat"))
    else:
        for name, colour in picture.colours.items():
            key.append(Patch(color=colour, label=f"family {literal(name, 24)}"))
    if picture.detailed and any(piece.split for piece in picture.pieces):
        key.append(Patch(facecolor=GREY, edgecolor="white", hatch=HATCH, label="split job"))
    if picture.rows:
        key.append(Line2D([], [], label="release", **rows.RELEASE))
        key.append(Line2D([], [], color=GREY, lw=0.7, label="waiting"))
    if picture.dues:
        key.append(Line2D([], [], label="due", **rows.DUE))
    if picture.late:
        key.append(Line2D([], [], color=RED, lw=2, label="late"))
    if any(picture.idle):
        key.append(Patch(color=IDLE, label="reactor idle"))
    return key

"""The upper panel of a Gantt chart: a lane of batches for each reactor."""

from matplotlib.axes import Axes

from compare.presentation.charts.gantt.picture import Picture
from compare.presentation.charts.shapes import boxes, fitting_size, write
from compare.presentation.charts.style import INK, literal
from compare.presentation.formatting import grouped


def batches(picture: Picture, axes: Axes, lane_points: float) -> None:
    """A batch is as wide as its longest job, and a portion as wide as its own."""
    capacity, batches = picture.instance.capacity, picture.schedule.batches
    several, time_of = len(picture.lanes) > 1, picture.instance.time_of
    headroom = 1 + min(11 / lane_points, 0.3) if several else 1.13
    top = headroom * max([capacity, *(batch.volume for batch in batches)])
    floor = {reactor: k * top for k, reactor in enumerate(reversed(picture.lanes))}
    if several:
        named = picture.lanes[:: 1 + int(9 / lane_points)]
        axes.set_yticks([floor[lane] + capacity / 2 for lane in named], map(str, named))
        axes.tick_params(axis="y", length=0)
    else:
        ticks = sorted({0, capacity // 2, capacity})
        axes.set_yticks(
            [float(tick) for tick in ticks], [grouped(picture.figure(tick)) for tick in ticks]
        )
    label = "Reactor" if several else literal(picture.terms.heading("Batch fill", "volume"))
    axes.set(ylim=(0, top * len(floor)), ylabel=label)
    portions = [
        (picture.place(x.start), floor[x.reactor] + x.below, time_of(x.job), x.volume)
        for x in picture.pieces
    ]
    picture.portions(axes, picture.pieces, portions)
    if not picture.detailed:
        for level in floor.values():
            axes.axhline(level + capacity, color=INK, lw=0.6)
        return
    vessels = [
        (picture.place(start), floor[batch.reactor], end - start, capacity)
        for batch, (start, end) in zip(batches, picture.timeline.spans, strict=True)
    ]
    boxes(axes, vessels, facecolor="none", edgecolor=INK, lw=0.6, zorder=2)
    room = min(9, lane_points * (1 - 1 / headroom))  # above a batch
    lift = room / lane_points / 2 if several else 0.05
    for batch, (left, level, length, _) in zip(batches, vessels, strict=True):
        if size := fitting_size("100%", picture.points(length), room):
            fill = f"{100 * batch.volume // capacity}%"  # rounded down: 100% means full
            y = level + max(capacity, batch.volume) + lift * top
            write(axes, left + length / 2, y, fill, size)
    for piece, box in zip(picture.pieces, portions, strict=True):
        picture.name(axes, piece, box, [literal(piece.job.id)], lane_points * piece.volume / top)

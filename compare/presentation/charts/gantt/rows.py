"""The lower panel of a Gantt chart: a row for each job or, if they are too many, their backlog."""

from collections import Counter
from itertools import accumulate
from typing import Any

from matplotlib.axes import Axes

from compare.presentation.charts.gantt.picture import (
    GREY,
    RED,
    Picture,
    Piece,
)
from compare.presentation.charts.shapes import MOST_VECTORS, ems
from compare.presentation.charts.style import INK, literal
from compare.presentation.formatting import grouped
from instances import Feature

RELEASE: dict[str, Any] = {"ls": "", "marker": ">", "ms": 4.5, "mew": 0, "color": INK}
DUE: dict[str, Any] = {"ls": "", "marker": "d", "ms": 4.5, "mew": 0.7, "mec": INK, "mfc": "white"}


def jobs(picture: Picture, axes: Axes, row_points: float) -> None:
    row = {job.id: number for number, job in enumerate(picture.rows)}
    released = [picture.place(job.release) for job in picture.rows]
    served = [picture.place(picture.last_start.get(job.id, job.release)) for job in picture.rows]
    axes.hlines(list(row.values()), released, served, color=GREY, lw=0.7, zorder=1)
    axes.plot(released, list(row.values()), zorder=4, **RELEASE)
    pieces = _joined(picture.pieces)
    portions = [(picture.place(x.start), row[x.job.id] - 0.42, x.length, 0.84) for x in pieces]
    picture.portions(axes, pieces, portions)
    size = min(8, 0.85 * row_points)
    axes.set_yticks(list(row.values()), map(picture.row_name, picture.rows), fontsize=size)
    axes.tick_params(axis="y", length=0)
    axes.set(ylim=(len(row) - 0.3, -0.7), ylabel="Job" + " (family)" * picture.colours_repeat)
    if row_points >= 10:
        for x, box in zip(pieces, portions, strict=True):
            part, volume = picture.figure(x.volume), picture.terms.volume
            share = [f"{part} of {volume(x.job.volume)}"] * (x.volume < x.job.volume)
            texts = [*share, volume(x.volume), part]
            texts = list(map(literal, texts))
            above = (*box[:3], 0.66) if picture.dues else box  # the line of a late job
            picture.name(axes, x, above, texts, row_points)
        return
    # Thin rows are hard to follow from the axis, so each is named again at its release.
    for job in picture.rows:
        first = min(job.release, picture.dues.get(job.id, job.release))
        left = picture.place(max(first, picture.timeline.origin))
        name = literal(job.id, 20) + "  "
        if 72 * picture.inches * left / picture.timeline.length > size * ems(name) + 20:
            axes.text(left, row[job.id], name, size=size, ha="right", va="center_baseline")


def due_dates(picture: Picture, axes: Axes, row_points: float) -> None:
    """A line under a late job runs from its due date to its completion, where its length is."""
    if not picture.dues:
        return
    row, timeline = {job.id: number for number, job in enumerate(picture.rows)}, picture.timeline
    places = {job: picture.place(max(due, timeline.origin)) for job, due in picture.dues.items()}
    shown = [job for job, due in picture.dues.items() if timeline.origin <= due <= timeline.last]
    look: dict[str, Any] = DUE | {"ms": min(4.5, 0.7 * row_points), "zorder": 5}
    axes.plot([places[job] for job in shown], [row[job] + 0.3 for job in shown], **look)
    done = [picture.place(picture.completions[job]) for job in picture.late]
    levels, lefts = [row[job] + 0.3 for job in picture.late], [places[job] for job in picture.late]
    axes.hlines(levels, lefts, done, color="white", lw=0.24 * row_points, zorder=3)
    axes.hlines(levels, lefts, done, color=RED, lw=0.14 * row_points, zorder=3)
    for job, right in zip(picture.late, done, strict=True):
        delay = literal(
            grouped(picture.terms.duration(picture.completions[job] - picture.dues[job]))
        )
        size = min(7.5, row_points)
        axes.text(right, row[job], f" +{delay}", size=size, color=RED, va="center_baseline")


def slack(picture: Picture, axes: Axes) -> None:
    """A late order's row is tinted, and an early one is tied to its due date by dots."""
    labels = axes.get_yticklabels()
    for row, job in enumerate(picture.rows):
        done, due = picture.completions.get(job.id), job.due
        if job.id in picture.late:
            axes.axhspan(row - 0.5, row + 0.5, color=RED, alpha=0.12, lw=0, zorder=0.6)
            labels[row].set(color=RED, weight="bold")
        elif done is not None and due is not None:
            right = picture.place(min(due, picture.timeline.last))
            axes.hlines(row + 0.3, picture.place(done), right, color=GREY, lw=0.6, ls=":")


def backlog(picture: Picture, axes: Axes) -> None:
    """The weight of the jobs that are running up a cost. The area under it is the objective."""
    instance, origin = picture.instance, picture.timeline.origin
    change = Counter({origin: 0})
    for job in instance.jobs:
        due, done = instance.due_of(job), picture.completions.get(job.id)
        if due is not None and due < (picture.timeline.last + 1 if done is None else done):
            change[max(due, origin)] += instance.weight_of(job)
            if done is not None:
                change[done] -= instance.weight_of(job)
    times, step = sorted(change), picture.terms.step("weight")
    weights = [float(total * step) for total in accumulate(change[time] for time in times)]
    places, many = [picture.place(time) for time in times], len(times) > MOST_VECTORS
    is_late = Feature.DUE_DATES in instance.features
    colour, state = (RED, "overdue") if is_late else (GREY, "released")
    what = "Weight" if Feature.WEIGHTS in instance.features else "Volume"
    what = literal(picture.terms.heading(what, "weight"))
    axes.fill_between(places, weights, step="post", color=colour, lw=0, rasterized=many)
    axes.set(ylim=(0, None if any(weights) else 1), ylabel=f"{what} {state}\nand not complete")


def _joined(pieces: list[Piece]) -> list[Piece]:
    """In a job's row, portions that run on several reactors at once are drawn as one."""
    joined: list[Piece] = []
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

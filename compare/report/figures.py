"""The report's figures, each with a caption that lets it stand alone."""

from collections.abc import Iterator, Sequence
from math import inf
from statistics import fmean
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from compare.presentation.charts.progress import progress
from compare.presentation.charts.style import (
    Chart,
    Plate,
    drawing,
    legend,
    line_style,
    literal,
    log_scale,
    time_axis_start,
)
from compare.presentation.formatting import listing
from compare.report.pairs import scatter_plots
from compare.report.statistics.formulas import (
    counts_within,
    mean_curve,
    performance_ratios,
)
from compare.report.statistics.per_campaign import Analysis, chosen
from compare.report.statistics.per_run import grouped
from compare.solvers.entry import VIRTUAL_BEST
from instances.display import counted

_EXAMPLES = 4
_MOST_SOLID_LINES = 6
_DASHES = ("-", (0, (3, 1)), (0, (1, 1)))
_VIRTUAL_STYLE = {"color": "#d5d8dc", "lw": 4.5, "zorder": 1.8}  # a band under the best solver

Curve = tuple[list[float], list[float]]


def plates(analysis: Analysis, instances: Sequence[str] = ()) -> dict[str, Plate]:
    """The figures that the campaign gives grounds for, by the name of their files."""
    found: dict[str, Plate] = {}
    compared = [each for scores in analysis.common.values() for each in scores]
    if any(each.solved for each in compared):
        found |= {"profile": profile(analysis), "cactus": cactus(analysis)}
    found |= scatter_plots(analysis)
    for kind in ("incumbents", "bounds"):
        if any(len(getattr(each, kind).seconds) > 1 for each in compared):
            found[kind] = over_time(analysis, kind)
    return found | {f"progress-{n}": p for n, p in enumerate(_examples(analysis, instances), 1)}


def profile(analysis: Analysis) -> Plate:
    times, cases = _solving_times(analysis), analysis.overall[0].cases
    ratios = dict(zip(times, performance_ratios(list(times.values())), strict=True))
    end = 1.5 * max(2, *(ratio for row in ratios.values() for ratio in row if ratio < inf))
    with drawing() as chart:
        axes = chart.subplots()
        axes.set(xlim=(1, end), ylim=(-0.02 * cases, 1.03 * cases))
        axes.set(xlabel="Time, as a multiple of the fastest solver's", ylabel="Runs solved")
        axes.set_yticks([cases * fifth / 5 for fifth in range(6)])
        axes.yaxis.set_major_formatter(PercentFormatter(cases, decimals=0))
        _draw(chart, axes, analysis, {name: _rising(row, 1, end) for name, row in ratios.items()})
    return Plate(
        chart,
        f"Performance profile (Dolan and Moré) over {counted(cases, 'run')} a solver. At 1, the "
        "share on which a solver is fastest; at the right, the share that it solves. "
        "Times under 1 ms count as 1 ms." + _absent(analysis, times),
    )


def cactus(analysis: Analysis) -> Plate:
    times, cases = _solving_times(analysis), analysis.overall[0].cases
    absent = _absent(analysis, times)
    if len(times) > 1:
        times[VIRTUAL_BEST] = [min(case) for case in zip(*times.values(), strict=True)]
    start = time_axis_start(each for row in times.values() for each in row if each < inf)
    end = max(2 * start, *(each.limit for each in next(iter(analysis.common.values()))))
    with drawing() as chart:
        axes = chart.subplots()
        axes.set(xlim=(start, end), ylim=(-0.02 * cases, 1.03 * cases))
        axes.set(xlabel="Time (s)", ylabel=f"Runs solved, of {cases:,}")
        axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
        axes.yaxis.set_major_formatter("{x:,.0f}")
        _draw(chart, axes, analysis, {n: _rising(row, start, end) for n, row in times.items()})
    return Plate(
        chart,
        f"Cactus plot: how many runs are solved within a given time each, up to {end:,g} s."
        + absent,
    )


def over_time(analysis: Analysis, kind: str) -> Plate:
    """The mean distance of the `incumbents` or the `bounds` from the best known value."""
    curves = {name: [getattr(s, kind) for s in scores] for name, scores in analysis.common.items()}
    changes = [moment for row in curves.values() for steps in row for moment in steps.seconds[1:2]]
    start = time_axis_start(changes)
    end = max(2 * start, *(each.limit for each in next(iter(analysis.common.values()))))
    times = np.geomspace(start, end, 300)
    means = {
        name: (list(times), list(100 * mean_curve(row, times)))
        for name, row in curves.items()
        if any(len(steps.seconds) > 1 for steps in row)
    }
    noun = kind.removesuffix("s")
    with drawing() as chart:
        axes = chart.subplots()
        axes.set_yscale("symlog", linthresh=0.1, linscale=0.5)
        axes.set_yticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
        axes.set(xlim=(start, end), ylim=(-0.012, 130), xlabel="Time (s)")
        axes.set_ylabel(f"{noun.capitalize()}'s mean distance (%)")
        _draw(chart, axes, analysis, means)
    without = [name for name in curves if name not in means]
    return Plate(
        chart,
        f"The mean distance of the {noun} from the best known value. A run with no {noun} yet "
        "counts as 100%. The scale is linear below 0.1%."
        + (f" Left out, with no {noun}: {listing(without)}." if without else ""),
    )


def _examples(analysis: Analysis, names: Sequence[str]) -> Iterator[Plate]:
    """The instances named; or else an even sample by difficulty, so that none is a showpiece."""
    runs = grouped(analysis.scores, lambda each: each.run.instance)
    ranked = sorted(runs, key=lambda name: -fmean(each.seconds for each in runs[name]))
    places = {round(k * (len(ranked) - 1) / (_EXAMPLES - 1)) for k in range(_EXAMPLES)}
    for name in chosen(names, ranked, "instance") or [ranked[place] for place in sorted(places)]:
        comparison, seed = runs[name][0].comparison, min(each.run.seed for each in runs[name])
        shown = [each.run for each in runs[name] if each.run.seed == seed]
        chart = progress(shown, optimum=comparison.optimum, title=name, solvers=analysis.solvers)
        rank = f"{ranked.index(name) + 1:,} of {len(ranked):,} by difficulty"
        yield Plate(
            chart,
            f"Incumbents and bounds on {name} ({comparison.verdict}), seed {seed}: number {rank}.",
        )


def _solving_times(analysis: Analysis) -> dict[str, list[float]]:
    """For the solvers that solve anything. An unsolved run takes for ever."""
    return {
        name: [each.seconds if each.solved else inf for each in scores]
        for name, scores in analysis.common.items()
        if any(each.solved for each in scores)
    }


def _absent(analysis: Analysis, times: dict[str, list[float]]) -> str:
    names = [name for name in analysis.solvers if name not in times]
    return f" Left out, with no run solved: {listing(names)}." if names else ""


def _rising(values: Sequence[float], start: float, end: float) -> Curve:
    steps = dict([(start, 0), *counts_within(max(value, start) for value in values)])
    return [*steps, end], [*steps.values(), max(steps.values())]


def _draw(chart: Chart, axes: Axes, analysis: Analysis, curves: dict[str, Curve]) -> None:
    """Step curves over a logarithmic x axis, each solver in its own colour throughout."""
    log_scale(axes, "x")
    start, end = axes.get_xlim()
    dashes = _DASHES if len(analysis.solvers) > _MOST_SOLID_LINES else _DASHES[:1]
    handles = []
    for number, (name, (x, y)) in enumerate(curves.items()):
        real = name in analysis.solvers
        style: dict[str, Any] = _VIRTUAL_STYLE
        if real:
            index = analysis.solvers.index(name)
            style = line_style(index) | {"ls": dashes[index % len(dashes)]}
        axes.step(x, y, where="post", **style, markevery=[])
        # Markers go where the curve moves, staggered so that curves which coincide are both seen.
        moves = np.array(x)[1:][np.diff(y) != 0]
        first, last = (moves[0], moves[-1]) if len(set(moves)) > 1 else (start, end)
        marked = first * (last / first) ** ((np.arange(4) + (number + 0.5) / len(curves)) / 4)
        heights = np.array(y)[np.searchsorted(x, marked, side="right") - 1]
        if real:
            axes.plot(marked, heights, zorder=2.5, **style)[0].set_linestyle("")
        handles.append(Line2D([], [], label=literal(name), **style))
    legend(chart, handles)

"""Incumbents and bounds over time, for runs on one instance."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from compare.presentation.charts.style import (
    INK,
    Chart,
    drawing,
    legend,
    line_style,
    literal,
    log_scale,
    time_axis_start,
)
from instances import Result
from instances.fields import tuple_of
from instances.result import TracePoint
from instances.terms import Terms

_BOUND = {"ls": "--", "lw": 1.1, "mfc": "white"}


def progress(
    runs: Sequence[Result],
    *,
    optimum: int | None = None,
    title: str | None = None,
    solvers: Sequence[str] | None = None,
) -> Chart:
    """Each run's incumbent (solid) and bound (dashed), with a marker where the run ended.

    `solvers` fixes the order of the colours, so that several charts can agree.
    """
    runs = tuple_of(Result, runs, "runs")
    solvers = solvers or [run.solver for run in runs]
    traces = [[*run.trace, TracePoint(run.seconds, run.objective, run.bound)] for run in runs]
    seconds = [point.seconds for trace in traces for point in trace]
    start, terms = time_axis_start(seconds), runs[0].terms if runs else Terms()
    scale = float(terms.step("cost"))
    with drawing() as chart:
        axes = chart.subplots()
        handles = []
        for run, trace in zip(runs, traces, strict=True):
            style = line_style(solvers.index(run.solver))
            for values, look in (
                ([point.bound for point in trace], style | _BOUND),
                ([point.objective for point in trace], style),
            ):
                x, y = _steps(trace, values, start)
                if x:
                    axes.step(x, [scale * cost for cost in y], where="post", markevery=[-1], **look)
            handles.append(Line2D([], [], label=literal(run.solver), **style))
        handles.append(Line2D([], [], color=INK, label="incumbent"))
        handles.append(Line2D([], [], color=INK, ls="--", lw=1.1, label="bound"))
        if optimum is not None:
            level = scale * optimum
            handles.append(axes.axhline(level, color=INK, ls=":", lw=0.8, label="optimum"))
        axes.set_xlim(start, 1.5 * max([1.5 * start, *seconds]))
        _frame(axes, runs, terms)
        axes.set_title(literal(title or "", 56))
        legend(chart, handles)
    return chart


def _steps(
    trace: Sequence[TracePoint], values: Sequence[int | None], start: float
) -> tuple[list[float], list[float]]:
    known = [
        (p.seconds, value) for p, value in zip(trace, values, strict=True) if value is not None
    ]
    return [max(seconds, start) for seconds, _ in known], [float(value) for _, value in known]


def _frame(axes: Axes, runs: Sequence[Result], terms: Terms) -> None:
    """Scale the axes. A wild first incumbent runs off the top, or it would flatten the rest."""
    log_scale(axes, "x")
    step = float(terms.step("cost"))
    worst = max((step * run.objective for run in runs if run.objective is not None), default=None)
    if worst == 0:
        high = max(axes.get_ylim()[1], 1)
        axes.set_ylim(-0.03 * high, high)
    elif worst is not None:
        low, high = axes.get_ylim()
        low, high = max(low, 0), min(high, 1.6 * worst)
        axes.set_ylim(min(low, worst - step), max(high, worst + step))
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=step >= 1))
    axes.yaxis.set_major_formatter("{x:,.0f}" if step >= 1 else "{x:,.12g}")
    axes.set(xlabel="Time (s)", ylabel=literal(terms.heading("Objective", "cost")))

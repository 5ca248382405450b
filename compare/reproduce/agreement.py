"""How closely our means follow the published ones, set by set."""

from collections.abc import Sequence
from statistics import StatisticsError, correlation, fmean, geometric_mean

from compare.presentation.charts.style import Chart, drawing, legend, line_style
from compare.presentation.table import Cell, Column, Table
from compare.reproduce.measures import BOUNDS, HEURISTIC, NODES, ROOT, SECONDS, Results, published

_PLOTTED = {NODES: "nodes", ROOT: "root bound deviation (%)", HEURISTIC: "heuristic deviation (%)"}


def rank_correlation(xs: Sequence[float], ys: Sequence[float]) -> float | None:
    """Spearman's, with tied values sharing their mean rank. None where it is undefined."""

    def ranks(values: Sequence[float]) -> list[float]:
        return [sum((other < v) + (other == v) / 2 for other in values) for v in values]

    try:
        return correlation(ranks(xs), ranks(ys))
    except StatisticsError:
        return None


def agreement(ours: Results) -> Table:
    columns = [_figures(ours, bound) for bound in BOUNDS]
    return Table(
        ["Measure", *(Column(bound, _shown) for bound in BOUNDS)],
        [(name, *(column[name] for column in columns)) for name in columns[0]],
        "Agreement with the published means",
        "Differences are ours less the published, in percentage points, averaged over the sets.",
    )


def scatter_plots(ours: Results) -> dict[str, Chart]:
    return {measure.split("_")[0]: _scatter(ours, measure) for measure in _PLOTTED}


def _means(ours: Results, measure: str, bound: str) -> tuple[list[float], list[float]]:
    """The published, and ours."""
    return (
        [published()[name].mean(measure, bound) for name in ours],
        [result.mean(measure, bound) for result in ours.values()],
    )


def _figures(ours: Results, bound: str) -> dict[str, Cell]:
    there, here = _means(ours, NODES, bound)
    figures: dict[str, Cell] = {
        "Nodes: rank correlation": rank_correlation(there, here),
        "Nodes: ours over published, geometric mean": geometric_mean(here) / geometric_mean(there),
    }
    for measure, name in (ROOT, "Root bound"), (HEURISTIC, "Heuristic"):
        there, here = _means(ours, measure, bound)
        differences = [b - a for a, b in zip(there, here, strict=True)]
        figures[f"{name} deviation: rank correlation"] = rank_correlation(there, here)
        figures[f"{name} deviation: absolute difference"] = fmean(map(abs, differences))
        figures[f"{name} deviation: signed difference"] = fmean(differences)
    sources = {"published": [published()[name] for name in ours], "here": list(ours.values())}
    for source, sets in sources.items():
        runs = sum(each.instances for each in sets)
        stopped = sum(each.at_node_limit[bound] for each in sets)
        figures[f"Runs at the node limit, {source}"] = f"{stopped:,} of {runs:,}"
    for source, sets in sources.items():
        seconds = sum(each.mean(SECONDS, bound) * each.instances for each in sets)
        figures[f"CPU seconds in all, {source}"] = round(seconds) if seconds > 10 else seconds
    return figures


def _shown(value: float) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:.2f}"


def _scatter(ours: Results, measure: str) -> Chart:
    with drawing(3.4, 3.3) as chart:
        axes = chart.subplots()
        handles = []
        for index, bound in enumerate(BOUNDS):
            points = _means(ours, measure, bound)
            handles += axes.plot(*points, ls="", alpha=0.7, label=bound, **line_style(index))
        if measure == NODES:
            axes.set(xscale="log", yscale="log")
        limits = [*axes.get_xlim(), *axes.get_ylim()]
        span = min(limits), max(limits)
        handles += axes.plot(span, span, color="grey", lw=0.8, zorder=1, label="equal")
        axes.set(xlim=span, ylim=span, xlabel="Published", ylabel="Reproduced")
        axes.set_title(f"Mean {_PLOTTED[measure]}")
        legend(chart, handles)
    return chart

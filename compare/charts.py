"""The public names of `presentation.charts`. Importing this loads matplotlib, but never pyplot."""

from compare.presentation.charts.gantt.chart import gantt
from compare.presentation.charts.progress import progress
from compare.presentation.charts.saving import embed, save
from compare.presentation.charts.style import (
    COLOURS,
    Chart,
    drawing,
    legend,
    line_style,
    literal,
    log_scale,
)

__all__ = [
    "COLOURS",
    "Chart",
    "drawing",
    "embed",
    "gantt",
    "legend",
    "line_style",
    "literal",
    "log_scale",
    "progress",
    "save",
]

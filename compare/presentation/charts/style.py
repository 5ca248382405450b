"""The look of every chart, applied without leaving a mark on matplotlib's settings."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from io import BytesIO
from typing import Any, Literal, NamedTuple

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogLocator, NullFormatter

from compare.presentation.escaping import one_line

# The ten colours of Petroff (2021), chosen to stay apart under colour-vision deficiencies.
COLOURS = (
    *("#3f90da", "#ffa90e", "#bd1f01", "#94a4a2", "#832db6"),
    *("#a96b59", "#e76300", "#b9ac70", "#717581", "#92dadd"),
)
INK = "#22262b"
_LINE_COLOURS = (*COLOURS, "#117733", "#ee66aa")
_MARKERS = "os^Dv<P>Xph"  # eleven against twelve colours: 132 lines before a style repeats

# Tried in turn, where installed, for scripts that matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Noto Sans Devanagari", "Noto Sans Thai"),
    *("Droid Sans Fallback", "Arial Unicode MS", "Hiragino Sans"),
    *("Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
)


class Chart(Figure):
    """A figure that keeps its style when it is saved, and shows itself in a notebook."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with _styled():  # ticks and layout are made only now
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=100)
        return image.getvalue()


class Plate(NamedTuple):
    chart: Chart
    caption: str


@contextmanager
def drawing(width: float = 5.0, height: float = 3.5) -> Iterator[Chart]:
    """An empty chart, in inches. Draw on it inside the `with` block, where the style holds."""
    with _styled():
        yield Chart(figsize=(width, height), layout="constrained")


def literal(name: str, longest: int = 40) -> str:
    """A user's text as a label: on one line, cut in the middle if long, and never a formula."""
    text = one_line(name)
    if len(text) > longest:
        tail = (longest - 1) // 2
        text = f"{text[: longest - 1 - tail]}…{text[len(text) - tail :]}"
    return text.replace("$", r"\$")


def line_style(index: int) -> dict[str, Any]:
    """Keywords for the `index`-th line. Markers tell lines apart in black and white too."""
    colour = _LINE_COLOURS[index % len(_LINE_COLOURS)]
    return {"color": colour, "marker": _MARKERS[index % len(_MARKERS)]}


def time_axis_start(seconds: Iterable[float]) -> float:
    """Just before the earliest moment. A logarithmic axis has no zero, which is drawn here."""
    return min((moment for moment in seconds if moment > 0), default=0.001) / 1.5


def log_scale(axes: Axes, axis: Literal["x", "y"]) -> None:
    """Make an axis logarithmic, with plain numbers for labels. Set its limits first."""
    (axes.set_xscale if axis == "x" else axes.set_yscale)("log")
    low, high = axes.get_xlim() if axis == "x" else axes.get_ylim()
    scale = axes.xaxis if axis == "x" else axes.yaxis
    scale.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,), numticks=8))
    scale.set_major_formatter(lambda value, _: format(Decimal(f"{value:g}"), ",f"))
    scale.set_minor_formatter(NullFormatter())


def legend(chart: Figure, handles: Sequence[Artist]) -> None:
    """A legend below the chart, where it hides nothing. The chart grows to make room."""
    labels = [str(handle.get_label()) for handle in handles]
    widest = max(map(len, labels))
    fitting = max(1, int(chart.get_figwidth() / (0.5 + 0.068 * widest)))
    rows = -(-len(handles) // fitting)
    chart.set_figheight(chart.get_figheight() + 0.19 * rows)
    columns = -(-len(handles) // rows)
    key = chart.legend(handles, [""] * len(labels), loc="outside lower center", ncols=columns)
    for text, label in zip(key.get_texts(), labels, strict=True):
        text.set_text(label)  # given at first, a label that starts with _ can be dropped


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _settings()]), warnings.catch_warnings():
        # A character that no installed font has is drawn as a box, which says as much.
        warnings.filterwarnings("ignore", r"Glyph \d+ |Matplotlib currently does not support")
        yield


@cache
def _settings() -> dict[str, Any]:
    installed = {font.name for font in fontManager.ttflist}
    fallbacks = [name for name in _FALLBACK_FONTS if name in installed]
    return {
        "font.family": ["DejaVu Sans", *fallbacks, "sans-serif"],
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 9,
        "text.color": INK,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": "#e6e8eb",
        "grid.linewidth": 0.6,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "lines.linewidth": 1.5,
        "lines.markersize": 4,
        "hatch.linewidth": 0.6,
        "legend.frameon": False,
        "legend.fontsize": 8,
        "legend.columnspacing": 1.2,
        "savefig.dpi": 200,
        "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
        "svg.fonttype": "none",  # text stays text, and the viewer finds a font for any script
        "svg.hashsalt": "reactorbench",  # the same chart gives the same bytes
    }

"""Boxes, and labels that are drawn only where they fit."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Box = tuple[float, float, float, float]  # left, bottom, width, height

MOST_VECTORS = 3000  # more shapes go into SVG and PDF as one image, which keeps the files small
_LARGEST, _SMALLEST = 7.5, 5.0  # points


def boxes(axes: Axes, rectangles: Sequence[Box], **style: Any) -> None:
    """Draw any number of rectangles as one artist."""
    corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h in rectangles]
    shapes = PolyCollection(corners, rasterized=len(corners) > MOST_VECTORS, **style)
    axes.add_collection(shapes, autolim=False)


def ems(text: str) -> float:
    """The width of `text` in a font of size one."""
    font = FontProperties(size=10)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 10


def fitting_size(text: str, width: float, height: float) -> float | None:
    """The font size for `text` in a box measured in points, or None if it would be illegible."""
    size = min(_LARGEST, height - 1.2, width)
    if size >= _SMALLEST:  # measuring is slow
        size = min(size, (width - 2) / max(ems(text), 0.1))
    return size if size >= _SMALLEST else None


def write(axes: Axes, x: float, y: float, text: str, size: float, on: str | None = None) -> None:
    """Centre `text`, in black or white, whichever shows better `on` that colour."""
    red, green, blue = to_rgb(on or "white")
    ink = "black" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.48 else "white"
    label = axes.text(x, y, text, size=size, color=ink, ha="center", va="center_baseline")
    label.set_in_layout(False)
    if on:  # keeps hatching from running through the text
        label.set_bbox({"facecolor": on, "lw": 0, "boxstyle": "square,pad=0"})

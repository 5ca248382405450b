"""Charts as files, and as images inside a page."""

from base64 import b64encode
from io import BytesIO
from os import PathLike

from matplotlib.figure import Figure

from instances import InputError
from instances.fields import path_of, require
from instances.formats.disk import write_bytes

# Without a date in it, the same chart gives the same file.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def save(chart: Figure, path: str | PathLike[str]) -> None:
    """Write `chart` as PNG, SVG or PDF, by the suffix of `path`."""
    path = path_of(path, "the path")
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"cannot draw to {path}: the name must end in .png, .svg or .pdf")
    write_bytes(path, _image(chart, kind))


def embed(chart: Figure) -> str:
    """`chart` as the `src` of an `<img>`, for a page that needs no other file."""
    return "data:image/svg+xml;base64," + b64encode(_image(chart, "svg")).decode()


def _image(chart: Figure, kind: str) -> bytes:
    require(Figure, chart, "the chart")
    image = BytesIO()
    chart.savefig(image, format=kind, metadata=_METADATA[kind])
    return image.getvalue()

"""A reproduction as a page, with its tables and figures."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from compare.presentation.folder import write_folder
from compare.presentation.page import render
from compare.presentation.table import Table

_TEMPLATES = Path(__file__).parent / "templates"


def write_page(
    folder: Path,
    template: str,
    tables: Mapping[str, Table],
    charts: Mapping[str, Figure],
    **context: object,
) -> Path:
    """Write into `folder`, and give the path of the page."""
    page = render(_TEMPLATES / template, tables=tables, charts=charts, **context)
    return write_folder(folder, page, tables, charts)

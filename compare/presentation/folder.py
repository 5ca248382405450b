"""A page in a folder, with each table and figure also on its own for a paper."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure

from compare.presentation.charts.saving import save
from compare.presentation.page import render
from compare.presentation.table import Table
from instances import InputError
from instances.formats.disk import write_bytes

SUFFIXES = {"tables": (".md", ".tex", ".csv"), "figures": (".svg", ".pdf", ".png")}


def make_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write to {folder}: {error.strerror}; choose another folder with --out"
        ) from None
    return folder


def write_page(
    folder: Path,
    template: Path,
    tables: Mapping[str, Table],
    charts: Mapping[str, Figure],
    **context: object,
) -> Path:
    """Write the page and the tables and charts that it shows, and give the path of the page."""
    index = make_folder(folder) / "index.html"
    page = render(template, tables=tables, charts=charts, **context)
    write_bytes(index, page.encode(errors="backslashreplace"))
    for name, table in tables.items():
        table.save(make_folder(folder / "tables"), name)
    for name, chart in charts.items():
        chart.set_layout_engine("none")  # the page has laid it out, and that is half the work
        for suffix in SUFFIXES["figures"]:
            save(chart, make_folder(folder / "figures") / (name + suffix))
    return index

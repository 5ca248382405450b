"""What a workbook says outside its cells: defined names, text boxes and comments."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import islice
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.utils import coordinate_to_tuple, get_column_letter

from instances.formats.grid import Aside, Grid
from instances.formats.values.numbers import StoredNumber
from instances.formats.xlsx.arithmetic import calculate
from instances.formats.xlsx.escapes import unescape
from instances.formats.xlsx.formulas import parse_formula
from instances.formats.xlsx.package import Part, links
from instances.formats.xlsx.styles import DIGITS
from instances.text import brief

_MOST = 200  # remarks of a sheet, and rows of a named range, that are looked at


def comments(archive: ZipFile, sheet: str) -> dict[tuple[int, int], str]:
    if (name := dict(links(archive, sheet).values()).get("comments")) is None:
        return {}
    return {
        coordinate_to_tuple(comment.attrib["ref"]): unescape("".join(comment.itertext()))
        for _, comment in Part(archive, name).elements("comment")
    }


def remarks(archive: ZipFile, sheet: str, grid: Grid) -> Iterator[Aside]:
    """The lines of the sheet's comments and text boxes."""
    on_sheet = f"of the sheet {brief(grid.sheet)}"
    for (row, column), comment in islice(grid.marks.comments.items(), _MOST):
        where = f"the comment on {get_column_letter(column)}{row} {on_sheet}"
        yield from (Aside(where, text, is_binding=False) for text in comment.splitlines()[:_MOST])
    if drawing := dict(links(archive, sheet).values()).get("drawing"):
        for paragraph in islice(Part(archive, drawing).root().iterfind(".//{*}p"), _MOST):
            text = "".join(run.text or "" for run in paragraph.iterfind(".//{*}t"))
            yield Aside(f"a text box {on_sheet}", text, is_binding=not grid.hidden)


def defined_names(workbook: Element, grids: Mapping[str, Grid]) -> Iterator[Aside]:
    """A name is binding if it stands for a number, some arithmetic, or cells with one value."""
    for entry in workbook.iterfind("{*}definedNames/{*}definedName"):
        name, text = entry.attrib["name"], (entry.text or "").removeprefix("=")
        where, (pattern, references) = f"the defined name {brief(name)}", parse_formula(text)
        if pattern == "_0" and references and (grid := grids.get(references[0][0] or "")):
            span = references[0][1]
            first = bisect_left(grid.lines, span.top, key=lambda line: line.number)
            lines = [ln for ln in grid.lines[first : first + _MOST] if ln.number <= span.bottom]
            cells = {cell for line in lines for cell in line.cells[span.left - 1 : span.right]}
            if values := sorted(cells - {""}):
                yield Aside(where, name, values[0], len(values) == 1 and not grid.hidden)
        elif not references and (value := calculate(pattern, [])) is not None:
            saved = value if isinstance(value, str) else StoredNumber(f"{value:.{DIGITS}g}")
            yield Aside(where, name, saved)
        elif "#REF!" not in text:  # which is what is left of a deleted cell
            yield Aside(where, name, text, is_binding=False)

"""A workbook's sheets as grids."""

from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from instances.errors import InputError
from instances.formats.cells import OUT_OF_DATE, UNCALCULATED
from instances.formats.grid import Grid, Line, Marks, Origin
from instances.formats.limits import MAX_BYTES, check_limit
from instances.formats.xlsx.asides import comments, defined_names, remarks
from instances.formats.xlsx.escapes import unescape
from instances.formats.xlsx.formulas import parse_formula
from instances.formats.xlsx.package import Part, is_set, links
from instances.formats.xlsx.staleness import Audit, Trust
from instances.formats.xlsx.styles import Styles
from instances.formats.xlsx.worksheet import Worksheet, WorksheetReader

_TO_HEADINGS = 2000  # bytes of a sheet that hold its first row


def read_grids(data: bytes, check_rows: Callable[[int], None]) -> list[Grid]:
    """The cells of each worksheet. `check_rows` can stop the reading of one that is too long."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("the workbook has a password or is an old .xls; save it as a plain .xlsx")
    try:
        with ZipFile(BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            check_limit(unpacked, MAX_BYTES, "bytes, once unpacked")
            return _grids(archive, check_rows)
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever its zip or XML parser does
        raise InputError(f"this is not a readable .xlsx workbook ({error!s:.100})") from None


def _grids(archive: ZipFile, check_rows: Callable[[int], None]) -> list[Grid]:
    main = dict(links(archive).values())["officeDocument"]
    workbook, parts = Part(archive, main).root(), links(archive, main)
    by_kind = dict(parts.values())
    origin = Origin.OURS if _is_first_release(archive, workbook) else Origin.OTHER
    reader = WorksheetReader(
        _shared_strings(archive, by_kind.get("sharedStrings", "xl/sharedStrings.xml")),
        _styles(archive, by_kind.get("styles"), workbook),
        str if origin is Origin.OURS else unescape,  # it wrote `_x0041_` for just that text
        check_rows,
    )
    sheets, hidden, sources = {}, {}, {}
    for entry in workbook.iterfind("{*}sheets/{*}sheet"):
        link = parts.get(next((v for k, v in entry.items() if k.endswith("}id")), ""))
        if link is not None and link.kind == "worksheet":
            title = unescape(entry.attrib["name"])
            sheets[title] = reader.read(Part(archive, link.part))
            sheets[title].comments = comments(archive, link.part)
            sources[title] = link.part
            hidden[title] = entry.get("state", "visible") != "visible"
    audit = _audit(sheets, workbook.find("{*}calcPr"))
    grids = {title: _grid(title, sheet, hidden[title], audit) for title, sheet in sheets.items()}
    asides = [aside for title in grids for aside in remarks(archive, sources[title], grids[title])]
    asides += defined_names(workbook, grids)
    return [
        replace(grid, asides=asides, origin=origin, epoch=reader.styles.epoch)
        for grid in grids.values()
    ]


def _shared_strings(archive: ZipFile, name: str) -> list[str]:
    if name not in archive.namelist():
        return []
    part = Part(archive, name)
    return [part.text_of(string) for _, string in part.elements("si")]


def _styles(archive: ZipFile, name: str | None, workbook: Element) -> Styles:
    mac = any(is_set(entry, "date1904") for entry in workbook.iterfind("{*}workbookPr"))
    stylesheet = Part(archive, name).root() if name else None
    return Styles(stylesheet, CALENDAR_MAC_1904 if mac else CALENDAR_WINDOWS_1900)


def _is_first_release(archive: ZipFile, workbook: Element) -> bool:
    """Whether it is as release 0.1.0 wrote it: by openpyxl, in one sheet of no stated size."""
    titles = [entry.get("name") for entry in workbook.iterfind("{*}sheets/{*}sheet")]
    properties, sheet = "docProps/core.xml", "xl/worksheets/sheet1.xml"
    if titles != ["Sheet"] or not {properties, sheet} <= set(archive.namelist()):
        return False
    with archive.open(sheet) as xml:
        top = xml.read(_TO_HEADINGS)
    ours = b"<dimension" not in top and b"<t>family</t>" in top
    return ours and b">openpyxl<" in archive.read(properties)


def _audit(sheets: dict[str, Worksheet], settings: Element | None) -> Audit:
    if settings is None:  # no spreadsheet has saved this workbook
        return Audit(sheets, asks=True, exact=True)
    asks = (
        is_set(settings, "fullCalcOnLoad")
        or not is_set(settings, "calcCompleted", "1")
        or (settings.get("calcMode") == "manual" and not is_set(settings, "calcOnSave", "1"))
    )
    return Audit(sheets, asks, exact=is_set(settings, "fullPrecision", "1"))


def _grid(title: str, sheet: Worksheet, hidden: bool, audit: Audit) -> Grid:
    down, across, unchecked = set(), set(), set()
    for cell, text in sheet.formulas.items():
        trust = audit.trust(title, *cell)
        if trust is Trust.STALE:
            fault = UNCALCULATED if sheet.value(*cell) is None else OUT_OF_DATE
            sheet.texts[cell[0]][cell[1] - 1] = fault
        elif trust is Trust.UNCHECKED:
            unchecked.add(cell)
        if "(" in text or "+" in text:
            formula = parse_formula(text)
            down.update([cell] if formula.sums_column(*cell) else [])
            across.update([cell] if formula.sums_row(*cell) else [])
    lines = [Line(number, texts) for number, texts in sorted(sheet.texts.items()) if any(texts)]
    unseen = sheet.hidden_rows, sheet.hidden_columns
    marks = Marks(*unseen, sheet.merged, down, across, unchecked, sheet.comments)
    return Grid(lines, title, hidden=hidden, marks=marks)

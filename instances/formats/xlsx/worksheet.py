"""One worksheet's cells and formulas, from its XML."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries

from instances.formats.grid import Span
from instances.formats.limits import MAX_COLUMNS, MAX_ROWS, MAX_VALUES, check_limit
from instances.formats.xlsx.package import Part, is_set
from instances.formats.xlsx.styles import Styles

Value = float | str | None


@dataclass
class Worksheet:
    texts: dict[int, list[str]] = field(default_factory=dict)  # by row number
    values: dict[int, list[Value]] = field(default_factory=dict)
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    comments: dict[tuple[int, int], str] = field(default_factory=dict)
    awaits_calculation: bool = False

    def value(self, row: int, column: int) -> Value:
        values = self.values.get(row, ())
        return values[column - 1] if column <= len(values) else None


@dataclass
class WorksheetReader:
    """Reads the sheets of one workbook, which share its strings, styles and limit on cells."""

    strings: Sequence[str]
    styles: Styles
    unescape: Callable[[str], str]
    check_rows: Callable[[int], None]
    _cells: int = 0
    _shared: dict[str | None, Translator] = field(default_factory=dict)

    def read(self, part: Part) -> Worksheet:
        sheet, number, filled = Worksheet(), 0, 0
        self._shared.clear()
        for name, element in part.elements("row", "col", "mergeCell", "sheetCalcPr"):
            if name == "row":
                number = int(float(element.get("r", number + 1)))
                check_limit(number, MAX_ROWS, "rows")
                if is_set(element, "hidden") or element.get("ht") == "0":
                    sheet.hidden_rows.add(number)
                filled += self._read_row(part, element, sheet, number)
                self.check_rows(filled)
            elif name == "col" and (is_set(element, "hidden") or element.get("width") == "0"):
                first, last = (int(element.attrib[end]) for end in ("min", "max"))
                sheet.hidden_columns.update(range(max(first, 1), min(last, MAX_COLUMNS) + 1))
            elif name == "mergeCell":
                left, top, right, bottom = (n or 0 for n in range_boundaries(element.attrib["ref"]))
                sheet.merged.append(Span(top, left, bottom, right))
            elif name == "sheetCalcPr":
                sheet.awaits_calculation = is_set(element, "fullCalcOnLoad")
        return sheet

    def _read_row(self, part: Part, row: Element, sheet: Worksheet, number: int) -> bool:
        """Whether the row has any text."""
        texts, values = sheet.texts.get(number, []), sheet.values.get(number, [])
        formula_tag, column = part.namespace + "f", 0
        for cell in row.findall(part.namespace + "c"):
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            value, text = self._content(part, cell)
            if (formula := cell.find(formula_tag)) is not None:
                sheet.formulas[number, column] = self._formula(formula, number, column)
            elif value is None:
                continue
            while len(texts) < column:
                texts.append("")
                values.append(None)
            texts[column - 1], values[column - 1] = text, value
        if texts:
            sheet.texts[number], sheet.values[number] = texts, values
        self._cells += len(texts) or 1
        check_limit(self._cells, MAX_VALUES, "cells")
        return any(texts)

    def _content(self, part: Part, cell: Element) -> tuple[Value, str]:
        kind, saved = cell.get("t", "n"), cell.findtext(part.namespace + "v")
        if kind == "inlineStr" and (string := cell.find(part.namespace + "is")) is not None:
            saved = part.text_of(string)
        elif saved is None or (not saved and kind != "str"):  # a formula can give ""
            return None, ""
        elif kind == "n":
            number = int(saved) if saved.lstrip("-").isdecimal() else float(saved)
            return number, self.styles.text(number, cell.get("s"))
        elif kind == "d" and self.styles.is_date(cell.get("s")):
            return saved, self.styles.iso_text(saved, cell.get("s"))
        elif kind == "s":
            saved = self.strings[int(saved)]
        elif kind == "b":
            saved = str(saved in ("1", "true"))
        text = self.unescape(saved)
        return text, text.strip()

    def _formula(self, formula: Element, row: int, column: int) -> str:
        """Without its `=`. Of a formula that was filled down, only the first cell has the text."""
        if formula.get("t") == "shared":
            here, group = f"{get_column_letter(column)}{row}", formula.get("si")
            if formula.text:
                self._shared[group] = Translator(f"={formula.text}", here)
            elif group in self._shared:
                return str(self._shared[group].translate_formula(here))[1:]
        return (formula.text or "").removeprefix("=")

"""What the text of a formula says: the cells it uses, and whether it sums them up."""

import re
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from instances.formats.grid import Span
from instances.formats.limits import MAX_COLUMNS, MAX_ROWS

_REFERENCE = re.compile(
    r"""(?P<text>"[^"]*")|(?<![\w.\]:!$])(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?"""
    r"(?:\$?(?P<left>[A-Z]{1,3})\$?(?P<top>\d{1,7})"
    r"(?::\$?(?P<right>[A-Z]{1,3})\$?(?P<bottom>\d{1,7}))?"
    r"|\$?(?P<first>[A-Z]{1,3}):\$?(?P<last>[A-Z]{1,3}))(?![\w(:!])",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"\+?(?:(?:ROUND\w*|INT|IFERROR)\()*(?:_xlfn\.)?"
    r"(?:SUBTOTAL|AGGREGATE|(?:SUM|AVERAGE|COUNT|MIN|MAX)(?:A|IFS?)?|SUMPRODUCT|MEDIAN|STDEV[.\w]*)"
    r"\(.*\)|\+?_\d+(?:\+_\d+)+",
    re.IGNORECASE,
)
_TABLE_TOTAL = re.compile(r"(?:SUBTOTAL\(\d+,|SUM\(|AVERAGE\()[\w.]*\[[^\[\]@#]+\]\)")


class Formula(NamedTuple):
    pattern: str  # the text, with _0, _1 and so on for the references
    references: list[tuple[str | None, Span]]  # each with its sheet, if that is named

    def sums_column(self, row: int, column: int) -> bool:
        """Whether, in this cell, it sums up other cells of the column. `SUM(F2:H2)` does not."""
        spans = [s for s in self._summed() if s.left == s.right == column]
        others = sum(s.bottom - s.top + 1 for s in spans if not s.top <= row <= s.bottom)
        return self._is_all(others, spans) or bool(_TABLE_TOTAL.fullmatch(self.pattern))

    def sums_row(self, row: int, column: int) -> bool:
        spans = [s for s in self._summed() if s.top == s.bottom == row]
        others = sum(s.right - s.left + 1 for s in spans if not s.left <= column <= s.right)
        return self._is_all(others, spans)

    def _summed(self) -> list[Span]:
        if not _SUMMARY.fullmatch(self.pattern):
            return []
        return [span for sheet, span in self.references if sheet is None]

    def _is_all(self, cells: int, spans: list[Span]) -> bool:
        # SUMIF takes its test from other columns, but MAX(B4,F5) is a rule for one job.
        tests = "IF" in self.pattern.upper() or "PRODUCT" in self.pattern.upper()
        return cells > 0 and (len(spans) == len(self.references) or (tests and cells > 1))


def parse_formula(text: str) -> Formula:
    references: list[tuple[str | None, Span]] = []

    def name(match: re.Match[str]) -> str:
        if match["text"]:
            return match[0]
        left = match["left"] or match["first"]
        columns = [left, match["right"] or match["last"] or left]
        first, last = sorted(min(column_index_from_string(c), MAX_COLUMNS) for c in columns)
        rows = int(match["top"] or 1), int(match["bottom"] or match["top"] or MAX_ROWS)
        sheet = match["sheet"] and match["sheet"].strip("'").replace("''", "'")
        references.append((sheet, Span(min(rows), first, max(rows), last)))
        return f"_{len(references) - 1}"

    return Formula(_REFERENCE.sub(name, text).strip(), references)

"""A stored number as text. Its cell's format can make it a date, or give it a unit."""

import re
from datetime import datetime
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel

from instances.formats.values.numbers import StoredNumber
from instances.formats.values.units import is_unit

DIGITS = 15  # all that a spreadsheet keeps of a number

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')


class Styles:
    def __init__(self, stylesheet: Element | None, epoch: datetime) -> None:
        self._epoch = epoch
        self._dates: dict[str | None, bool] = {}  # whether the style is for durations
        self._units: dict[str | None, str] = {}
        if stylesheet is None:
            return
        codes = dict(BUILTIN_FORMATS)
        for entry in stylesheet.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(entry.attrib["numFmtId"])] = entry.get("formatCode", "")
        for index, style in enumerate(stylesheet.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(int(style.get("numFmtId", 0)), "").partition(";")[0]
            shown = "".join(map("".join, _LITERAL.findall(code))).strip()
            if is_date_format(bare := _LITERAL.sub("", code)):
                self._dates[str(index)] = is_timedelta_format(bare)
            elif is_unit(shown) and code.startswith(("0", "#", "General")):
                self._units[str(index)] = shown

    def text(self, number: float, style: str | None) -> str:
        if style in self._dates:
            try:
                return str(from_excel(number, self._epoch, timedelta=self._dates[style]))
            except (OverflowError, ValueError):
                return "#VALUE!"
        # A fraction is rounded as the sheet shows it, so that 1.1 * 100 is 110.
        text = str(int(number)) if number % 1 == 0 else StoredNumber(f"{number:.{DIGITS}g}")
        return StoredNumber(f"{text} {self._units[style]}") if style in self._units else text

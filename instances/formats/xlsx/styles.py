"""A stored number as text. Its cell's format can make it a date, or give it a unit."""

import re
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import from_excel, from_ISO8601

from instances.formats.values.numbers import StoredNumber
from instances.formats.values.stamps import StoredDate, StoredDay
from instances.formats.values.units import is_unit

DIGITS = 15  # all that a spreadsheet keeps of a number

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_LOCALE_OR_COLOUR = re.compile(r"\[(?![hms]+\])[^\]]*\]")
# The built-in formats of East Asian and Thai Excel, which a workbook names only by their numbers.
_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59), *range(71, 82)), "yyyy-mm-dd")
_LONGEST_DURATION = 1000  # days. A larger number is a date, even if only its time is shown


class Styles:
    def __init__(self, stylesheet: Element | None, epoch: datetime) -> None:
        self.epoch = epoch
        self._dates: dict[str | None, str] = {}  # the format, without its literal text
        self._units: dict[str | None, str] = {}
        if stylesheet is None:
            return
        codes = _ASIAN_DATES | dict(BUILTIN_FORMATS)
        for entry in stylesheet.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(entry.attrib["numFmtId"])] = entry.get("formatCode", "")
        for index, style in enumerate(stylesheet.iterfind("{*}cellXfs/{*}xf")):
            code = codes.get(int(style.get("numFmtId", 0)), "").partition(";")[0]
            shown = "".join(map("".join, _LITERAL.findall(code))).strip()
            if is_date_format(bare := _LITERAL.sub("", code)):
                self._dates[str(index)] = _LOCALE_OR_COLOUR.sub("", bare.lower())
            elif is_unit(shown) and code.startswith(("0", "#", "General")):
                self._units[str(index)] = shown

    def text(self, number: float, style: str | None) -> str:
        if style in self._dates:
            try:
                return self._date(number, self._dates[style])
            except (OverflowError, ValueError):
                return "#VALUE!"
        # A fraction is rounded as the sheet shows it, so that 1.1 * 100 is 110.
        text = str(int(number)) if number % 1 == 0 else StoredNumber(f"{number:.{DIGITS}g}")
        return StoredNumber(f"{text} {self._units[style]}") if style in self._units else text

    def is_date(self, style: str | None) -> bool:
        return style in self._dates

    def iso_text(self, saved: str, style: str | None) -> str:
        """Strict Open XML stores a date as ISO 8601."""
        try:
            value = from_ISO8601(saved)
        except ValueError:
            return saved
        if not isinstance(value, datetime):
            return saved
        return self.text((value - self.epoch) / timedelta(1), style)

    def _date(self, days: float, code: str) -> str:
        if "s.0" not in code:  # what is finer than the format can show is a float's noise
            days = round(timedelta(days).total_seconds()) / timedelta(1).total_seconds()
        is_long = 1 <= days < _LONGEST_DURATION and not re.search("[dy]", code)
        value = from_excel(days, self.epoch, timedelta=is_long or is_timedelta_format(code))
        if not isinstance(value, datetime):
            return str(value)
        return StoredDate(value) if "h" in code else StoredDay(value)

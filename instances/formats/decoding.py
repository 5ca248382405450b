"""From a file's bytes to its text."""

import codecs
import json

from instances.errors import InputError
from instances.formats.code_pages import guess_code_page
from instances.formats.notices import Notify
from instances.text import brief

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_SAMPLE = 1_000_000  # bytes


def decode(data: bytes, notify: Notify) -> str:
    """Unicode in any of its encodings, or else the likeliest legacy code page."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text; save it as .xlsx or as CSV")
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        page = guess_code_page(data) if encoding == "utf-8" else None
        if page is None:
            raise InputError(
                f"line {line} is not valid {error.encoding.upper()}, and no other encoding fits "
                "the whole file; correct the line and save the file as UTF-8"
            ) from None
        text = data.decode(page)
        example = text.split("\n", line)[line - 1].strip()
        notify(
            f"not UTF-8, so the encoding {page} was assumed, in which line {line} reads "
            f"{brief(example)}; if that is wrong, save the file as UTF-8"
        )
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # a second mark; DOS's end of file
    if not text.strip():
        raise InputError("the file is empty")
    return text


def _unicode_encoding(data: bytes) -> str:
    """By the byte-order mark, or else the wide one that reveals separators and line ends.

    Every table and document has those, whatever the script of its words.
    """
    if data.startswith(_MARKS):
        return json.detect_encoding(data)
    if b"\0" not in data:
        return "utf-8"

    def separators(encoding: str) -> int:
        text = data[:_SAMPLE].decode(encoding, "replace")
        return sum(map(text.count, ',;|\t\r\n"')) - sum(map(text.count, "\0\ufffd"))

    best = max(_WIDE, key=separators)
    return best if separators(best) >= 3 else "utf-8"  # fewer come from a stray zero in UTF-8

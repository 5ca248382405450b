"""A workbook spells a character that XML cannot keep by its code: `_x000D_` is a return."""

import re

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_LOOKALIKE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # A character beyond the first 65,536 comes as two escapes.
    return units.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def escape(text: str) -> str:
    """`text` with what only looks like an escape protected. Labels hold no control characters."""
    return _LOOKALIKE.sub("_x005F_", text)

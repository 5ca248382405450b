"""Users' text, made to stay text."""

import re

from instances.text import printable

# Tabs, line breaks, and the overrides that would reverse the text around a name.
_LAYOUT = re.compile(r"[\t\n\u2028-\u202e\u2066-\u2069]")


def one_line(text: str) -> str:
    r"""`text` on one line, with its control characters spelt out, such as `\n` and `\x1b`."""
    return _LAYOUT.sub(lambda match: ascii(match[0])[1:-1], printable(text))


def markdown(text: str) -> str:
    """`text` for a cell or a paragraph of GitHub-flavoured Markdown."""
    return re.sub(r"[\\`*_\[\]<>|&~$#]", r"\\\g<0>", one_line(text))

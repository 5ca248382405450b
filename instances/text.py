"""Making any text safe to print and to store."""

import re
import reprlib
from collections.abc import Iterable
from difflib import get_close_matches

# Terminals act on control characters; UTF-8, SQLite and XML cannot hold the others.
UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60
_BRIEF.maxlevel = 1


def printable(text: str) -> str:
    """`text` with unprintable characters spelt as escapes. Tabs and line feeds stay."""
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def brief(value: object) -> str:
    """A value as a message quotes it."""
    try:
        return _BRIEF.repr(value)
    except ValueError:  # Python will not print an int of thousands of digits
        return "a very long number"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = get_close_matches(word.lower(), list(known), n=1)
    return f" (did you mean {close[0]}?)" if close else ""

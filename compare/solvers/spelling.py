"""How a list of solvers is written: commas between them, and options in brackets.

A path can hold commas, brackets and quotes as well, so a file that exists is read as a whole.
"""

import os
import re
from collections.abc import Callable
from typing import Any

from compare.solvers.registry import EXECUTABLE, MODEL
from instances import InputError

_QUOTED = r""""[^"]*"|'[^']*'"""
_OPTIONS = rf"\[(?:=\s*(?:{_QUOTED})|[^\[\]])*\]"
_UP_TO_A_COMMA = re.compile(rf"(?:{_OPTIONS}|\[[^\]]*\]|{_QUOTED}|[^,])*")
_HOW_TO_QUOTE = 'put a value that has a comma or a bracket in quotes, as in name="a,b"'


def split_list(text: str) -> list[str]:
    """The entries of a list. Commas separate them, except in brackets, quotes and paths."""
    names = []
    while text := text.strip():
        end = _next_comma(text, _end_of_file(text))
        while text.startswith(EXECUTABLE) and end < len(text) and _is_in_a_path(text, end):
            end = _next_comma(text, end + 1)
        names.append(text[:end].strip())
        text = text[end + 1 :]
    return list(filter(None, names))


def split_options(
    text: str, read: Callable[[str], object] | None = None
) -> tuple[str, dict[str, Any]]:
    """`cpsat[threads=2]` as `cpsat` and its options. `read` takes the place of the usual values."""
    text = text.strip()
    match = re.fullmatch(rf"(.+?)\s*({_OPTIONS})", text)
    if match is None or os.path.isfile(text.removeprefix(EXECUTABLE).rpartition(" ")[2]):
        return text, {}
    options: dict[str, Any] = {}
    for item in filter(str.strip, re.findall(rf"(?:=\s*(?:{_QUOTED})|[^,])+", match[2][1:-1])):
        key, _, value = (part.strip() for part in item.partition("="))
        if not key or not value:
            raise InputError(
                f"solver {text!r}: write each option as name=value, not {item!r}; {_HOW_TO_QUOTE}"
            )
        if key in options:
            raise InputError(f"solver {text!r}: the option {key} is given twice")
        options[key] = (read or _value)(value)
    return match[1], options


def spell(value: object) -> str:
    """An option's value as `split_options` reads it."""
    if isinstance(value, str) and _needs_quotes(value):
        return f"'{value}'" if '"' in value else f'"{value}"'
    return str(value).lower() if isinstance(value, bool) else str(value)


def unquoted(text: str) -> str:
    return text[1:-1] if re.fullmatch(_QUOTED, text) else text


def _value(text: str) -> object:
    if re.fullmatch(_QUOTED, text) and _needs_quotes(text):
        return text[1:-1]
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _needs_quotes(text: str) -> bool:
    return any(mark in text for mark in ",[]")


def _next_comma(text: str, start: int) -> int:
    match = _UP_TO_A_COMMA.match(text, start)
    assert match is not None
    return match.end()


def _end_of_file(text: str) -> int:
    """The length of the `file.py` with which `text` begins, or 0."""
    ends = (match.end() for match in re.finditer(r"\.py(?=:)", text))
    files = ((end, os.path.expanduser(text[:end].removeprefix(MODEL))) for end in ends)
    return next((end for end, file in files if os.path.isfile(file)), 0)


def _is_in_a_path(command: str, comma: int) -> bool:
    before = re.split(r"\s", command[len(EXECUTABLE) : comma])[-1]
    after = re.split(r"\s", command[comma:])[0]
    ends = (match.start() for match in re.finditer(r"(?<=.)[,\[]|$", after))
    return any(os.path.isfile(before + after[:end]) for end in ends)

"""Statements in the cells around a table: a label and a value, in one cell or two."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from instances.formats.cells import ERROR_VALUE
from instances.formats.grid import Line
from instances.formats.values.amounts import IN_PARTS, hours_in
from instances.formats.values.names import is_set_aside, key, spellings
from instances.formats.values.numbers import number_in
from instances.formats.values.reactor import REACTOR, SETTINGS, WORDS, word_for
from instances.formats.values.units import is_unit

# A label, which may have a unit in brackets or a number before its colon, and then a number with
# any word that follows it.
_IN_ONE_CELL = re.compile(
    r"(?P<label>[^\W\d_](?:\([^()\d]*3?\)|\[[^\[\]]*\]|\d+(?= ?(?:: |= ?)\d)"
    r"|[^\d:=;,|(\[])*+)(?P<sign>[:=]\s*)?"
    r"(?P<value>-?\d(?:[\d.,:/'-]*\d)?(?: \d{3}\b)*(?:e[+-]?\d+)?)(?P<unit> ?(?:%|[^\W\d_]+3?))?"
)
_FILLERS = re.compile(
    r"\b(the|and|of|is|are|in|per|a|each|our|max|maximum|maximal|maximale|reactor|vessel|batch|note"
    r"|[bcpqv])\b|reaktor",
    re.IGNORECASE,
)
_RELATED = {
    "capacity": re.compile(
        r"(batch|reactor|vessel|tank|lot|charge)(size|volume|holds|limit)|^(cap|[bcq])$"
    ),
    "processing_time": re.compile(r"(cycle|run|reaction|residence)time|batchtakes|timeperbatch"),
}
_REACTORS = re.compile(
    r"(\d+|numberof|noof|parallel|identical|available)*(reactor|machine|vessel)s"
)
# What is meant as a setting's value, known or not: one word, or words for some objective.
_MEANT = re.compile(r"^\S+$|tardi|flow|lateness|earliness|makespan|completion", re.IGNORECASE)
_LONGEST = 300  # characters of a cell that are looked at
_REACH = 20  # filled cells to the right of a label that are looked at
_UNIT = 6  # characters, at most, of a word that may be an unknown unit


class Statement(NamedTuple):
    label: str
    value: str
    unit: str
    line: Line
    cells: list[tuple[int, int]]  # by line number and place; the label's first
    explicit: bool = True  # a colon or a cell's edge parts the two, unlike in `Week 9`

    def text(self) -> str:
        return " ".join(filter(None, (self.label, self.value, self.unit)))


def setting_named(label: str) -> str | None:
    """The setting that `label` is a name for, as `Max. reactor capacity (kg)` is."""
    words = label[:_LONGEST].replace("_", " ").split()
    bare = " ".join(words[:-1] if len(words) > 1 and is_unit(words[-1]) else words)
    keys = {key(label), key(bare), key(_FILLERS.sub("", bare))}
    return next((f for f in SETTINGS if any(keys.intersection(t) for t in spellings(f))), None)


def setting_hinted(label: str) -> str | None:
    """The setting that `label` may stand for, as `Tank capacity` and `Capacty` may."""
    keyed = key(label)
    for field in REACTOR:
        names = [name for tier in spellings(field) for name in tier if name not in ("p", "pj")]
        close = get_close_matches(keyed, names[:1], cutoff=0.8)
        if close or any(name in keyed for name in names) or _RELATED[field].search(keyed):
            return field
    return "reactors" if _REACTORS.fullmatch(keyed) else None


def find_statements(lines: Sequence[Line]) -> list[Statement]:
    """Each label with its value: in its own cell, else to its right, else below it."""
    by_number = {line.number: line for line in lines}
    found: list[Statement] = []
    for line in lines:
        filled = [place for place, cell in enumerate(line.cells) if cell]
        for index, place in enumerate(filled):
            if _is_value(line.cells[place]):
                continue
            found += _in_words(line, place, filled[index + 1 : index + 2], by_number)
            inside = list(_in_one_cell(line, place))
            if not any(s.explicit for s in inside):  # the 2 in `Reactor 2,45` is of the label
                beside = list(_across(line, place, filled[index + 1 : index + _REACH]))
                is_whole = any(setting_named(s.label) for s in inside)
                inside = beside or ([] if is_whole else [*_down(line, place, by_number)]) or inside
            found += inside
    return found


def _in_words(
    line: Line, place: int, later: Sequence[int], by_number: Mapping[int, Line]
) -> Iterator[Statement]:
    """Such as `Splitting: no`. A sentence, as in `Objective: ship it all by May`, is a remark."""
    for part in re.split("[;,|]", line.cells[place][:_LONGEST]):
        label, *own = (text.strip() for text in re.split("[:=]", part, maxsplit=1))
        if (field := setting_named(label)) not in WORDS or field is None or is_set_aside(label):
            continue
        here, below = (line.number, place), by_number.get(line.number + 1, Line(0, []))
        values = {(line.number, other): line.cells[other] for other in later}
        values = {here: own[0]} if any(own) else values | {(below.number, place): below.cell(place)}
        known = [cell for cell, text in values.items() if word_for(field, text) is not None]
        meant = [c for c, text in values.items() if _MEANT.search(text) or field == "splitting"]
        for cell in (known or [c for c in meant if values[c] and not setting_named(values[c])])[:1]:
            if not _is_value(values[cell]):  # a number is found like any other
                yield Statement(label, values[cell], "", line, [*dict.fromkeys([here, cell])])


def _is_value(cell: str) -> bool:
    # A number with any one word after it, or a time of day.
    number = re.fullmatch(r"-?\d[\d.,:' ]*(%|[^\W\d_]+[3³]?\.?)?", cell[:_LONGEST])
    return (
        bool(number or ERROR_VALUE.fullmatch(cell) or hours_in(cell)) or number_in(cell) is not None
    )


def _in_one_cell(line: Line, place: int) -> Iterator[Statement]:
    text = unicodedata.normalize("NFKC", line.cells[place][:_LONGEST])
    start = 0
    while found := _IN_ONE_CELL.search(text, start):
        value, unit, start = found["value"], (found["unit"] or "").strip(), found.end()
        if (parts := IN_PARTS.match(text, found.start("value"))) and hours_in(parts[0]):
            value, unit, start = parts[0], "", parts.end()  # as in `1 h 30 min`
        elif not is_unit(unit) and unit != "%" and re.match(r"[\s:=]+\w", text[start:]):
            unit, start = "", found.end("value")  # the word begins the next label
        if label := found["label"].strip():
            cells = [(line.number, place)]
            yield Statement(label, value, unit, line, cells, bool(found["sign"]))


def _across(line: Line, place: int, later: Sequence[int]) -> Iterator[Statement]:
    if is_unit(line.cells[place]):
        return
    unit, cells = "", [(line.number, place)]
    values: list[int] = []
    for other in later:
        cell = line.cells[other]
        if _is_value(cell) and not (values and (unit or other > values[-1] + 1)):
            values.append(other)
        elif is_unit(cell) and not unit:
            unit = cell
        elif cell not in (":", "="):
            # A last word after the number may be a unit that is not known.
            if values and not unit and other == later[-1] == values[-1] + 1 and len(cell) <= _UNIT:
                unit = cell
            break
    for other in values:
        yield _statement(line, line.cells[other], unit, [*cells, (line.number, other)])


def _down(line: Line, place: int, by_number: Mapping[int, Line]) -> Iterator[Statement]:
    number = line.number + 1
    if number not in by_number or not by_number[number].cell(place):
        return
    if not (setting_named(line.cells[place]) or setting_hinted(line.cells[place])):
        return  # a title may well have some number under it
    unit, cells = "", [(line.number, place)]
    while number in by_number:
        cell = by_number[number].cell(place)
        if is_unit(cell) and not unit:
            unit, cells = cell, [*cells, (number, place)]
        elif _is_value(cell):
            taken, after = [*cells, (number, place)], by_number.get(number + 1, line).cell(place)
            if not unit and is_unit(after):
                yield _statement(line, cell, after, [*taken, (number + 1, place)])
                return
            beside = by_number[number].cell(place + 1)
            yield _statement(line, cell, unit or (beside if is_unit(beside) else ""), taken)
        else:
            return
        number += 1


def _statement(line: Line, value: str, unit: str, cells: list[tuple[int, int]]) -> Statement:
    found = re.fullmatch(r"(.*\d) ?(%|[^\W\d_]+[3³]?\.?)", value[:_LONGEST])
    if found and not hours_in(value):
        value, unit = type(value)(found[1]), found[2]
    return Statement(line.cells[cells[0][1]].rstrip(":= \uff1a"), value, unit, line, cells)

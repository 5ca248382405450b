"""The lines of a table as would-be records, and what its ordinary records look like."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from instances.formats.grid import Line
from instances.formats.tables.find.table import Table
from instances.formats.values.numbers import number_in
from instances.formats.values.stamps import seconds_in

Number = int | Decimal

LONGEST = 100  # characters of an id or a family that are looked at
_DIGITS = re.compile(r"\d+")
_LETTERS = re.compile(r"[^\W\d_]+")


class Entry(NamedTuple):
    line: Line
    id: str
    time: Number | None
    volume: Number | None
    family: str
    pattern: str  # of the id
    complete: bool  # it has all that a record needs


class Norms:
    """What most ids and families of a table look like."""

    def __init__(self, entries: Sequence[Entry], unique_ids: bool) -> None:
        complete = [entry for entry in entries if entry.complete]
        self._rows = len(entries)
        self.families = Counter([entry.family for entry in complete])
        ids = Counter(entry.id for entry in entries if unique_ids and entry.id.isdecimal())
        repeated = [id_ for id_, count in ids.items() if count > 1]
        self._count = repeated[0] if len(repeated) == 1 else None  # a count among numbered jobs
        self.patterns = Counter(entry.pattern for entry in complete)
        self.usual = max(self.patterns, key=lambda p: (self.patterns[p], _is_code(p)), default="")
        self.has_ids = self.usual != ""
        self.has_codes = _is_code(self.usual)  # such as A, 17 or SO-4101, rather than names
        kinds: Counter[int] = Counter()
        for family, count in self.families.items():
            kinds[_kind(family)] += count
        self._kind = max(kinds, key=lambda kind: (kinds[kind], kind), default=0)

    def has_usual_id(self, entry: Entry) -> bool:
        """Whether the id is one more of the table's codes."""
        return self.has_codes and entry.pattern == self.usual and entry.id != self._count

    def is_odd_family(self, family: str) -> bool:
        """Whether it is a dash, or among names a number that could be a count."""
        if _kind(family) >= self._kind:
            return False
        return not family.isdecimal() or (len(family) <= LONGEST and int(family) <= self._rows)


def entries_of(table: Table, lines: Sequence[Line]) -> list[Entry]:
    ids, families = table.column(lines, "job"), table.column(lines, "family")
    times = table.column(lines, table.shape.time)
    volumes = map(lru_cache(None, typed=True)(number_in), table.column(lines, "volume"))
    patterns = ["9" if i.isdecimal() else _pattern(_DIGITS.sub("9", i[:LONGEST])) for i in ids]
    need_ids = "job" in table.shape.required or 2 * ids.count("") < len(ids)
    may_have_dates = table.shape.is_book or not table.shape.settings  # a plan may
    entries = []
    for line, id_, cell, volume, family, pattern in zip(
        lines, ids, times, volumes, families, patterns, strict=True
    ):
        # A date alone, as in a footer, does not make its line a record.
        is_filled = may_have_dates and family and volume is not None and not cell.isdecimal()
        date = seconds_in(cell) if is_filled else None
        time = number_in(cell) if date is None else date
        timed = time is not None or bool(_DIGITS.match(cell))  # for its reader to judge
        complete = timed and volume is not None and family != "" and (id_ != "" or not need_ids)
        entries.append(Entry(line, id_, time, volume, family, pattern, complete))
    return entries


def is_wordy(pattern: str) -> bool:
    return any(not letters.startswith("A") for letters in _LETTERS.findall(pattern))


@lru_cache(maxsize=1024)
def _pattern(id_: str) -> str:
    """`SO-9` is `A-9`, `Order 9` is `order 9`, and any plain word is `w`."""

    def shorten(letters: re.Match[str]) -> str:
        word = letters[0]
        if len(word) == 1:
            return "A" if word.isascii() else "Ä"  # a lone Σ is no id among A, B and C
        if len(word) <= 3 and word.isupper():
            return "A" if "9" in id_ else "AA"
        return word.lower() if "9" in id_ else "w"

    return _LETTERS.sub(shorten, id_)


def _is_code(pattern: str) -> bool:
    return "9" in pattern or pattern in ("A", "Ä")


@lru_cache(maxsize=1024)
def _kind(family: str) -> int:
    return 2 if _LETTERS.search(family) else 1 if _DIGITS.search(family) else 0

"""The groups of records that a row could sum up, and their statistics."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from instances.formats.tables.classify.entries import LONGEST, Entry, Number


@dataclass
class Tally:
    count: int = 0
    total: Number = 0
    least: Number = 0
    most: Number = 0

    def add(self, number: Number) -> None:
        self.least = min(self.least, number) if self.count else number
        self.most = max(self.most, number) if self.count else number
        self.count += 1
        self.total += number

    def statistic(self, number: Number) -> str | None:
        """The statistic that `number` is, if any. An average may have been rounded."""
        if not self.count:
            return None
        exact = {
            self.count: "count",
            self.least: "minimum",
            self.most: "maximum",
            self.total: "sum",
        }
        if number in exact:
            return exact[number]
        last_digit = Decimal(1).scaleb(int(Decimal(number).as_tuple().exponent))
        error = abs(Decimal(self.total) / self.count - number)
        return "average" if error <= max(last_digit / 2, Decimal("1e-9")) else None


class Statistics:
    def __init__(self) -> None:
        self.size = self.family_sum = 0
        self.volumes, self.times = Tally(), Tally()
        self.families: set[str] = set()
        self.patterns: set[str] = set()
        self.names_families = False  # some id holds the name of its family

    def add(self, entry: Entry) -> None:
        self.size += 1
        self.volumes.add(entry.volume or 0)
        if entry.time is not None:
            self.times.add(entry.time)
        self.families.add(entry.family)
        self.patterns.add(entry.pattern)
        self.family_sum += int(entry.family[:LONGEST]) if entry.family.isdecimal() else 0
        self.names_families |= entry.family in entry.id


class Group:
    """Adding an entry is quick: all but the sum of the volumes waits until it is asked for."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = list(entries)
        self.volume: Number = sum(e.volume or 0 for e in self.entries) if entries else 0
        self._statistics: Statistics | None = None

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        self.volume += entry.volume or 0

    def statistics(self) -> Statistics:
        self._statistics = self._statistics or Statistics()
        for entry in self.entries[self._statistics.size :]:
            self._statistics.add(entry)
        return self._statistics


class Neighbours:
    """The groups that end at a row, as the table is walked from one end."""

    def __init__(self) -> None:
        self._all, self._block, self._run = Group(), Group(), Group()
        self._families: defaultdict[str, Group] = defaultdict(Group)
        self._closed = False

    def groups(self, entry: Entry) -> list[Group]:
        """The records so far: all, those since a total or a change of family, and its family's."""
        groups = [self._all, self._block, self._run]
        if entry.family in self._families:
            groups.append(self._families[entry.family])
        return groups

    def add(self, entry: Entry) -> None:
        if self._closed:  # only now, as a block can have a sum, an average and more
            self._block = Group()
        if self._closed or not self._run.entries or self._run.entries[-1].family != entry.family:
            self._run = Group()
        self._closed = False
        volume = entry.volume or 0
        for group in (self._all, self._block, self._run, self._families[entry.family]):
            group.entries.append(entry)  # `add`, spelt out: this is the reader's innermost loop
            group.volume += volume

    def close_block(self) -> None:
        self._closed = True

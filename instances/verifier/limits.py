"""Time, memory and progress. All that these can do to a proof is stop it or coarsen a bound."""

import gc
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import contextmanager
from functools import lru_cache
from time import perf_counter
from typing import TypeVar

from instances.display import counted
from instances.errors import InputError
from instances.fields import described, duration
from instances.verifier.group import Group, Stage, ceil_div

DEFAULT_TIME_LIMIT = 600.0
MEMORY = 1_500_000_000  # bytes to which the process may grow
_LEAST_GROWTH = 500_000_000  # which it is allowed however large it is already
TABLE_ENTRIES = 100_000_000  # of all tables together
ARRAY_ENTRIES = 2_000_000  # of one array, so that little happens between two checks
STARTS = 30_000_000
TICKS = 10_000  # of a general instance
_INTERVAL = 0.05  # seconds between two looks at the memory

T = TypeVar("T")


class Undecided(Exception):
    """The verifier gave up, and the message says why."""


class Limits:
    def __init__(self, seconds: float, progress: Callable[[str], None] | None = None) -> None:
        import psutil

        if (seconds := duration(seconds, "the time limit")) <= 0:
            raise InputError(f"the time limit must be a positive number of seconds, not {seconds}")
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function, not {described(progress)}")
        self.doing, self.labels = "the start", 0
        self._seconds, self._progress, self._process = seconds, progress, psutil.Process()
        self._most_memory = max(MEMORY, self._process.memory_info().rss + _LEAST_GROWTH)
        self._next_look = perf_counter()
        self._deadline = self._next_look + seconds

    def __str__(self) -> str:
        return f"{self.doing}, after {counted(self.labels, 'label')}"

    def check(self) -> None:
        """Every loop that can be long calls this."""
        if (now := perf_counter()) < self._next_look:
            return
        self._next_look = min(now + _INTERVAL, self._deadline)
        if now >= self._deadline:
            raise Undecided(f"the time limit of {self._seconds:g} s ran out at {self}")
        self.afford(self._process.memory_info().rss, self._most_memory)
        if self._progress is not None:
            self._progress(str(self))

    def each(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.check()
            yield item

    def afford(self, amount: int, most: int = ARRAY_ENTRIES) -> None:
        if amount > most:
            limit = f"the memory limit of {MEMORY / 1e9:g} GB"
            raise Undecided(f"the labels and tables would pass {limit} at {self}")


@lru_cache(10_000)
def shared(numbers: tuple[int, ...]) -> tuple[int, ...]:
    """An equal tuple, which many labels can hold at the cost of one."""
    return numbers


@contextmanager
def not_collecting() -> Iterator[None]:
    """Labels form no cycles, so the collector need not look through millions of them."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def affordable_cell(cell: int, group: Group, starts: Sequence[Mapping[Stage, Sized]]) -> int:
    """The finest cell from `cell` on whose tables fit, or else 0 for fluid tables."""
    while cell:
        entries = widest = 0
        for family, living in zip(group.families, starts, strict=True):
            largest, counts = max(family.volume), [len(times) for times in living.values()]
            span = largest + min(family.capacity, family.before[-1])
            entries += sum(counts) * ceil_div(largest, cell)
            widest = max(widest, max(counts, default=1) * ceil_div(span, cell))
        if entries <= TABLE_ENTRIES and widest <= ARRAY_ENTRIES:
            break
        cell = 2 * cell if cell < group.capacity else 0
    return cell


def affordable_tick(tick: int, last_start: int, kinds: int) -> int:
    """The shortest tick from `tick` on whose tables fit. Without one, all time is one tick."""
    if not 0 < tick <= last_start:
        return last_start + 1
    return max(tick, last_start // min(TICKS, ceil_div(ARRAY_ENTRIES, kinds)) + 1)


def affordable_sequences(tick: int, jobs: int, last_start: int) -> bool:
    """Whether the hints ask for a tick at every time, and each pair of jobs fits in each tick."""
    return tick == 1 and jobs <= 128 and last_start < 8192


def affordable_rows(ticks: int, is_int64: bool) -> int:
    """How many rows the tables of the families' paths may have."""
    # Filling one takes more room, and Python's integers take ten times as much.
    return TABLE_ENTRIES // (2 if is_int64 else 20) // max(ticks + 1, 32)

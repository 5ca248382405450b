"""The formats of published benchmarks. In all of them jobs stay whole, and tardiness counts."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from instances.errors import InputError
from instances.fields import MAX_NUMBER
from instances.formats.limits import MAX_VALUES, check_limit
from instances.formats.notices import Notify
from instances.formats.values.reactor import Settings
from instances.formats.values.whole_jobs import settle
from instances.problem import Instance, Job, Objective, check_job_count
from instances.text import brief

_SHARED = {"reactors": 1, "splitting": False, "objective": Objective.TARDINESS}
_IN_A_FILE = 125  # instances, in OR-Library
_LONGEST, _HEAVIEST = 100, 10  # of its jobs


class _Stated(NamedTuple):
    name: str
    jobs: list[Job]
    settings: Settings


class _Words:
    """A text's words, to be taken one by one, with errors that name the line."""

    def __init__(self, text: str) -> None:
        self.count = sum(1 for _ in re.finditer(r"\S+", text))
        check_limit(self.count, MAX_VALUES, "values")
        lines = enumerate(text.splitlines(), start=1)
        self._rest = ((number, word) for number, line in lines for word in line.split())

    def number(self, what: str, least: int = 0, decimals: int = 0) -> int:
        """The next number, times ten for each of the decimals that it may have."""
        line, word = self._next(what)
        is_number = re.fullmatch(r"[0-9]{1,19}(\.[0-9]{0,8})?", word)
        value = Decimal(word).scaleb(decimals) if is_number else Decimal(-1)
        if value != int(value) or not least <= value <= MAX_NUMBER:
            kind = f"a number with at most {decimals} decimals" if decimals else "a whole number"
            raise InputError(
                f"line {line}: {what} must be {kind}, from {least} up, not {brief(word)}"
            )
        return int(value)

    def end(self, closing: str = "") -> None:
        """Nothing but the `closing` words may be left."""
        for wanted in closing.split():
            line, word = self._next(repr(closing))
            if word.lower() != wanted.lower():
                raise InputError(f"line {line} has {brief(word)} in place of {closing!r}")
        for line, word in self._rest:
            raise InputError(f"line {line} has {brief(word)} after the end of the instance")

    def _next(self, what: str) -> tuple[int, str]:
        if (found := next(self._rest, None)) is None:
            raise InputError(f"it ends before {what}, and may have been cut off")
        return found


def _queiroga(words: _Words, name: str, given: Settings, notify: Notify) -> Iterator[_Stated]:
    """Queiroga and others (2021): one reactor and one family."""
    count, capacity = words.number("the number of jobs"), words.number("the capacity", 1)
    check_job_count(count)
    columns = {"processing_time": 1, "due": 0, "volume": 1, "weight": 0, "release": 0}
    jobs = []
    for job in range(1, count + 1):
        row = {f: words.number(f"job {job}'s {f}", least) for f, least in columns.items()}
        jobs.append(Job(str(job), family="1", **row))
    words.end("End Problem Specification")
    yield _Stated(name, jobs, {"capacity": capacity})


def _chiang(words: _Words, name: str, given: Settings, notify: Notify) -> Iterator[_Stated]:
    """Chiang, Cheng and Fu (2010): jobs of volume 1, in families that each have a time."""
    reactors, size, capacity, families = (
        words.number(f"the {what}", 1)
        for what in ("number of reactors", "size of a family", "capacity", "number of families")
    )
    check_job_count(size * families)
    times = [words.number(f"family {family}'s time", 1) for family in range(1, families + 1)]
    jobs = []
    for job in range(1, size * families + 1):
        release, due = (words.number(f"job {job}'s {field}") for field in ("release", "due"))
        weight, family = words.number(f"job {job}'s weight", decimals=2), (job - 1) // size
        jobs.append(Job(str(job), release, 1, str(family + 1), times[family], weight, due))
    words.end()
    notify("the weights are multiplied by 100 to make them whole, and so is the objective")
    yield _Stated(name, jobs, {"capacity": capacity, "reactors": reactors})


def _or_library(words: _Words, name: str, given: Settings, notify: Notify) -> Iterator[_Stated]:
    """Crauwels, Potts and Van Wassenhove (1998): one machine, which takes one job at a time.

    The size follows from the count of numbers. A file that was cut off can have a count that
    fits too, so its name must agree or, failing that, the published ranges must hold.
    """
    size, rest = divmod(words.count, 3 * _IN_A_FILE)
    named = re.match(r"wt([0-9]{1,6})(?![0-9])", name, re.IGNORECASE)
    if rest or not size or (named and int(named[1]) != size):
        raise InputError(
            f"its {words.count:,} numbers are not {_IN_A_FILE} instances of "
            f"{named[1] if named else 'equally many'} jobs, each with a time, a weight and a due "
            "date; it may have been cut off or added to"
        )
    for number in range(1, _IN_A_FILE + 1):
        times, weights, dues = (
            [words.number(f"a {what} of instance {number}", least) for _ in range(size)]
            for what, least in (("time", 1), ("weight", 0), ("due date", 0))
        )
        if not named and (max(times) > _LONGEST or max(weights) > _HEAVIEST):
            raise InputError(
                f"with {size} jobs each, instance {number} has a time above {_LONGEST} or a weight "
                f"above {_HEAVIEST}, so it may have been cut off; if that size is right, name the "
                f"file wt{size}.txt"
            )
        rows = enumerate(zip(times, weights, dues, strict=True), start=1)
        jobs = [Job(str(job), 0, 1, "1", *row) for job, row in rows]
        yield _Stated(f"{name}-{number}", jobs, {"capacity": 1})


def _parallel(words: _Words, name: str, given: Settings, notify: Notify) -> Iterator[_Stated]:
    """OR-Library's instances as they are used for several machines, with earlier due dates."""
    if (reactors := given.get("reactors")) is None:
        raise InputError("it does not state the number of reactors; give --reactors")
    notify(f"the due dates are divided by {reactors}, and rounded down")
    for each, jobs, settings in _or_library(words, name, given, notify):
        earlier = [replace(job, due=(job.due or 0) // reactors) for job in jobs]
        yield _Stated(f"{each}-m{reactors}", earlier, {**settings, "reactors": reactors})


FORMATS: dict[str, Callable[[_Words, str, Settings, Notify], Iterator[_Stated]]] = {
    "queiroga": _queiroga,
    "chiang": _chiang,
    "or-library": _or_library,
    "or-library-parallel": _parallel,
}


def instances_from_text(
    text: str, format: str, name: str, given: Settings, notify: Notify
) -> list[Instance]:
    if not isinstance(format, str) or format not in FORMATS:
        raise InputError(f"there is no format {brief(format)}: choose from {', '.join(FORMATS)}")
    try:
        found = list(FORMATS[format](_Words(text), name, given, notify))
    except InputError as error:
        raise InputError(f"cannot be read in the format {format}: {error}") from None
    if text[-1].isdecimal():
        notify("the last line has no line break, so check that its last number is complete")
    once = cache(notify)  # and not for each instance
    return [settle(jobs, each, {**_SHARED, **stated}, given, once) for each, jobs, stated in found]

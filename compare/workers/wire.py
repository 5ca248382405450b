"""What a worker and the runner say to each other.

Requests are pickled. Answers are lines of `kind json`: plain data, from which the runner builds
schedules afresh, so that no object made by a solver reaches the checker.
"""

import json
import math
import reprlib
import signal
from decimal import Decimal
from enum import StrEnum
from numbers import Integral, Real
from typing import Any, NamedTuple

from compare.runs import Limits
from instances import Batch, InputError, Instance, Portion, Schedule
from instances.fields import is_time, native

ABSURD = 10**100  # beyond any cost or count; a report could not even hold 10**309 as a float
_TOLERANCE = 1e-6  # for solvers that compute in floating point


class Load(NamedTuple):
    """Import a solver and check these options; with `prepare`, compile it too."""

    target: str
    options: dict[str, Any]
    prepare: bool
    search_path: list[str]


class Solve(NamedTuple):
    target: str
    options: dict[str, Any]
    instance: Instance
    limits: Limits
    seed: int
    warm_start: Schedule | None
    spent: float  # seconds that the warm start took


class Interrupt:
    """Ask the solver to stop."""


class Kind(StrEnum):
    NOTICE = "notice"
    STARTED = "started"
    INCUMBENT = "incumbent"
    BOUND = "bound"
    ANSWER = "answer"  # the last line for each request


class Crash(Exception):
    """A solver failed. The message is the cause, and needs no traceback."""


class Malformed(Exception):
    """A solver said something that makes no sense."""


def encode(kind: Kind, payload: object) -> bytes:
    return f"{kind} {json.dumps(payload, separators=(',', ':'), default=_plain)}\n".encode()


def decode(line: bytes) -> tuple[Kind, Any]:
    kind, _, payload = line.partition(b" ")
    return Kind(kind.decode()), json.loads(payload)


def pack(schedule: Any) -> object:
    """A schedule as nested lists, or a description of whatever came in its place."""
    try:
        return [
            (batch.start, batch.family, [(part.job, part.volume) for part in batch.portions])
            for batch in schedule.batches
        ]
    except (AttributeError, TypeError):
        return reprlib.repr(schedule)


def unpack(packed: Any) -> Schedule:
    if not isinstance(packed, list):
        raise Malformed(f"{packed} is not a schedule of batches and portions")
    try:
        return Schedule(
            [
                Batch(start, family, [Portion(*part) for part in portions])
                for start, family, portions in packed
            ]
        )
    except InputError as error:
        raise Malformed(f"the schedule is malformed: {error}") from None


def lower_bound(value: object) -> int | None:
    """A solver's bound as an integer. Every objective is one, so a fraction rounds up."""
    number = value if value is None or type(value) is int else _plain(value)
    if number is None or type(number) is int:
        return number
    if number == -math.inf:
        return None
    if isinstance(number, float) and math.isfinite(number):
        return math.ceil(number - _TOLERANCE)
    raise Malformed(f"the bound {reprlib.repr(value)} is not a finite number")


def integer(value: object, what: str) -> int | None:
    if value is None:
        return None
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < ABSURD:
        return round(value)
    raise Malformed(f"the {what} {reprlib.repr(value)} is not a number of a possible size")


def ending(code: int) -> str:
    """How a process ended, as a predicate."""
    if code >= 0:
        return f"exited with code {code}"
    name = next((known.name for known in signal.Signals if known == -code), f"signal {-code}")
    if name == "SIGKILL":
        return "was killed by SIGKILL, as happens when the system runs out of memory"
    return f"was killed by {name} ({signal.strsignal(-code)})"


def _plain(value: object) -> object:
    """NumPy's numbers as Python's, and anything else as text for an error message."""
    value = native(value)
    if isinstance(value, bool | float):
        return value
    if is_time(value) or not isinstance(value, Real | Decimal):
        return reprlib.repr(value)
    is_whole = isinstance(value, Integral) or (math.isfinite(value) and value == math.floor(value))
    return math.floor(value) if is_whole else float(value)

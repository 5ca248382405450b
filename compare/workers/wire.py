"""What a worker and the runner say to each other.

Requests are pickled. Answers are lines of `kind json`: plain data, from which the runner builds
schedules afresh, so that no object made by a solver reaches the checker.
"""

import json
import reprlib
from enum import StrEnum
from typing import Any, NamedTuple

from compare.runs.run import Limits
from compare.solvers.claimed_numbers import plain
from compare.solvers.failures import Malformed
from instances import Batch, Feature, InputError, Instance, Portion, Schedule


class Load(NamedTuple):
    """Import a solver and check these options; given `features`, compile it for those too."""

    target: str
    options: dict[str, Any]
    features: tuple[Feature, ...] | None
    search_path: list[str]
    is_model: bool
    engine: str | None  # of a PuLP formulation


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


def encode(kind: Kind, payload: object) -> bytes:
    return f"{kind} {json.dumps(payload, separators=(',', ':'), default=plain)}\n".encode()


def decode(line: bytes) -> tuple[Kind, Any]:
    kind, _, payload = line.partition(b" ")
    return Kind(kind.decode()), json.loads(payload)


def pack(schedule: Any) -> object:
    """A schedule as nested lists, or a description of whatever came in its place."""
    try:
        return [
            (
                batch.start,
                batch.family,
                [(part.job, part.volume) for part in batch.portions],
                getattr(batch, "reactor", 1),
            )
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
                Batch(start, family, [Portion(*part) for part in portions], *reactor)
                for start, family, portions, *reactor in packed
            ]
        )
    except InputError as error:
        raise Malformed(f"the schedule is malformed: {error}") from None

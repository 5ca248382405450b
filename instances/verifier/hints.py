"""From any JSON data to hints in whole numbers. A group or a step that is malformed is left out."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeGuard

from instances.verifier.limits import Limits

MAX_STEPS = 20_000  # of a group
_LARGEST = 10**50  # above the cost of any instance's optimum


class Step(NamedTuple):
    """Prices, and what to do with their tables. The default is no prices at all."""

    scale: int = 1
    time_prices: Sequence[tuple[int, int]] = ()  # (a time in the instance's units, its λ)
    job_prices: Sequence[int] = ()  # π for each of the group's jobs, or for none
    cell: int = 0
    eliminate: bool = False
    until: int | None = None
    tick: int = 0  # for a general instance, whose `time_prices` are (a tick, its λ)


class Hint(NamedTuple):
    """What is claimed for one group of jobs, and how to prove it."""

    jobs: Sequence[int]
    bound: int
    steps: Sequence[Step] = ()


def read_hints(data: object, job_count: int, limits: Limits) -> list[Hint]:
    hints = []
    for entry in _objects(data, job_count):
        limits.check()
        jobs, bound = entry.get("jobs"), entry.get("bound")
        if _numbers(jobs) and jobs and _number(bound):
            steps = (_step(entry, step, limits) for step in _objects(entry.get("steps"), MAX_STEPS))
            hints.append(Hint(jobs, bound, [step for step in steps if step is not None]))
    return hints


def _step(group: dict[str, Any], step: dict[str, Any], limits: Limits) -> Step | None:
    limits.check()
    scale, tick = group.get("scale", 1), group.get("tick", 0)
    ticks, jobs = step.get("ticks", []), step.get("jobs", [])
    times = [*range(len(ticks))] if tick and _numbers(ticks) else group.get("times", [])
    cell, until = step.get("cell", 0), step.get("until")
    if (
        _numbers([scale, tick, cell, 0 if until is None else until])
        and all(map(_numbers, (times, ticks, jobs)))
        and len(ticks) == len(times)
        and len(jobs) in (0, len(group["jobs"]))
    ):
        # Tick 0 is kept even without a price, to show that the step has λ.
        prices = [(t, price) for t, price in zip(times, ticks, strict=True) if price or t == 0]
        return Step(scale, prices, jobs, cell, step.get("eliminate") is True, until, tick)
    return None


def _objects(data: object, most: int) -> list[dict[str, Any]]:
    if not isinstance(data, list | tuple) or len(data) > most:
        return []
    return [entry for entry in data if isinstance(entry, dict)]


def _number(value: object) -> TypeGuard[int]:
    return type(value) is int and abs(value) <= _LARGEST


def _numbers(values: object) -> TypeGuard[Sequence[int]]:
    return isinstance(values, list | tuple) and all(map(_number, values))

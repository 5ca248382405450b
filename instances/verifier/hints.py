"""From any JSON data to hints in whole numbers. A malformed group, step or case is left out."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeGuard

from instances.verifier.limits import Limits

MAX_STEPS = 20_000  # of a group, with those of its cases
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
    cases: Sequence["Case"] = ()


class Case(NamedTuple):
    """Some of the frontier's labels, and at least one step to search them with."""

    finished: set[int]  # places in the group
    unfinished: set[int]
    steps: Sequence[Step]

    def takes(self, unfinished: set[int]) -> bool:
        return self.unfinished <= unfinished and self.finished.isdisjoint(unfinished)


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
            steps = [
                step._replace(cases=[*_cases(entry, given, limits)])
                for given in _objects(entry.get("steps"), MAX_STEPS)
                if (step := _step(entry, given, limits))
            ]
            count = len(steps) + sum(len(case.steps) for step in steps for case in step.cases)
            hints.append(Hint(jobs, bound, steps if count <= MAX_STEPS else []))
    return hints


def _cases(group: dict[str, Any], step: dict[str, Any], limits: Limits) -> Iterator[Case]:
    for case in limits.each(_objects(step.get("cases"), MAX_STEPS)):
        finished, unfinished = case.get("finished", []), case.get("unfinished", [])
        if _numbers(finished) and _numbers(unfinished):
            steps = (_step(group, step, limits) for step in _objects(case.get("steps"), MAX_STEPS))
            yield Case({*finished}, {*unfinished}, [*filter(None, steps)] or [Step()])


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

"""The contract between a solver and whoever runs it.

A solver is a function `solve(instance, control, **options) -> Claim`. Nothing in a claim is
believed until the runner has put it through the checker.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from time import perf_counter

from instances.fields import duration, require, whole
from instances.result import Status, Stop
from instances.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What a solver says of its own run."""

    status: Status
    stop: Stop = Stop.DONE
    schedule: Schedule | None = None
    objective: int | None = None
    bound: int | None = None
    nodes: int | None = None
    infeasible: bool = False  # always false in truth: every instance has a schedule
    message: str | None = None
    measures: Mapping[str, float] = field(default_factory=dict)


def _ignore(_: object) -> None:
    pass


@dataclass(kw_only=True)
class Control:
    """A run's limits, its clock and its line to the runner. The clock starts when it is made."""

    time_limit: float = inf
    node_limit: int | None = None
    iteration_limit: int | None = None
    memory_limit: int | None = None  # resident bytes of the whole process
    threads: int = 1
    seed: int = 0
    warm_start: Schedule | None = None
    # Call these on each improvement, so that a run killed at its limit keeps what it had.
    on_incumbent: Callable[[Schedule], None] = _ignore
    on_bound: Callable[[int], None] = _ignore
    interrupted: bool = False  # set from another thread to ask the solver to stop
    started: float = field(default_factory=perf_counter)

    def __post_init__(self) -> None:
        self.time_limit = duration(self.time_limit, "time_limit")
        for name in ("node_limit", "iteration_limit", "memory_limit", "threads", "seed"):
            if (value := getattr(self, name)) is not None:
                setattr(self, name, whole(value, name, most=10**100))
        if self.warm_start is not None:
            require(Schedule, self.warm_start, "warm_start")

    def elapsed(self) -> float:
        return perf_counter() - self.started

    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed())

    def due(self) -> Stop | None:
        """Why the solver should stop now, if it should."""
        if self.interrupted:
            return Stop.INTERRUPTED
        return Stop.TIME_LIMIT if self.elapsed() >= self.time_limit else None

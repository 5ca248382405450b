"""A run's limits, and the record of a run."""

from dataclasses import dataclass

from compare.runs.machine import Machine
from instances import InputError, Result, Status
from instances.fields import duration, whole

DEFAULT_TIME_LIMIT = 60.0
_LONGEST_TIME_LIMIT = 10**9
_MOST_THREADS = 1024

# The measure that keeps an optimum which a solver claimed and the runner did not grant.
CLAIMED_OPTIMUM = "claimed_optimum"
# How the message begins when a solver would not take the instance.
REFUSED = "Refused: "


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What one run may use. Time and memory are enforced from outside the solver."""

    time_limit: float = DEFAULT_TIME_LIMIT  # seconds
    node_limit: int | None = None
    iteration_limit: int | None = None
    memory_limit: int | None = None  # resident bytes of the worker and its children
    threads: int = 1

    def __post_init__(self) -> None:
        seconds = duration(self.time_limit, "the time limit")
        if seconds <= 0:
            raise InputError(f"the time limit must be a positive number, not {seconds:g}")
        object.__setattr__(self, "time_limit", float(min(seconds, _LONGEST_TIME_LIMIT)))
        object.__setattr__(self, "threads", whole(self.threads, "threads", least=1))
        if self.threads > _MOST_THREADS:
            raise InputError(f"threads must be at most {_MOST_THREADS}, not {self.threads}")
        for name in ("node_limit", "iteration_limit", "memory_limit"):
            if (value := getattr(self, name)) is not None:
                what = "the " + name.replace("_", " ")
                object.__setattr__(self, name, whole(value, what, least=1))


DEFAULT_LIMITS = Limits()


@dataclass(frozen=True, kw_only=True)
class Run(Result):
    """A checked result and the conditions it was got under. `solver` is the entry's label."""

    engine: str  # entries that share an engine cannot confirm each other
    formulation: str = ""  # nor can those that share this; the solver's name unless it is given
    seed: int = 0
    limits: Limits = DEFAULT_LIMITS
    machine: Machine | None = None
    workers: int | None = None  # the most runs that its campaign made at a time on one host

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "formulation", self.formulation or self.solver.partition("[")[0])

    @property
    def refusal(self) -> str | None:
        """Why the solver would not take the instance, if it would not."""
        if self.status is Status.NO_SOLUTION and self.message and self.message.startswith(REFUSED):
            return self.message.removeprefix(REFUSED)
        return None

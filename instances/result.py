"""What a run yields, once the checker has seen it. The same for every solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple, NoReturn, Self

from instances.display import html_table, short_repr
from instances.errors import InputError
from instances.fields import listed, native, require
from instances.schedule import Schedule
from instances.terms import Terms, Worded
from instances.text import printable


class Status(StrEnum):
    """What is known about a run's schedule."""

    OPTIMAL = "optimal"
    RESTRICTED = "restricted"  # the best in the thesis's tree, which can miss the optimum
    FEASIBLE = "feasible"
    NO_SOLUTION = "no-solution"
    ERROR = "error"


class Stop(StrEnum):
    """Why a run ended."""

    DONE = "done"
    TIME_LIMIT = "time-limit"
    NODE_LIMIT = "node-limit"
    ITERATION_LIMIT = "iteration-limit"
    MEMORY_LIMIT = "memory-limit"
    INTERRUPTED = "interrupted"
    CRASH = "crash"


class TracePoint(NamedTuple):
    """The incumbent's objective and the best bound, `seconds` into a run."""

    seconds: float
    objective: int | None
    bound: int | None


class _Measures(dict[str, float]):
    """Read-only. Unlike a `MappingProxyType`, it can be copied and pickled, as pandas needs."""

    def _refuse(self, *arguments: object, **keywords: object) -> NoReturn:
        raise TypeError("a result's measures cannot be changed")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, float]]]:
        return _Measures, (dict(self),)


@dataclass(frozen=True, kw_only=True)
class Result(Worded):
    """One run of one solver on one instance."""

    instance: str
    solver: str
    status: Status
    stop: Stop
    objective: int | None = None  # the checker's figure for `schedule`
    bound: int | None = None  # holds for the true optimum
    seconds: float = 0.0
    nodes: int | None = None
    schedule: Schedule | None = None
    claimed: int | None = None  # the solver's own figure, where it differs from `objective`
    violations: tuple[str, ...] = ()
    message: str | None = None
    measures: Mapping[str, float] = field(default_factory=dict, hash=False)
    trace: tuple[TracePoint, ...] = ()

    def __post_init__(self) -> None:
        put = object.__setattr__
        for name, kind in (("status", Status), ("stop", Stop)):
            try:
                put(self, name, kind(getattr(self, name)))
            except (TypeError, ValueError):
                known = ", ".join(kind)
                raise InputError(
                    f"{name} must be one of {known}, not {getattr(self, name)!r}"
                ) from None
        for name in ("objective", "bound", "seconds", "nodes", "claimed"):
            put(self, name, native(getattr(self, name)))
        if self.schedule is not None:
            require(Schedule, self.schedule, "schedule")
        try:
            put(self, "measures", _Measures(self.measures))
        except (TypeError, ValueError):
            require(dict, self.measures, "measures")
        put(self, "trace", tuple(TracePoint(*point) for point in listed(self.trace, "trace")))
        # A crashed solver's last words can hold any character.
        put(self, "violations", tuple(map(printable, listed(self.violations, "violations"))))
        for name in ("instance", "solver", "message"):
            if (text := getattr(self, name)) is not None:
                require(str, text, name)
                put(self, name, printable(text))

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self.__post_init__()

    @property
    def gap(self) -> float | None:
        """How far the schedule can be above the optimum, as a fraction of its objective."""
        if self.objective is None or self.bound is None:
            return None
        # No schedule costs less than 0, so one that costs 0 leaves no gap.
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    def in_terms(self, terms: Terms) -> Self:
        worded = super().in_terms(terms)
        vars(worded)["schedule"] = self.schedule and self.schedule.in_terms(terms)
        return worded

    _repr_pretty_ = short_repr

    def _repr_html_(self) -> str:
        figures = {
            "status": self.status,
            "stop": self.stop,
            "objective": None if self.objective is None else self.terms.objective(self.objective),
            "bound": None if self.bound is None else self.terms.cost(self.bound),
            "gap": None if self.gap is None else f"{100 * self.gap:.3g}%",
            "seconds": f"{self.seconds:.3f}",
            "nodes": self.nodes,
        }
        if self.claimed is not None:
            figures["claimed"] = self.terms.cost(self.claimed)
        html = html_table(f"{self.solver} on {self.instance}", [*figures], [figures.values()], 1)
        if notes := [(note,) for note in (self.message, *self.violations) if note]:
            html += html_table("Notes", (), notes, len(notes))
        return html + (self.schedule._repr_html_() if self.schedule else "")

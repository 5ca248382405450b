"""What a driver is given, and what it gives back: `solve(search) -> Ending`.

A driver runs in a thread of its own. It minimises `matrix.costs`, without the objective's
constant, at a gap of zero. A setting that its engine cannot keep goes in `notes`.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from math import inf
from threading import Lock
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from instances import Control, InputError, Stop
from milp.engines.matrix import Matrix, Vector

Parameter = bool | int | float | str

MAX_INT = 2**31 - 1
INTEGRALITY = 1e-6  # the tolerance on which the numeric ranges rest
INFINITE = 1e19  # the engines write infinity as 1e20, 1e50, 1e75 or 1e100


class Failure(Enum):
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    EITHER = auto()
    ERROR = auto()


class Ending(NamedTuple):
    reason: Stop | Failure  # `Stop.DONE` for a proof, and `INTERRUPTED` if it was told to stop
    status: str  # in the engine's own words
    solution: ArrayLike | None = None
    bound: float = -inf
    nodes: int = 0
    iterations: int = 0


@dataclass
class Search:
    matrix: Matrix
    control: Control
    presolve: bool = True
    parameters: Mapping[str, Parameter] = field(default_factory=dict)  # the engine's own
    start: Vector | None = None
    on_solution: Callable[[Vector], None] = lambda _: None
    on_bound: Callable[[float], None] = lambda _: None
    stop: Stop | None = None  # why the engine should stop, once it should
    notes: list[str] = field(default_factory=list)
    build_seconds: float = 0.0
    bound: float = -inf
    _interrupt: Callable[[], object] | None = None
    _lock: Lock = field(default_factory=Lock)

    def begin(self) -> float:
        """The model is loaded. These are the seconds that the engine has."""
        self.build_seconds = self.control.elapsed()
        return min(self.control.remaining(), 1e9)

    def found(self, solution: ArrayLike) -> None:
        self.on_solution(np.array(solution, float))  # a copy, as an engine may reuse its array

    def raise_bound(self, bound: float) -> None:
        if self.bound < bound and abs(bound) < INFINITE:
            self.bound = bound
            self.on_bound(bound)

    def count(self, iterations: float) -> None:
        """For an engine that has no limit of its own on the iterations of a whole search."""
        if self.control.iteration_limit is not None and iterations >= self.control.iteration_limit:
            self.stop = self.stop or Stop.ITERATION_LIMIT

    def ask_to_stop(self) -> None:
        self.stop = self.stop or self.control.due() or Stop.INTERRUPTED
        with self._lock:
            if self._interrupt is not None:
                self._interrupt()

    @contextmanager
    def interruptible(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Another thread may call `interrupt` within this, and never once the engine is freed."""
        self._interrupt = interrupt
        try:
            yield
        finally:
            with self._lock:
                self._interrupt = None

    def refuse_for_licence(self, engine: str) -> NoReturn:
        rows, columns = len(self.matrix.sides), len(self.matrix.columns)
        raise InputError(
            f"the model's {rows:,} rows and {columns:,} columns are over the size limit of this "
            f"{engine} licence; use a full licence, or the engine highs, scip or cbc"
        ) from None

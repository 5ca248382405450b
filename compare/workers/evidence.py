"""From what a solver said to what is known. Nothing is believed that the checker has not seen."""

import math
from dataclasses import dataclass
from typing import Any

from compare.runs.run import CLAIMED_OPTIMUM, REFUSED
from compare.solvers.claimed_numbers import ABSURD, integer, lower_bound
from compare.solvers.failures import Malformed
from compare.workers.wire import unpack
from instances import Instance, InvalidSchedule, Result, Schedule, Status, Stop, check
from instances.result import TracePoint
from instances.text import printable

_MOST_VIOLATIONS = 100
_LONGEST_NOTE = 2000
_FULL_TRACE = 200  # past this many points, a trace keeps about one for each 1% of time


@dataclass(frozen=True)
class _Said:
    """A claim, with its types checked."""

    status: Status = Status.FEASIBLE
    stop: Stop = Stop.DONE
    objective: int | None = None
    nodes: int | None = None


class Evidence:
    """Gathers one run's schedules, bounds and faults, then gives the result that they support."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.objective: int | None = None
        self.bound: int | None = None
        self._schedule: Schedule | None = None
        self._latest: tuple[object, int | None] = (None, None)  # as it came, and its cost
        self._trace: list[TracePoint] = []
        self._violations: dict[str, None] = {}
        self._notes: list[str] = []
        self._measures: dict[str, float] = {}
        self._said = _Said()
        self._returned: int | None = None  # the cost of the schedule in the claim

    def add_schedule(self, seconds: float, packed: object) -> int | None:
        """Check a schedule, keep it if it is the best so far, and give its cost."""
        if packed is not None and packed == self._latest[0]:
            return self._latest[1]
        cost = None
        try:
            schedule = unpack(packed)
            cost = check(self._instance, schedule)
        except Malformed as error:
            self.add_violation(str(error))
        except InvalidSchedule as error:
            for violation in error.violations:
                self.add_violation(violation)
        if cost is not None and (self.objective is None or cost < self.objective):
            self.objective, self._schedule = cost, schedule
            self._mark(seconds)
        self._latest = (packed, cost)
        return cost

    def add_bound(self, seconds: float, bound: int | None) -> None:
        if bound is None or bound < 0:  # a negative bound is true, and says nothing
            return
        if bound >= ABSURD:
            self.add_violation("its bound is above the cost of any schedule")
        elif self.bound is None or bound > self.bound:
            self.bound = bound
            self._mark(seconds)

    def add_violation(self, violation: str) -> None:
        self._violations[violation] = None

    def add_note(self, note: str) -> None:
        if note:
            self._notes.append(printable(note[:_LONGEST_NOTE]))

    def add_claim(self, seconds: float, claim: dict[str, Any]) -> None:
        if claim["schedule"] is not None:
            self._returned = self.add_schedule(seconds, claim["schedule"])
        if claim["infeasible"] or claim["bound"] == math.inf:
            self.add_violation(
                "it calls the instance infeasible, but every instance has a schedule"
            )
        if claim["message"] is not None:
            self.add_note(str(claim["message"]))
        self._measures = {
            printable(name): value
            for name, value in claim["measures"].items()
            if name != CLAIMED_OPTIMUM and isinstance(value, int | float) and abs(value) < ABSURD
        }
        try:
            self.add_bound(seconds, lower_bound(claim["bound"]))
            self._said = _Said(
                Status(claim["status"]),
                Stop(claim["stop"]),
                integer(claim["objective"], "objective"),
                integer(claim["nodes"], "node count"),
            )
        except (Malformed, ValueError) as error:
            self.end(Stop.CRASH, f"The solver's answer makes no sense: {error}.")

    def refuse(self, reason: str) -> None:
        """What it streamed before it refused goes too: the solver itself never ran."""
        self.objective = self.bound = self._schedule = None
        self._trace.clear()
        self._notes.insert(0, REFUSED + printable(reason))

    def end(self, stop: Stop, cause: str = "") -> None:
        """The run ended without a claim that can be used."""
        self._said = _Said(stop=stop)
        self.add_note(cause)

    def result(self, solver: str, seconds: float) -> Result:
        said, cost = self._said, self._instance.terms.cost
        if self.bound is not None and self.objective is not None and self.bound > self.objective:
            self.add_violation(
                f"its bound of {cost(self.bound)} is above its own checked schedule of "
                f"{cost(self.objective)}"
            )
        status = self._status()
        violations = list(self._violations)
        if (unlisted := len(violations) - _MOST_VIOLATIONS) > 0:
            violations[_MOST_VIOLATIONS:] = [f"and {unlisted} more violations"]
        return Result(
            instance=self._instance.name,
            solver=solver,
            status=status,
            stop=said.stop,
            objective=self.objective,
            bound=None if status is Status.ERROR else self.bound,  # a failed solver is not trusted
            seconds=seconds,
            nodes=said.nodes,
            schedule=self._schedule,
            claimed=None if said.objective == self.objective else said.objective,
            violations=tuple(violations),
            message=" ".join(self._notes) or None,
            measures=self._measures,
            trace=tuple(self._trace),
        )

    def _status(self) -> Status:
        said = self._said
        proved = said.status is Status.OPTIMAL and self._weigh_proof()
        if self._violations or said.status is Status.ERROR or said.stop is Stop.CRASH:
            return Status.ERROR
        if self.objective is None:
            return Status.NO_SOLUTION
        if proved:
            return Status.OPTIMAL
        exhausted = said.status is Status.RESTRICTED and self._returned is not None
        return Status.RESTRICTED if exhausted else Status.FEASIBLE

    def _weigh_proof(self) -> bool:
        """Whether a claim of optimality stands. If not, it is kept for the cross-check."""
        stated, returned = self._said.objective, self._returned
        optima = {value for value in (stated, returned) if value is not None}
        if returned is not None and optima == {self.objective} == {self.bound}:
            return True
        cost = self._instance.terms.cost
        if stated is not None and returned is not None and stated != returned:
            self.add_violation(
                f"it calls {cost(stated)} optimal, but its schedule costs {cost(returned)}"
            )
        elif optima and self.objective is not None and max(optima) > self.objective:
            self.add_violation(
                f"it calls {cost(max(optima))} optimal, "
                f"but its own earlier schedule costs {cost(self.objective)}"
            )
        elif not self._violations:
            lacking = "a schedule" if returned is None else "a bound equal to its objective"
            self.add_note(f"It claimed an optimum without {lacking}, which is no proof.")
            if (value := max(optima, default=self.objective)) is not None:
                self._measures[CLAIMED_OPTIMUM] = value
        return False

    def _mark(self, seconds: float) -> None:
        trace = self._trace
        seconds = max(seconds, trace[-1].seconds if trace else 0.0)  # bounds can be sent late
        if (trace and seconds == trace[-1].seconds) or (
            len(trace) > _FULL_TRACE and seconds < trace[-2].seconds * 1.01
        ):
            trace.pop()
        trace.append(TracePoint(seconds, self.objective, self.bound))

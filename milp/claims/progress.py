"""What a run has shown so far, and the one place where that becomes a claim."""

from collections.abc import Iterable, Iterator, Mapping
from math import ceil, isfinite
from typing import TypeVar

from instances import Claim, Control, Status, Stop
from milp.claims.plan import Plan, longest_queue_first, plan_of
from milp.data import Data

T = TypeVar("T")

# An engine's bound is a float that can be a little too high. The objective is a whole number,
# so the bound is lowered by this much and then rounded up.
ABSOLUTE_SLACK = 0.1
RELATIVE_SLACK = 1e-11


class Stopped(Exception):
    """A limit was met before the engine began."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop


def on_the_clock(items: Iterable[T], control: Control | None) -> Iterator[T]:
    """The items, for as long as the run may last: building a model counts as solving."""
    for item in items:
        if control is not None and (stop := control.due()):
            raise Stopped(stop)
        yield item


class Progress:
    """The best plan and bound of a run, in the model's units. Improvements go to the runner."""

    def __init__(self, data: Data, control: Control) -> None:
        self.data = data
        self.control = control
        self.best: Plan | None = None
        self.bound: int | None = None
        self.caveat: str | None = None
        self.measures: dict[str, float] = {}
        if control.warm_start is not None:
            self.offer(plan_of(data, control.warm_start))

    def start_greedily(self) -> None:
        """Begin from the built-in greedy schedule, unless the warm start is as good."""
        greedy = longest_queue_first(self.data)
        self.offer(greedy)
        if self.best is greedy:
            self.measures["greedy_start"] = 1

    def distrust(self, caveat: str | None) -> None:
        """Given a reason, take only the engine's schedules: no bound, proof or infeasibility."""
        self.caveat = self.caveat or caveat

    def offer(self, plan: Plan | None) -> None:
        if plan is not None and (self.best is None or plan.cost < self.best.cost):
            self.best = plan
            self.control.on_incumbent(plan.schedule())
            if (
                plan.cost == 0 and self.bound is None
            ):  # no cost is negative, whatever an engine says
                self.bound = 0
                self.control.on_bound(0)

    def raise_bound(self, bound: float) -> None:
        """An int is taken as exact. Zero is what engines say when they know nothing."""
        if self.caveat is not None:
            return
        if isinstance(bound, float):
            if not isfinite(bound):
                return
            bound = ceil(bound - ABSOLUTE_SLACK - RELATIVE_SLACK * bound)
        if bound > (self.bound or 0):
            self.bound = bound
            self.control.on_bound(bound * self.data.cost_unit)

    def claim(
        self,
        stop: Stop,
        *,
        nodes: int | None = None,
        measures: Mapping[str, float] | None = None,
        message: str | None = None,
    ) -> Claim:
        """Optimal only if the engine ended by itself, and its bound meets the rebuilt plan."""
        best, unit = self.best, self.data.cost_unit
        if self.caveat is not None and self.bound != 0:
            message = "; ".join(filter(None, [f"no proof and no bound: {self.caveat}", message]))
        status = Status.NO_SOLUTION if best is None else Status.FEASIBLE
        if best is not None and stop is Stop.DONE:
            if self.bound == best.cost:
                status = Status.OPTIMAL
            elif message is None:
                message = "the engine ended, but its bound does not equal the schedule's exact cost"
        return Claim(
            status=status,
            stop=stop,
            schedule=None if best is None else best.schedule(),
            objective=None if best is None else best.cost * unit,
            bound=None if self.bound is None else self.bound * unit,
            nodes=nodes,
            message=message,
            measures={**self.measures, **(measures or {})},
        )

    def failure(self, message: str, *, infeasible: bool = False) -> Claim:
        """The engine failed, so its bound means nothing. The plan holds without it."""
        if infeasible and self.caveat is not None:  # which the caveat may well explain
            return self.claim(Stop.DONE, message=message)
        best = self.best
        return Claim(
            status=Status.ERROR,
            schedule=None if best is None else best.schedule(),
            objective=None if best is None else best.cost * self.data.cost_unit,
            infeasible=infeasible,
            message=message,
            measures=self.measures,
        )

"""Run a search within its limits, tell the runner what improves, and end with a claim."""

from collections.abc import Callable
from typing import Any

from bnb.exact.search.budget import Budget, Halt
from bnb.exact.search.incumbent import Incumbent
from instances import Claim, Control, Schedule, Status, Stop

QUIET_SECONDS = 0.01  # between reports, so that a solve of a millisecond pays for none


def run_to_claim(
    search: Callable[[Budget], None],
    incumbent: Incumbent[Any],
    build: Callable[[], Schedule],
    cost_unit: int,
    budget: Budget,
) -> Claim:
    """`build` turns the incumbent back into the instance's own names and units."""
    reporter = _Reporter(incumbent, build, cost_unit, budget.control)
    budget.report = reporter.stream
    stop = Stop.MEMORY_LIMIT  # the one reason to give up unasked
    try:
        budget.spend(0)
        search(budget)
    except Halt as halt:
        stop = halt.stop
    except MemoryError:
        pass
    finally:
        budget.close()
    return Claim(
        status=Status.OPTIMAL if incumbent.proved else Status.FEASIBLE,
        stop=Stop.DONE if incumbent.proved else stop,
        schedule=reporter.schedule(),
        objective=incumbent.cost * cost_unit,
        bound=incumbent.bound * cost_unit,
        nodes=budget.nodes,
    )


class _Reporter:
    def __init__(
        self, incumbent: Incumbent[Any], build: Callable[[], Schedule], unit: int, control: Control
    ) -> None:
        self._incumbent, self._build, self._unit, self._control = incumbent, build, unit, control
        self._cost = self._bound = -1  # as last streamed
        self._quiet_until = QUIET_SECONDS
        self._built: dict[int, Schedule] = {}  # by cost; a million batches take seconds to build

    def schedule(self) -> Schedule:
        if self._incumbent.cost not in self._built:
            self._built = {self._incumbent.cost: self._build()}
        return self._built[self._incumbent.cost]

    def stream(self) -> None:
        incumbent, control = self._incumbent, self._control
        if (self._cost, self._bound) == (incumbent.cost, incumbent.bound):
            return
        if control.elapsed() < self._quiet_until:
            return
        if self._cost != incumbent.cost:
            control.on_incumbent(self.schedule())
        if self._bound != incumbent.bound:
            control.on_bound(incumbent.bound * self._unit)
        self._cost, self._bound = incumbent.cost, incumbent.bound
        self._quiet_until = control.elapsed() + QUIET_SECONDS

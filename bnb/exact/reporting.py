"""Turn the incumbent back into the instance's own names and units."""

from bnb.exact.problem.plans import Solution
from bnb.exact.problem.reduced import Units
from bnb.exact.search.incumbent import Incumbent
from instances import Batch, Control, Instance, Portion, Schedule

QUIET_SECONDS = 0.01  # between reports, so that a solve of a millisecond pays for none


class Reporter:
    def __init__(
        self, instance: Instance, units: Units, incumbent: Incumbent[Solution], control: Control
    ) -> None:
        self._jobs = [instance.jobs[position] for position in units.source]
        self._units, self._incumbent, self._control = units, incumbent, control
        self._cost = self._bound = 0  # as last streamed
        self._quiet_until = QUIET_SECONDS
        self._built: dict[int, Schedule] = {}  # by cost; a million batches take seconds to build

    def schedule(self) -> Schedule:
        if self._incumbent.cost not in self._built:
            self._built = {self._incumbent.cost: self._build()}
        return self._built[self._incumbent.cost]

    def _build(self) -> Schedule:
        jobs, units, solution = self._jobs, self._units, self._incumbent.solution
        return Schedule(
            [
                Batch(
                    units.start(start),
                    jobs[portions[0][0]].family,
                    [Portion(jobs[job].id, volume * units.volume) for job, volume in portions],
                )
                for start, portions in zip(solution.plan.start, solution.portions, strict=True)
                if portions
            ]
        )

    def stream(self) -> None:
        """Tell the runner what has improved."""
        incumbent, control = self._incumbent, self._control
        if (self._cost, self._bound) == (incumbent.cost, incumbent.bound):
            return
        if control.elapsed() < self._quiet_until:
            return
        if self._cost != incumbent.cost:
            control.on_incumbent(self.schedule())
        if self._bound != incumbent.bound:
            control.on_bound(self._units.cost(incumbent.bound))
        self._cost, self._bound = incumbent.cost, incumbent.bound
        self._quiet_until = control.elapsed() + QUIET_SECONDS

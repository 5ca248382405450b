"""What the parts of a lesson share: the instance, the caps, and the solvers' answers."""

from dataclasses import dataclass, field

from bnb.thesis import solvers
from bnb.thesis.trace import Bound
from compare.api import solve
from compare.runs.progress import Progress
from compare.runs.run import Run
from instances import Claim, Control, Instance, Status, check
from instances.terms import Terms


class SolverFault(Exception):
    """A solver failed or was contradicted. No lesson is built on that."""


@dataclass(kw_only=True)
class Study:
    instance: Instance  # without units: the formulas and the searches work in whole numbers
    terms: Terms = field(default_factory=Terms)  # what those stand for
    solver: str  # finds the optima
    time_limit: float  # for each solve
    bound: Bound  # of the tree that is drawn
    nodes: int  # the most that are drawn
    progress: Progress = field(default_factory=Progress)
    _runs: dict[Instance, Run] = field(default_factory=dict, init=False)

    def control(self) -> Control:
        return Control(time_limit=self.time_limit)

    def best(self, instance: Instance) -> Run:
        """The solver's checked run, which is optimal unless the time ran out."""
        if instance not in self._runs:
            run = solve(instance, self.solver, time_limit=self.time_limit, progress=self.progress)
            if run.status is Status.ERROR:
                reason = next(iter(run.violations), run.message)
                raise SolverFault(f"{run.solver} failed on {instance.name}: {reason}")
            self._runs[instance] = run
        return self._runs[instance]

    def optimum(self, instance: Instance) -> int | None:
        run = self.best(instance)
        return run.objective if run.status is Status.OPTIMAL else None

    def confirm(self, instance: Instance, optimum: float, method: str) -> None:
        """Hold an optimum that the lesson has worked out itself against the solver's."""
        if (proved := self.optimum(instance)) not in (None, round(optimum)):
            raise SolverFault(f"{self.solver} calls {proved} optimal, but {method} has {optimum}")

    def search(self, instance: Instance, bound: Bound) -> Claim:
        """The thesis's search, held against the checker."""
        self.compile()
        search = solvers.search_fdlb if bound == "fdlb" else solvers.search_filb
        claim = search(instance, self.control())
        if claim.schedule and (cost := check(instance, claim.schedule)) != claim.objective:
            raise SolverFault(f"bnb-{bound} claims {claim.objective} for a schedule of {cost}")
        return claim

    def compile(self) -> None:
        """Have the thesis's kernels ready before any clock starts."""
        solvers.prepare(self.progress.notice)

    def cost(self, count: int) -> str:
        """The whole number, and then what it is to a planner."""
        return f"{count} ({self.terms.objective(count)})" if self.terms.units else str(count)

    @property
    def limit(self) -> str:
        return f"the time limit of {self.time_limit:g} s"

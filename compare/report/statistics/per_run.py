"""How each run is counted: its outcome, the time it is charged, and its gaps."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf
from typing import TypeVar

from compare.campaign.results import Campaign
from compare.report.statistics.formulas import Steps, distance, distances, integral
from compare.runs.run import CLAIMED_OPTIMUM, Limits, Run
from compare.runs.verdicts import Comparison
from instances import Status, Stop
from instances.generator import set_of

NO_LIMIT = Limits(time_limit=float("inf")).time_limit
NO_SET = "other"
_NEVER = distances([], [], best=1)
_Key = TypeVar("_Key", bound=Hashable)


class Outcome(StrEnum):
    """How a run ended. Only `SOLVED` is a proof that still stands after the cross-check."""

    SOLVED = "solved"
    RESTRICTED = "restricted"
    NO_PROOF = "no proof"
    TIME_LIMIT = "time limit"
    MEMORY_LIMIT = "memory limit"
    OTHER_LIMIT = "other limit"
    REFUSED = "refused"
    ERROR = "error"
    REFUTED = "refuted"


_BY_STOP = {
    Stop.DONE: Outcome.NO_PROOF,
    Stop.TIME_LIMIT: Outcome.TIME_LIMIT,
    Stop.MEMORY_LIMIT: Outcome.MEMORY_LIMIT,
}


@dataclass(frozen=True)
class Score:
    """A run, measured against the other runs on its instance."""

    run: Run
    comparison: Comparison
    outcome: Outcome
    limit: float  # what an unsolved run on this instance is charged
    gap: float | None  # between its own schedule and bound
    excess: float | None  # of its schedule over the best known; infinite if only that is 0
    incumbents: Steps  # distances from the best known value
    bounds: Steps
    primal_integral: float

    @property
    def case(self) -> tuple[str, int]:
        """The unit of every count and mean: an instance with a seed."""
        return self.run.instance, self.run.seed

    @property
    def solved(self) -> bool:
        return self.outcome is Outcome.SOLVED

    @property
    def seconds(self) -> float:
        return min(self.run.seconds, self.limit) if self.solved else self.limit

    @property
    def own_limit(self) -> float:
        return min(self.run.limits.time_limit, self.limit)

    @property
    def set(self) -> str:
        return set_of(self.run.instance) or NO_SET


def score(campaign: Campaign, solvers: Collection[str]) -> list[Score]:
    """The scores of the runs of `solvers`. All the campaign's runs serve as evidence.

    Unsolved runs on an instance are all charged the longest limit that any of them had: charged
    its own, a solver would look faster for being given less time.
    """
    longest = max(run.seconds for run in campaign.runs if run.solver in solvers)
    scores = []
    for comparison in campaign.comparisons:
        runs = [run for run in comparison.runs if run.solver in solvers]
        limits = [run.limits.time_limit for run in runs]
        limit = max((longest if each >= NO_LIMIT else each for each in limits), default=0)
        scores += [_score(run, comparison, limit) for run in runs]
    return scores


def grouped(scores: Iterable[Score], key: Callable[[Score], _Key]) -> dict[_Key, list[Score]]:
    groups = defaultdict(list)
    for each in scores:
        groups[key(each)].append(each)
    return dict(groups)


def by_solver(scores: Iterable[Score], order: Sequence[str]) -> dict[str, list[Score]]:
    groups = grouped(scores, lambda each: each.run.solver)
    return {solver: groups[solver] for solver in order if solver in groups}


def on_common_cases(solvers: dict[str, list[Score]]) -> dict[str, list[Score]]:
    """Each solver's scores on the cases that all have run, in one order. Empty if there is none."""
    common = set.intersection(*({each.case for each in scores} for scores in solvers.values()))
    return {
        solver: sorted((each for each in scores if each.case in common), key=lambda s: s.case)
        for solver, scores in solvers.items()
        if common
    }


def _score(run: Run, comparison: Comparison, limit: float) -> Score:
    outcome, best = _outcome(run, comparison), comparison.best_known
    seconds, objectives, bounds = zip(
        *run.trace, (run.seconds, run.objective, run.bound), strict=True
    )
    # A refuted run's bounds count for nothing, but a checked schedule is good whoever found it.
    trusted = outcome is not Outcome.REFUTED
    gap = excess = None
    if best is not None and run.objective is not None:
        excess = (run.objective - best) / best if best else inf if run.objective else 0.0
        if trusted and run.bound is not None:
            gap = distance(run.bound, run.objective)
    primal = distances(seconds, objectives, best) if best is not None else _NEVER
    dual = distances(seconds, bounds, best) if best is not None and trusted else _NEVER
    return Score(
        run, comparison, outcome, limit, gap, excess, primal, dual, integral(primal, limit)
    )


def _outcome(run: Run, comparison: Comparison) -> Outcome:
    if run.violations or _overshoots(run, comparison):
        return Outcome.REFUTED
    if run.refusal is not None:
        return Outcome.REFUSED
    if run.status is Status.ERROR:
        return Outcome.ERROR
    if run.status is Status.OPTIMAL:
        return Outcome.SOLVED
    if run.status is Status.RESTRICTED:
        return Outcome.RESTRICTED
    return _BY_STOP.get(run.stop, Outcome.OTHER_LIMIT)


def _overshoots(run: Run, comparison: Comparison) -> bool:
    """Whether its bound, or the optimum that it claims, lies above a known schedule."""
    best = comparison.best_known
    floors = (run.bound, run.measures.get(CLAIMED_OPTIMUM))
    return best is not None and any(floor is not None and floor > best for floor in floors)

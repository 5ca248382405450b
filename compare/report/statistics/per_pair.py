"""Each two solvers, instance by instance: what goes into the paired test."""

from collections.abc import Sequence
from itertools import combinations
from math import expm1, log1p
from statistics import fmean
from typing import NamedTuple

import numpy as np

from compare.report.statistics.formulas import RESOLUTION, floor_matters
from compare.report.statistics.paired_test import Difference, differences
from compare.report.statistics.per_run import Outcome, Score, grouped

_FAILURES = (Outcome.REFUSED, Outcome.ERROR, Outcome.REFUTED)
_LIMITS = (Outcome.TIME_LIMIT, Outcome.MEMORY_LIMIT, Outcome.OTHER_LIMIT)


class Pooled(NamedTuple):
    """A solver's seeds on one instance. They count once: more seeds are no more instances."""

    log_time: float  # the mean of log(1 + time / shift)
    seconds: float
    runs: int
    solved: int


class Side(NamedTuple):
    solver: str
    instances: dict[str, Pooled]
    failed: int  # runs that ended in an error or a refusal, or were refuted
    floored: bool  # whether the 1 ms floor moves its mean

    @property
    def unsolved(self) -> int:
        return sum(each.runs - each.solved for each in self.instances.values())


class Pair(NamedTuple):
    """`first` has the lesser mean time, so the ratio is at least 1."""

    first: Side
    second: Side
    difference: Difference

    @property
    def record(self) -> tuple[int, int, int]:
        """The instances that `first` wins, ties and loses."""
        both = zip(self.first.instances.values(), self.second.instances.values(), strict=True)
        leads = [other.log_time - own.log_time for own, other in both]
        return sum(lead > 0 for lead in leads), leads.count(0), sum(lead < 0 for lead in leads)


def seeks_proofs(scores: Sequence[Score]) -> bool:
    """Whether a solver has a time to a proof. A heuristic has none, nor one that always fails."""
    return any(s.solved or (s.outcome in _LIMITS and s.run.bound is not None) for s in scores)


def compare_pairs(solvers: dict[str, list[Score]], shift: float) -> list[Pair]:
    """Each pair of solvers that seek proofs, on the instances and seeds that both have run."""
    ranked = sorted(solvers.values(), key=lambda own: fmean(log1p(s.seconds / shift) for s in own))
    cases = [{s.case: s for s in scores} for scores in ranked if seeks_proofs(scores)]
    sides = []
    for one, other in combinations(cases, 2):
        if common := sorted(one.keys() & other.keys()):
            # Both are held to the shorter limit, or more time would pass for more speed.
            limits = {case: min(one[case].own_limit, other[case].own_limit) for case in common}
            two = (_side([own[case] for case in common], limits, shift) for own in (one, other))
            sides.append(sorted(two, key=lambda s: fmean(p.log_time for p in s.instances.values())))
    if not sides:
        return []
    names = sorted({name for first, _ in sides for name in first.instances})
    logs = np.array([[_logs(side, names) for side in two] for two in sides])
    found = differences(logs[:, 0].T, logs[:, 1].T)
    return [Pair(first, second, each) for (first, second), each in zip(sides, found, strict=True)]


def _side(scores: list[Score], limits: dict[tuple[str, int], float], shift: float) -> Side:
    def seconds(each: Score) -> float:
        return min(each.seconds, limits[each.case])

    instances = {}
    for name, seeds in grouped(scores, lambda each: each.run.instance).items():
        log_time = fmean([log1p(max(seconds(each), RESOLUTION) / shift) for each in seeds])
        solved = sum(each.solved and each.seconds <= limits[each.case] for each in seeds)
        instances[name] = Pooled(log_time, shift * expm1(log_time), len(seeds), solved)
    failed = sum(each.outcome in _FAILURES for each in scores)
    floored = floor_matters(list(map(seconds, scores)), shift)
    return Side(scores[0].run.solver, instances, failed, floored)


def _logs(side: Side, names: list[str]) -> list[float]:
    return [side.instances[name].log_time if name in side.instances else np.nan for name in names]

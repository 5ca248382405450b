"""Scores added up: for a solver, for the virtual best, and over seeds."""

from collections.abc import Iterable, Sequence
from statistics import fmean, median
from typing import NamedTuple

from compare.report.statistics.formulas import ratio, shifted_geometric_mean
from compare.report.statistics.per_run import Score, grouped, on_common_cases
from compare.solvers.entry import VIRTUAL_BEST


class Summary(NamedTuple):
    solver: str
    cases: int
    solved: int
    seconds: float  # the shifted geometric mean
    gap: float | None  # a run without a schedule or a bound counts as 1; None if all are such
    excess: float | None  # the mean over the runs that have a schedule, where the best is above 0
    best_found: int
    no_schedule: int
    primal_integral: float


class Spread(NamedTuple):
    """One solver's results from seed to seed, on the instances that it ran with all its seeds."""

    seeds: int
    instances: int
    median_ratio: float | None  # of an instance's slowest seed to its fastest, if any solves it
    worst_ratio: float | None
    sometimes_solved: int
    objective_varies: int


def summarise(solvers: dict[str, list[Score]], shift: float) -> list[Summary]:
    """A summary for each solver on the cases that all have run, then one for the virtual best.

    With no case in common, each is summarised on its own cases and there is no virtual best.
    """
    common = on_common_cases(solvers)
    summaries = [
        _summary(solver, [[each] for each in scores], shift)
        for solver, scores in (common or solvers).items()
    ]
    if len(common) > 1:
        summaries.append(_summary(VIRTUAL_BEST, list(zip(*common.values(), strict=True)), shift))
    return summaries


def _summary(name: str, cases: Sequence[Sequence[Score]], shift: float) -> Summary:
    """Each measure takes the best of a case's runs. A real solver has only one."""
    gaps = [_least(each.gap for each in case) for case in cases]
    excesses = [_least(each.excess for each in case) for case in cases]
    found = [excess for excess in excesses if excess is not None]
    # Where the best is 0 every run is left out: leaving out only the misses would reward them.
    pairs = zip(cases, excesses, strict=True)
    finite = [x for case, x in pairs if x is not None and case[0].comparison.best_known]
    bounded = any(gap is not None for gap in gaps)
    return Summary(
        solver=name,
        cases=len(cases),
        solved=sum(any(each.solved for each in case) for case in cases),
        seconds=shifted_geometric_mean((min(s.seconds for s in case) for case in cases), shift),
        gap=fmean(1 if gap is None else gap for gap in gaps) if bounded else None,
        excess=fmean(finite) if finite else None,
        best_found=found.count(0),
        no_schedule=len(cases) - len(found),
        primal_integral=fmean(min(each.primal_integral for each in case) for case in cases),
    )


def _least(values: Iterable[float | None]) -> float | None:
    return min((value for value in values if value is not None), default=None)


def spread(scores: Sequence[Score]) -> Spread | None:
    """Of one solver's scores. None unless some instance was run with each of several seeds."""
    count = len({each.run.seed for each in scores})
    repeats = grouped(scores, lambda each: each.run.instance).values()
    instances = [runs for runs in repeats if len(runs) == count]
    if count < 2 or not instances:
        return None
    # Where every seed times out, the ratio of 1 would pass for steadiness.
    ratios = [
        ratio(max(each.seconds for each in runs), min(each.seconds for each in runs))
        for runs in instances
        if any(each.solved for each in runs)
    ]
    return Spread(
        seeds=count,
        instances=len(instances),
        median_ratio=median(ratios) if ratios else None,
        worst_ratio=max(ratios, default=None),
        sometimes_solved=sum(len({each.solved for each in runs}) > 1 for runs in instances),
        objective_varies=sum(len({each.run.objective for each in runs}) > 1 for runs in instances),
    )

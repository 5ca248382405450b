"""Tables that sum up many runs: by solver, and over seeds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from statistics import fmean, median
from typing import TypeVar

from compare.presentation.formatting import duration, percent
from compare.runs.run import Run
from compare.runs.verdicts import Comparison
from instances import Status

Number = TypeVar("Number", int, float)


def solver_rows(comparisons: Sequence[Comparison]) -> list[list[str]]:
    """A heading and a row for each solver. The excess is over the known optima above 0."""
    runs: dict[str, list[Run]] = defaultdict(list)
    excesses: dict[str, list[float]] = defaultdict(list)
    proofs = Counter(run.solver for comparison in comparisons for run in comparison.proofs)
    for comparison in comparisons:
        for run in comparison.runs:
            runs[run.solver].append(run)
            if comparison.optimum and (excess := comparison.excess(run)) is not None:
                excesses[run.solver].append(excess)
    rows = [["solver", "runs", "optimal", "errors", "mean excess", "median time", "total time"]]
    for solver, own in runs.items():
        statuses, times = [run.status for run in own], [run.seconds for run in own]
        counts = (len(own), proofs[solver], statuses.count(Status.ERROR))
        mean = percent(fmean(excesses[solver]) if excesses[solver] else None)
        rows.append(
            [solver, *map(str, counts), mean, duration(median(times)), duration(sum(times))]
        )
    return rows


def seed_rows(comparison: Comparison) -> list[list[str]]:
    """A heading and a row for each solver: the spread of its runs on one instance."""
    terms = comparison.instance.terms
    objective, figure = terms.heading("objective", "cost"), partial(terms.figure, "cost")
    rows = [["solver", "optimal", objective, "time", "median time", "nodes"]]
    runs, proofs = comparison.runs, Counter(run.solver for run in comparison.proofs)
    for solver in dict.fromkeys(run.solver for run in runs):
        own = [run for run in runs if run.solver == solver]
        times = [run.seconds for run in own]
        rows.append(
            [
                solver,
                f"{proofs[solver]} of {len(own)} seeds",
                _spread([run.objective for run in own if run.objective is not None], figure),
                _spread(times, duration),
                duration(median(times)),
                _spread([run.nodes for run in own if run.nodes is not None], str),
            ]
        )
    return rows


def _spread(values: list[Number], spell: Callable[[Number], str]) -> str:
    if not values:
        return "-"
    return " to ".join(dict.fromkeys((spell(min(values)), spell(max(values)))))

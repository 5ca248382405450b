"""The measures of section 4.2 by set, in one shape for the published results and for ours."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean, stdev

from compare.runs.run import Run
from compare.runs.verdicts import Comparison
from instances import Status, Stop
from instances.generator import set_of

BOUNDS = {"FDLB": "bnb-fdlb", "FILB": "bnb-filb"}
THESIS_INSTANCES = 10  # of each set
STATISTICS = ("mean", "max", "min", "sd")
NODES, SECONDS = "nodes", "seconds"
HEURISTIC, ROOT = "heuristic_deviation_pct", "root_bound_deviation_pct"
MEASURES = {
    "first_incumbent_node": "Node of first incumbent",
    "best_incumbent_node": "Node of last incumbent",
    NODES: "Nodes",
    HEURISTIC: "Heuristic deviation (%)",
    ROOT: "Root bound deviation (%)",
    "first_incumbent_deviation_pct": "First incumbent deviation (%)",
    SECONDS: "CPU time (s)",
}

_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class SetResult:
    instances: int
    statistics: Mapping[tuple[str, str, str], float]  # by bound, statistic and measure
    at_node_limit: Mapping[str, int]  # by bound
    heuristic_is_best: int

    def mean(self, measure: str, bound: str | None = None) -> float:
        """With one bound, or over both."""
        return fmean(self.statistics[b, "mean", measure] for b in ([bound] if bound else BOUNDS))


Results = Mapping[str, SetResult]  # by set


@cache
def published() -> Results:
    statistics: dict[str, dict[tuple[str, str, str], float]] = defaultdict(dict)
    for row in _rows("published-measures.csv"):
        for measure in MEASURES:
            statistics[row["set"]][row["bound"], row["statistic"], measure] = float(row[measure])
    return {
        row["set"]: SetResult(
            instances=THESIS_INSTANCES,
            statistics=statistics[row["set"]],
            at_node_limit={bound: int(row[f"{bound.lower()}_at_node_limit"]) for bound in BOUNDS},
            heuristic_is_best=int(row["heuristic_is_best"]),
        )
        for row in _rows("published-counts.csv")
    }


def is_small(results: Results) -> bool:
    """Whether some set has fewer instances than the thesis drew."""
    return any(result.instances < THESIS_INSTANCES for result in results.values())


def searches(comparison: Comparison) -> dict[str, Run]:
    """Both searches, by bound, if both ended as the thesis's did. Otherwise neither counts."""
    runs = {
        bound: run
        for bound, solver in BOUNDS.items()
        for run in comparison.runs
        if run.solver == solver
        and run.status is not Status.ERROR
        and run.stop in (Stop.DONE, Stop.NODE_LIMIT)
    }
    return runs if len(runs) == len(BOUNDS) else {}


def thesis_value(comparison: Comparison) -> int:
    """What the thesis would call optimal: the better search's last incumbent."""
    return min(run.objective for run in searches(comparison).values() if run.objective is not None)


def by_set(comparisons: Iterable[Comparison]) -> dict[str, list[Comparison]]:
    """The instances that count."""
    sets = defaultdict(list)
    for comparison in comparisons:
        if (name := set_of(comparison.name)) and searches(comparison):
            sets[name].append(comparison)
    return dict(sets)


def summarise(comparisons: Sequence[Comparison]) -> SetResult:
    statistics: dict[tuple[str, str, str], float] = {}
    at_node_limit = {}
    for bound in BOUNDS:
        runs = [searches(comparison)[bound] for comparison in comparisons]
        at_node_limit[bound] = sum(run.stop is Stop.NODE_LIMIT for run in runs)
        for measure in MEASURES:
            values = [_measure(run, measure) for run in runs]
            found = {"mean": fmean(values), "max": max(values), "min": min(values)}
            if len(values) > 1:
                found["sd"] = stdev(values)
            statistics |= {(bound, name, measure): value for name, value in found.items()}
    unbeaten = sum(
        searches(each)["FDLB"].measures["heuristic"] == thesis_value(each) for each in comparisons
    )
    return SetResult(len(comparisons), statistics, at_node_limit, unbeaten)


def _measure(run: Run, measure: str) -> float:
    if measure == NODES:
        return run.nodes or 0
    return run.measures["cpu_seconds" if measure == SECONDS else measure]


def _rows(name: str) -> Iterator[dict[str, str]]:
    with (_DATA / name).open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)

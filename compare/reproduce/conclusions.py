"""The conclusions of chapter 5, each as a test that is put to the published means and to ours.

Effort is measured in nodes, which do not depend on the machine or its load, and are published more
finely than times. A test gives None where the sets that were run cannot decide it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from math import log, log1p
from statistics import fmean, geometric_mean
from typing import Any, NamedTuple

import numpy as np

from compare.presentation.table import Table
from compare.reproduce.measures import (
    BOUNDS,
    HEURISTIC,
    NODES,
    ROOT,
    SECONDS,
    Results,
    is_small,
    published,
)
from compare.reproduce.sampling_error import CONFIDENCE, margin_of_error, simulated_samples
from instances.generator import THESIS_SETS, InstanceSet, parse_set

_SETS = {name: parse_set(name) for name in THESIS_SETS}
_DESIGN = list(_SETS.values())
_USUALLY = 0.75


class Finding(NamedTuple):
    holds: bool
    lead: float  # of the deciding figure over its threshold
    evidence: str


Test = Callable[[Results], Finding | None]


def _nodes(results: Results) -> dict[InstanceSet, float]:
    return {_SETS[name]: result.mean(NODES) for name, result in results.items()}


def _families(jobs: int) -> list[int]:
    return sorted({each.families for each in _DESIGN if each.jobs == jobs})


def _rises(factor: str, *levels: Any) -> Test:
    """Of two sets that differ only in `factor`, the one later in `levels` takes more nodes."""

    def outcomes(nodes: dict[InstanceSet, float]) -> Iterator[bool]:
        for easier in nodes:
            if (level := getattr(easier, factor)) in levels:
                for later in levels[levels.index(level) + 1 :]:
                    if (harder := replace(easier, **{factor: later})) in nodes:
                        yield nodes[harder] > nodes[easier]

    def test(results: Results) -> Finding | None:
        pairs = list(outcomes(_nodes(results)))
        if not pairs:
            return None
        lead = fmean(pairs) - _USUALLY
        return Finding(lead >= 0, lead, f"true of {sum(pairs)} of {len(pairs)} pairs")

    return test


def _small_jobs_take_ten_minutes_at_most(results: Results) -> Finding | None:
    small = [result for name, result in results.items() if _SETS[name].volumes == "S"]
    if not small:
        return None
    slowest = max(result.mean(SECONDS, bound) for result in small for bound in BOUNDS)
    lead = log1p(600) - log1p(slowest)  # as a ratio, since the published times are from 2004
    return Finding(lead >= 0, lead, f"the slowest set takes {slowest:.3g} s a run")


def _hardest_mostly_meet_the_limit(results: Results) -> Finding | None:
    names = {str(InstanceSet(s.jobs, _families(s.jobs)[-1], "B", "F")) for s in _DESIGN}
    hardest = [results[name] for name in names if name in results]
    if not hardest:
        return None
    stopped = sum(sum(result.at_node_limit.values()) for result in hardest)
    runs = len(BOUNDS) * sum(result.instances for result in hardest)
    lead = stopped / runs - 0.5
    return Finding(lead > 0, lead, f"{stopped} of {runs} runs meet the node limit")


def _jobs_matter_most(results: Results) -> Finding | None:
    """Least squares of log nodes on jobs, log families, and the classes of volume and arrival."""
    nodes = _nodes(results)
    terms = np.array(
        [
            [1, s.jobs, log(s.families), *(s.volumes == v for v in "BM")]
            + [s.arrivals == a for a in "AL"]
            for s in nodes
        ]
    )
    weights, _, rank, _ = np.linalg.lstsq(terms, np.log(list(nodes.values())), rcond=None)
    if rank < terms.shape[1]:
        return None
    columns = {"jobs": [1], "families": [2], "volumes": [3, 4], "arrivals": [5, 6]}
    spans = {name: np.exp(np.ptp(terms[:, k] @ weights[k])) for name, k in columns.items()}
    rival = max(span for name, span in spans.items() if name != "jobs")
    lead = float(weights[1] * np.ptp(terms[:, 1]) - log(rival))
    return Finding(
        lead > 0,
        lead,
        f"a job multiplies nodes by {np.exp(weights[1]):.2f}; from easiest to hardest, "
        + ", ".join(f"{name} by {span:,.1f}" for name, span in spans.items()),
    )


def _leading_factor(jobs: int, leader: str, other: str) -> Test:
    def test(results: Results) -> Finding | None:
        nodes = {s: count for s, count in _nodes(results).items() if s.jobs == jobs}
        if len(nodes) < sum(each.jobs == jobs for each in _DESIGN):
            return None

        def span(factor: str) -> float:
            levels = {getattr(each, factor) for each in nodes}
            groups = ([nodes[s] for s in nodes if getattr(s, factor) == at] for at in levels)
            means = [geometric_mean(group) for group in groups]
            return max(means) / min(means)

        evidence = f"{leader} multiply nodes by {span(leader):.1f}, {other} by {span(other):.1f}"
        lead = log(span(leader) / span(other))
        return Finding(lead > 0, lead, evidence)

    return test


def _deviates_over_five_per_cent(measure: str) -> Test:
    def test(results: Results) -> Finding:
        deviation = fmean(result.mean(measure) for result in results.values())
        return Finding(deviation > 5, deviation - 5, f"{deviation:.1f}% on average")

    return test


def _bounds_are_closer_on_hard_sets(results: Results) -> Finding | None:
    """A set is hard, as in section 4.3.2, if half its runs meet the limit with each bound."""
    hard: list[float] = []
    rest: list[float] = []
    for result in results.values():
        is_hard = 2 * min(result.at_node_limit.values()) >= result.instances
        (hard if is_hard else rest).append(result.mean(ROOT))
    if not hard or not rest:
        return None
    evidence = f"{fmean(hard):.1f}% on {len(hard)} hard sets, {fmean(rest):.1f}% on the rest"
    return Finding(fmean(hard) < fmean(rest), fmean(rest) - fmean(hard), evidence)


CONCLUSIONS: dict[str, Test] = {
    "Small jobs are easier than big ones": _rises("volumes", "S", "B"),
    "Mixed jobs are easier than big ones": _rises("volumes", "M", "B"),
    "Small jobs take ten minutes at most": _small_jobs_take_ten_minutes_at_most,
    "Big jobs, frequent arrivals and the most families mostly defeat the search": (
        _hardest_mostly_meet_the_limit
    ),
    "The number of jobs matters most, and effort grows exponentially in it": _jobs_matter_most,
    "More frequent arrivals are harder, all else equal": _rises("arrivals", "L", "A", "F"),
    "More families are harder": _rises("families", *sorted({s.families for s in _DESIGN})),
    "With 50 jobs, families matter more than arrivals": _leading_factor(50, "families", "arrivals"),
    "With 16 jobs, arrivals matter more than families": _leading_factor(16, "arrivals", "families"),
    "The heuristic is more than 5% off": _deviates_over_five_per_cent(HEURISTIC),
    "The root bounds are more than 5% off": _deviates_over_five_per_cent(ROOT),
    "The root bounds are closer on the hard sets": _bounds_are_closer_on_hard_sets,
}


def conclusions(ours: Results) -> Table:
    """With as many instances as the thesis had, a conclusion is judged as the thesis judged it."""
    theirs = {name: published()[name] for name in ours}
    samples = simulated_samples(ours) if is_small(ours) else []
    note = (
        "Effort is a set's mean nodes over both bounds. A pair is two sets that differ in one "
        f"factor, and a claim about pairs holds if it is true of at least {_USUALLY:.0%} of them."
    )
    if samples:
        note += (
            " The sample cannot tell where a figure is within its margin of error of the "
            f"threshold. That is the error which {CONFIDENCE:.0%} of samples of this size stay "
            "within, when they are simulated from the published means and spreads."
        )
    rows = [
        (claim, _judge(test, theirs), _judge(test, ours, samples))
        for claim, test in CONCLUSIONS.items()
    ]
    columns = ["Conclusion", "On the published means", "Here"]
    return Table(columns, rows, "The conclusions of chapter 5", note)


def _judge(test: Test, results: Results, samples: Sequence[Results] = ()) -> str:
    def lead(sample: Results) -> float | None:
        return None if (found := test(sample)) is None else found.lead

    if (finding := test(results)) is None:
        return "needs more sets"
    if samples and abs(finding.lead) <= margin_of_error(lead, samples):
        return f"the sample cannot tell: {finding.evidence}"
    return f"{'holds' if finding.holds else 'fails'}: {finding.evidence}"

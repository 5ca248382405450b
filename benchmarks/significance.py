"""How often the report shows a difference, in made-up campaigns: python -m benchmarks.significance

Instances differ widely in difficulty, and each solver has its own luck on each, which no seed
changes. That luck and the seeds' noise are heavy-tailed. Runs reach the time limit and go below
1 ms. Nothing is solved.
"""

import argparse
from math import inf, log
from typing import NamedTuple

import numpy as np

from compare.report.statistics.formulas import distances
from compare.report.statistics.per_pair import Pair, compare_pairs
from compare.report.statistics.per_run import Outcome, Score
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison
from instances import Status, Stop, sample

_LIMITS = Limits(time_limit=10)
_UNUSED = Comparison(sample(), ()), distances([], [], best=1)


class Setting(NamedTuple):
    solvers: int
    instances: int
    seeds: int
    factor: float = 1  # how many times as long the first solver takes as the others
    median: float = 0.2  # seconds


SETTINGS = [
    Setting(2, 8, 1),
    Setting(2, 27, 1),
    Setting(2, 27, 3),
    Setting(2, 27, 3, median=0.001),
    Setting(2, 27, 3, median=10),
    Setting(5, 27, 3),
    Setting(12, 27, 1),
    Setting(2, 27, 3, factor=2),
    Setting(2, 60, 3, factor=2),
]


def made_up_pairs(setting: Setting, rng: np.random.Generator) -> list[Pair]:
    solvers, instances, seeds, factor, median = setting
    logs = rng.normal(log(median), 2.5, (1, instances, 1))
    logs = logs + 0.2 * rng.standard_t(3, (solvers, instances, 1))
    logs = logs + 0.3 * rng.standard_t(3, (solvers, instances, seeds))
    logs[0] += log(factor)
    scores: dict[str, list[Score]] = {str(solver): [] for solver in range(solvers)}
    for (solver, instance, seed), needed in np.ndenumerate(np.exp(np.minimum(logs, 99))):
        scores[str(solver)].append(_score(str(solver), str(instance), seed, float(needed)))
    return compare_pairs(scores, shift=1)


def _score(solver: str, instance: str, seed: int, needed: float) -> Score:
    limit, (comparison, steps) = _LIMITS.time_limit, _UNUSED
    run = Run(
        instance=instance,
        solver=solver,
        engine=solver,
        seed=seed,
        limits=_LIMITS,
        status=Status.OPTIMAL if needed < limit else Status.FEASIBLE,
        stop=Stop.DONE if needed < limit else Stop.TIME_LIMIT,
        objective=2,
        bound=2 if needed < limit else 1,
        seconds=min(needed, limit),
    )
    outcome = Outcome.SOLVED if needed < limit else Outcome.TIME_LIMIT
    return Score(run, comparison, outcome, limit, None, None, steps, steps, inf)


def share_shown(setting: Setting, campaigns: int) -> float:
    """The share of campaigns in which a difference is shown for any pair."""
    rng = np.random.default_rng(0)
    made = (made_up_pairs(setting, rng) for _ in range(campaigns))
    return sum(any(pair.difference.shown for pair in pairs) for pairs in made) / campaigns


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=1000, help="for each pair of copies")
    campaigns = parser.parse_args().campaigns
    for setting in SETTINGS:
        count = campaigns if setting.solvers == 2 and setting.factor == 1 else -(-campaigns // 4)
        print(f"{setting}: {share_shown(setting, count):.1%} of {count:,} campaigns", flush=True)


if __name__ == "__main__":
    main()

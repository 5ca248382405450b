"""Whether two solvers' times differ: a paired permutation test, and the interval that inverts it.

If two solvers are alike, swapping their times on any subset of the instances gives a campaign as
likely as the real one. The swap lowers the mean difference of log(time + shift) exactly when that
difference is positive on the subset, which is when the ratio of shifted means on the subset is
above 1. So the p-value counts the subsets whose ratio is on the other side of 1, and the quantiles
of those same ratios are a confidence interval (Hartigan's subsample method). The two always agree.
"""

from math import ceil, exp, log2
from typing import NamedTuple

import numpy as np

from compare.report.statistics.formulas import Floats

LEVEL = 0.05  # the chance of showing any false difference, in all the pairs together
_DRAWS_A_PAIR, _FEWEST_DRAWS, _MOST_DRAWS = 1000, 9_999, 99_999


class Difference(NamedTuple):
    ratio: float  # of shifted geometric means: the second solver's over the first's
    interval: tuple[float, float] | None  # None if the instances are too few to bound it
    p: float  # two-sided, and multiplied by the number of pairs (Bonferroni)

    @property
    def shown(self) -> bool:
        return self.interval is not None and not self.interval[0] <= 1 <= self.interval[1]


def fewest_instances(pairs: int) -> int:
    """With n instances, a solver wins or loses them all by chance 2 times in 2^n."""
    return ceil(log2(2 * pairs / LEVEL))


def differences(first: Floats, second: Floats) -> list[Difference]:
    """Each array has log(1 + time / shift) by instance and pair, and NaN where a pair has none."""
    from scipy.stats import permutation_test  # it takes a second to import

    if len(first) == 1:  # SciPy wants two instances
        first, second = (np.vstack([each, each * np.nan]) for each in (first, second))
    present, pairs = np.isfinite(first).astype(float), first.shape[1]
    base, extra = np.nan_to_num(first), np.nan_to_num(second - first)

    def log_ratios(signs: Floats, axis: int = -1) -> Floats:
        """Each pair's, on the swapped instances. With none swapped, as observed, it is 0."""
        swapped = (signs < 0).astype(float)
        counts = swapped @ present
        with np.errstate(invalid="ignore"):
            mean, more = swapped @ base / counts, swapped @ extra / counts
            return np.where(counts > 0, np.log(np.expm1(mean + more) / np.expm1(mean)), 0.0)

    draws = min(max(_DRAWS_A_PAIR * pairs, _FEWEST_DRAWS), _MOST_DRAWS)
    test = permutation_test(
        (np.ones(len(first)),),
        log_ratios,
        permutation_type="samples",
        vectorized=True,
        n_resamples=draws,
        batch=1000,
        rng=0,  # so that a store always gives the same report
    )
    found = []
    for pair, whole in enumerate(log_ratios(-np.ones(len(first)))):
        subsets = test.null_distribution[:, pair]
        if len(subsets) < 2 ** len(first):  # SciPy adds the observed case to a random sample
            subsets = np.append(subsets, 0.0)
        interval = _interval(subsets, whole, int(present[:, pair].sum()), pairs)
        found.append(Difference(exp(whole), interval, min(1.0, pairs * float(test.pvalue[pair]))))
    return found


def _interval(
    subsets: Floats, whole: float, instances: int, pairs: int
) -> tuple[float, float] | None:
    """An empty subset has no ratio. The test counts it in both tails, and so it is here."""
    empty = np.flatnonzero(subsets == 0)[: -(-len(subsets) // 2**instances)]
    outside = int(len(subsets) * LEVEL / (2 * pairs)) - len(empty)
    if outside < 0:
        return None
    ordered = np.sort(np.delete(subsets, empty))
    return exp(min(ordered[outside], whole)), exp(max(ordered[-1 - outside], whole))

"""How far a figure can be off because each set has only a few instances.

One instance a set says nothing of its own spread, but the thesis gives the spread of every set. So
samples of the same size are drawn from the published figures, and their errors are measured: a
parametric bootstrap. It takes in bias too, such as that noise pulls a share of pairs towards half.
"""

from collections.abc import Callable, Sequence
from math import inf, log, log1p, sqrt

import numpy as np

from compare.reproduce.measures import (
    BOUNDS,
    HEURISTIC,
    NODES,
    ROOT,
    SECONDS,
    THESIS_INSTANCES,
    Results,
    SetResult,
    published,
)

CONFIDENCE = 0.95
_SAMPLES = 200
_RANGE_OF_TEN = 3.078  # the expected range of ten normal values, in standard deviations


def simulated_samples(like: Results) -> list[Results]:
    """Samples with the sets of `like`, and as many instances of each."""
    generator = np.random.default_rng(0)
    sets = [_draw(published()[name], own.instances, generator) for name, own in like.items()]
    return [dict(zip(like, sample, strict=True)) for sample in zip(*sets, strict=True)]


def margin_of_error(figure: Callable[[Results], float | None], samples: Sequence[Results]) -> float:
    """The error in `figure` that all but a few of the samples stay within."""
    true = figure({name: published()[name] for name in samples[0]})
    values = [value for value in map(figure, samples) if value is not None]
    if true is None or not values:
        return inf
    return float(np.quantile(np.abs(np.array(values) - true), CONFIDENCE, method="higher"))


def _draw(source: SetResult, instances: int, generator: np.random.Generator) -> list[SetResult]:
    """Measures are log-normal. An instance that is hard with one bound is so with the other."""
    normal = generator.standard_normal((_SAMPLES, instances))
    uniform = generator.random((_SAMPLES, instances))
    means, stopped = {}, {}
    for bound in BOUNDS:
        for measure in NODES, SECONDS, HEURISTIC, ROOT:
            sigma = _sigma(source, bound, measure)
            factors = np.exp(sigma * normal - sigma**2 / 2).mean(axis=1)
            means[bound, "mean", measure] = (source.mean(measure, bound) * factors).tolist()
        # Jeffreys's estimate, since ten of ten do not make a thing certain.
        chance = (source.at_node_limit[bound] + 0.5) / (THESIS_INSTANCES + 1)
        stopped[bound] = (uniform < chance).sum(axis=1).tolist()
    return [
        SetResult(
            instances,
            {key: values[k] for key, values in means.items()},
            {bound: counts[k] for bound, counts in stopped.items()},
            heuristic_is_best=0,
        )
        for k in range(_SAMPLES)
    ]


def _sigma(source: SetResult, bound: str, measure: str) -> float:
    """The greater of two estimates: the deviation of ten values understates a long tail."""
    mean, sd, least, most = (
        source.statistics[bound, name, measure] for name in ("mean", "sd", "min", "max")
    )
    by_deviation = sqrt(log1p((sd / mean) ** 2)) if mean > 0 else 0.0
    return max(by_deviation, log(most / least) / _RANGE_OF_TEN if 0 < least < most else 0.0)

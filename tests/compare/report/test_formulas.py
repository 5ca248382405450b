from math import inf

import numpy as np
import pytest

from compare.report.statistics import formulas


def test_shifted_geometric_mean():
    # Shift 1: (2 * 4 * 8) ^ (1/3) - 1 = 3.  Shift 10: sqrt(10 * 40) - 10 = 10.
    assert formulas.shifted_geometric_mean([1, 3, 7], 1) == pytest.approx(3)
    assert formulas.shifted_geometric_mean([0, 30], 10) == pytest.approx(10)


def test_shifted_geometric_mean_neither_overflows_nor_loses_tiny_times():
    # The mean of equal values is that value.
    assert formulas.shifted_geometric_mean([3600] * 20_000, 1) == pytest.approx(3600)
    assert formulas.shifted_geometric_mean([1e-12] * 3, 10) == pytest.approx(1e-12, abs=0)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (100, 0),
        (125, 0.2),  # an incumbent: 25 / 125
        (75, 0.25),  # a bound: 25 / 100
        (-50, 1),  # a bound below zero is worth no more than none
    ],
)
def test_distance_from_a_best_of_100(value, expected):
    assert formulas.distance(value, 100) == pytest.approx(expected)
    assert formulas.distances([1], [value], 100).values[-1] == pytest.approx(expected)


def test_primal_integral():
    # Best 100. Nothing for 1 s, 200 for 2 s, 125 for 7 s: 1 * 1 + 2 * 0.5 + 7 * 0.2 = 3.4.
    # The point with no incumbent and the worse 150 change nothing.
    steps = formulas.distances([0.5, 1, 3, 4], [None, 200, 125, 150], best=100)
    assert list(zip(*steps, strict=True)) == [(0, 1), (1, 0.5), (3, 0.2)]
    assert formulas.integral(steps, horizon=10) == pytest.approx(3.4)
    # What comes after the horizon does not count: 1 * 1 + 1 * 0.5.
    assert formulas.integral(steps, horizon=2) == pytest.approx(1.5)


def test_primal_integral_without_a_schedule_is_the_horizon():
    assert formulas.integral(formulas.distances([2], [None], best=100), horizon=10) == 10


def test_mean_curve():
    # At 0.5 s both are 1. At 1 s the first has just fallen to 0.5. At 3 s they are 0.5 and 0.
    curves = [formulas.distances([1], [200], 100), formulas.distances([2], [100], 100)]
    assert list(formulas.mean_curve(curves, np.array([0.5, 1, 3]))) == [1, 0.75, 0.25]


def test_performance_ratios():
    # The best times are 1, 2, 5 and none. A problem that nobody solves is no tie at ratio 1.
    times = [[1, 8, inf, inf], [3, 2, 5, inf]]
    assert formulas.performance_ratios(times) == [[1, 4, inf, inf], [3, 1, 1, inf]]


def test_times_under_a_millisecond_tie():
    # 0 s and 0.4 ms both count as 1 ms, so 10 ms is ten times slower.
    assert formulas.performance_ratios([[0], [0.0004], [0.01]]) == [[1], [1], [10]]


def test_counts_within():
    # Two values are at most 1, three at most 4; the unsolved one is never reached.
    assert formulas.counts_within([4, 1, inf, 1]) == [(1, 2), (4, 3)]

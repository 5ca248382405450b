"""Whether a difference is shown. The limit is 15 s and the shift 1 s."""

import numpy as np
import pytest
from scipy.stats import permutation_test

from benchmarks.significance import Setting, made_up_pairs, share_shown
from compare.report import pairs
from compare.report.statistics.paired_test import differences
from compare.report.statistics.per_campaign import Analysis
from compare.runs.run import REFUSED
from instances import Status, Stop
from tests.compare.report.campaigns import campaign, run

approx = pytest.approx


def timed(solver, times, **fields):
    """A time of None is a time-out."""
    return [
        run(f"i{k}", solver, time or 15, 9, 9 if time else 1, **fields)
        for k, time in enumerate(times)
    ]


def said(*runs):
    return " ".join(pairs.summary(Analysis(campaign(*runs))))


def test_six_wins_out_of_six_worked_by_hand():
    # Only the empty subset fails to favour a, so p = 2 / 64. The extreme subsets are single.
    runs = timed("b", [3, 3, 3, 7, 7, 7]) + timed("a", [1] * 6)
    (row,) = pairs.pairs(Analysis(campaign(*runs))).rows
    assert row == ("a", "b", 6, 0, 0, approx(32**0.5 - 1), approx(3), approx(7), 2 / 64, "yes")
    assert said(*runs) == (
        "a is shown to be faster than b: on 6 instances, b takes 4.66 times as long "
        "(95% interval from 3.00 to 7.00, p = 0.032)."
    )


def test_the_p_value_is_that_of_the_textbook_paired_test_times_the_pairs():
    first, second = np.random.default_rng(1).lognormal(size=(2, 10, 3))
    second += 1
    first[:2, 2] = second[:2, 2] = np.nan  # this pair lacks two instances
    for k, found in enumerate(differences(first, second)):
        leads = (second - first)[np.isfinite(first[:, k]), k]
        expected = permutation_test((leads,), np.mean, permutation_type="samples").pvalue
        assert found.p == approx(min(1, 3 * expected))


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        (timed("a", [1]) + timed("b", [9]), "differ on 1 instance, and the test needs at least 6."),
        (timed("a", [None] * 8) + timed("b", [None] * 8), "neither solves any of 8 instances."),
        (timed("a", [2] * 8) + timed("b", [2] * 8), "they tie on all of 8 instances."),
        (timed("a", [1e-4] * 8) + timed("b", [9e-4] * 8), "8 instances; the 1 ms floor decides"),
        (timed("a", [1, 3] * 4) + timed("b", [3, 1.1] * 4), "which may be chance."),
        # Forty seeds on three instances are still three instances.
        (
            [each for s in range(40) for n in "12" for each in timed(n, [int(n)] * 3, seed=s)],
            "differ on 3 instances",
        ),
        # One solver under two limits: with 5 s, neither would have solved the harder instances.
        (
            timed("a", [1, 9] * 8) + timed("b", [1, None] * 8, limit=5),
            "they tie on all of 16 instances; a is charged the limit for 8 unsolved runs",
        ),
    ],
)
def test_what_shows_no_difference(runs, words):
    assert said(*runs).startswith("No difference is shown between")
    assert words in said(*runs)


def test_failures_are_charged_and_named_and_heuristics_are_left_out():
    crash = run("i6", "b", 0.1, status=Status.ERROR, stop=Stop.CRASH)
    refusal = run("i7", "b", 0.1, stop=Stop.DONE, message=REFUSED + "too large")
    guesses = [run(f"i{k}", "guess", 0.1, 10, stop=Stop.DONE) for k in range(8)]
    text = said(*timed("a", [1] * 8), *timed("b", [3] * 5 + [None]), crash, refusal, *guesses)
    assert text.startswith("a is shown to be faster than b")
    assert "b is charged the limit for 3 unsolved runs (2 failed, refused or refuted)." in text
    assert text.endswith("having no time to a proof: guess.")


def test_more_pairs_need_more_instances():
    runs = [each for n in (1, 2, 3) for each in timed(str(n), [n] * 6)]
    assert "for none of the 3 pairs" in said(*runs)
    assert said(*runs).endswith("at least 7 instances.")
    runs = [each for n in (3, 2, 1) for each in timed(str(n), [n] * 7)]
    assert [row[1:] for row in pairs.speed_ups(Analysis(campaign(*runs))).rows] == [
        ("1", None, approx(2), approx(3)),
        ("2", None, None, approx(1.5)),
        ("3", None, None, None),
    ]


def test_time_outs_lie_on_the_edge_of_the_scatter_plot():
    analysis = Analysis(campaign(*timed("a", [1, 0.1]), *timed("b", [10, None])))
    (axes,) = pairs.scatter_plots(analysis)["scatter-1"].chart.axes
    points = {line.get_marker(): line.get_xydata().tolist() for line in axes.lines}
    assert (points["o"], points["x"]) == ([approx([0, 1])], [approx([-1, axes.get_ylim()[1]])])


def test_a_ratio_near_one_shows_its_side():
    assert list(map(pairs.factor, (1, 1.0004, 0.9996, 2.5))) == ["1.00", "1.0004", "0.9996", "2.50"]


@pytest.mark.parametrize("setting", [Setting(3, 9, 1, factor=3), Setting(3, 20, 1, factor=1.7)])
def test_the_sentence_the_interval_and_the_test_agree(setting):
    rng = np.random.default_rng(0)
    made = [pair for _ in range(20) for pair in made_up_pairs(setting, rng)]
    assert {pair.difference.shown for pair in made} == {True, False}
    for pair in made:
        ratio, (low, high), p = pair.difference
        assert (p <= 0.05) == (low > 1) == ("shown to be faster" in pairs.sentence(pair, 3))
        assert low <= ratio <= high
    assert made[:3] == made_up_pairs(setting, np.random.default_rng(0))


def test_copies_of_one_solver_differ_in_one_campaign_of_twenty():
    # Of 300 campaigns 15 are expected, with a standard deviation of 3.8.
    assert 0.02 <= share_shown(Setting(2, 10, 3), 300) <= 0.08
    # Without the correction, about half of these would show a difference.
    assert share_shown(Setting(6, 10, 2), 100) <= 0.09


def test_a_factor_of_two_is_found():
    assert share_shown(Setting(2, 40, 3, factor=2), 20) >= 0.9

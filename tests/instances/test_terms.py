"""Whole numbers in a planner's words."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone
from fractions import Fraction

import pytest

from instances import Units, sample
from instances.terms import Terms
from instances.units import Scale
from tests.dated import BOOK, PLAN, UNITS

HALVES = Scale(Fraction(1, 2))


@pytest.mark.parametrize(
    ("terms", "count", "words"),
    [
        (BOOK.terms, 11760, "19.6 tonne-hours late"),
        (BOOK.terms, 0, "0 tonne-hours late"),
        (BOOK.terms, 11800, "19.666... tonne-hours late"),
        (Terms(UNITS), 190470, "317.45 tonne-hours of flow time"),
        (Terms(replace(UNITS, weight=Scale()), True), 90, "1.5 weighted hours late"),
        (Terms(Units(HALVES, HALVES, HALVES), True), 5, "1.25 weighted time units late"),
        (sample().terms, 7942, "7942"),
    ],
)
def test_an_objective(terms, count, words):
    assert terms.objective(count) == words


@pytest.mark.parametrize("step", [Fraction(1, 3), Fraction(1, 60), Fraction(7, 36000)])
def test_a_figure_is_never_rounded_up_nor_shared_nor_falsely_exact(step):
    terms = Terms(Units(Scale(step, "h")))
    figures = [terms.figure("cost", count) for count in range(2000)]
    assert len(set(figures)) == len(figures)
    for count, figure in enumerate(figures):
        shown = Fraction(figure.removesuffix("..."))
        assert shown < count * step if figure.endswith("...") else shown == count * step
        assert Fraction(repr(float(terms.number("cost", count)))) <= count * step


def test_times_and_durations():
    terms, east = BOOK.terms, timezone(timedelta(hours=1))
    assert [terms.duration(n) for n in (5, 120, 1565)] == ["5 min", "2 h", "26 h 5 min"]
    assert Terms(Units(Scale(Fraction(1, 10), "h"))).duration(15) == "1.5 h"
    assert terms.time(-30) == "2027-02-28 23:30"
    assert terms.time(6 * 10**9) == "100000000 h after 2027-03-01 00:00"
    seconds = Terms(Units(Scale(1, "s"), origin=datetime(2027, 3, 1, tzinfo=east)))
    assert seconds.time(60) == "2027-03-01 00:01:00+01:00"


def test_a_notebook_shows_dates_and_units():
    html = BOOK._repr_html_()
    assert "capacity 12.5 t" in html
    assert "<td>2027-03-01 06:00</td><td>8.4 t</td><td>=drums</td><td>1 h 30 min</td>" in html
    assert "<td>2027-03-01 06:30</td>" in PLAN.in_terms(BOOK.terms)._repr_html_()
    assert PLAN.in_terms(BOOK.terms) == PLAN

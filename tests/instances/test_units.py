"""Units convert exactly, and stay with their instance."""

import pickle
from dataclasses import replace
from datetime import UTC, datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from compare.runs.identity import fingerprint
from instances import InputError, Instance, Job, Scale, Units, read, write
from instances.problem import refined
from instances.units import as_decimal

TONNES, HOURS = Scale(Fraction(1, 10), "t"), Scale(Fraction(1, 60), "h")
UNITS = Units(HOURS, TONNES, TONNES, datetime(2027, 3, 1))
BOOK = Instance([Job("A", 870, 114, "resin", due=1200)], 125, 90, "book", units=UNITS)


def test_times_and_costs_convert_both_ways():
    assert UNITS.moment(870) == datetime(2027, 3, 1, 14, 30)
    assert UNITS.time_at(datetime(2027, 3, 1, 14, 30, 20)) == 870 + Fraction(1, 3)
    assert (UNITS.cost(11_760), UNITS.cost_unit) == (Fraction("19.6"), "tonne-hours")


def test_a_time_zone_becomes_its_offset_so_that_a_change_of_the_clock_adds_no_hour():
    units = replace(UNITS, origin=datetime(2027, 3, 28, tzinfo=ZoneInfo("Europe/Berlin")))
    assert units.moment(240) == datetime(2027, 3, 28, 3, tzinfo=UTC)
    assert units.time_at(datetime(2027, 3, 28, 5, tzinfo=ZoneInfo("Europe/Berlin"))) == 240


@pytest.mark.parametrize(
    ("amount", "text"), [("125/10", "12.5"), ("1200", "1200"), ("1/8", "0.125"), ("1/3", "None")]
)
def test_decimals_are_exact(amount, text):
    assert str(as_decimal(Fraction(amount))) == text


@pytest.mark.parametrize("step", [0, -1, 0.1, True, "1"])
def test_a_step_is_exact_and_positive(step):
    with pytest.raises(InputError, match="a step must be"):
        Scale(step)


def test_a_refined_instance_means_the_same():
    fine = refined(BOOK, time=60, volume=10)
    job = fine.jobs[0]
    assert fine.units.moment(job.due) == datetime(2027, 3, 1, 20)
    assert fine.units.volume.amount(fine.capacity) == Fraction("12.5")
    assert fine.units.cost(fine.weight_of(job) * fine.processing_time) == Fraction("17.1")


def test_units_survive_json_and_pickling(tmp_path):
    write(BOOK, tmp_path / "book.json")
    assert read(tmp_path / "book.json") == pickle.loads(pickle.dumps(BOOK)) == BOOK
    assert replace(BOOK, units=None) != BOOK


def test_the_same_orders_a_week_later_are_another_instance():
    later = replace(BOOK, units=replace(UNITS, origin=datetime(2027, 3, 8)))
    assert fingerprint(later) != fingerprint(BOOK)

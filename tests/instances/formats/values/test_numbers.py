from fractions import Fraction

import pytest

from instances.formats.values.amounts import HOURS, Amount, parse_amount
from instances.formats.values.numbers import parse_number, parse_whole
from tests.instances.orders import refused


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("50.00000000000001", 50),
        ("14,999999999999998", 15),
        ("-5.551115123125783e-17", 0),
        ("359.999999996508", 360),  # the difference of two dates, in minutes
        ("1700000000.0000002", 1_700_000_000),
    ],
)
def test_the_rounding_error_of_a_float_is_dropped(text, number):
    assert parse_whole(text, "release") == number


@pytest.mark.parametrize(
    "text", ["50.000001", "0.0000001", "33.333333333333336", "1000000000000.5"]
)
def test_a_true_fraction_is_not(text):
    with refused("must be a whole number"):
        parse_whole(text, "release")


def test_in_json_too(load):
    job = '{"release": 14.999999999999998, "volume": 5, "family": 1}'
    instance = load(f'{{"capacity": 45.00000000000001, "p": 1, "jobs": [{job}]}}', ".json")
    assert (instance.capacity, instance.jobs[0].release) == (45, 15)


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("0.1", None, "1/10"),
        ("1 234,5", None, "1234.5"),
        ("1.234", ".", "1.234"),
        ("1.234", ",", "1234"),
        ("11.399999999999999", None, "11.4"),
        ("1.3333333333333333", None, "4/3"),
        ("1.33333333331393", None, "4/3"),  # the difference of two dates, in hours
        ("1.333333333", None, "1.333333333"),
        ("0.1234567890123", None, "0.1234567890123"),
        ("123456789012.125", None, "123456789012.125"),
    ],
)
def test_decimals_are_exact(text, mark, number):
    assert parse_number(text, "volume", mark) == Fraction(number)


@pytest.mark.parametrize(
    "cell",
    ["1.5h", "1,5 Std.", "90min", "1:30", "01:30:00", "1h30", "1 h 30 min", "PT1H30M", "1時間30分"],
)
def test_durations(cell):
    amount = parse_amount(cell, "time", "it")
    assert amount.unit is not None
    assert amount.agrees_with(Amount(Fraction(3, 2), HOURS))

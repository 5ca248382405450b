import pytest

from instances.formats.values.numbers import parse_whole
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

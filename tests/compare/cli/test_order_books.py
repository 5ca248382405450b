"""A week's orders as planners keep them, through the command line."""

import shlex
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from bnb.exact.solver import solve
from compare import load
from compare.cli.instance_argument import read_instance
from compare.cli.options import Reading
from instances import Control, check, read
from tests.compare.support import invoke
from tests.instances.orders import refused

ORDERS = Path(__file__).parents[2] / "data" / "orders"


@pytest.mark.parametrize(
    ("reactors", "objective", "splitting", "tonne_hours"),
    [
        (1, "tardiness", False, "400.8"),
        (1, "tardiness", True, "357.8"),
        (1, "flow-time", False, "726.3"),
        (1, "flow-time", True, "682.4"),
        (2, "tardiness", False, "30.2"),
        (2, "tardiness", True, "19.6"),
        (2, "flow-time", False, "323.9"),
        (2, "flow-time", True, "317.45"),
    ],
)
def test_the_best_plans_of_the_week(reactors, objective, splitting, tonne_hours):
    settings = {"reactors": reactors, "objective": objective, "splitting": splitting}
    week = read(ORDERS / "week.xlsx", 12.5, **settings)
    assert replace(read(ORDERS / "week-de.csv", "12,5", **settings), name="week") == week
    claim = solve(week, Control(time_limit=20))
    cost = week.units.cost(check(week, claim.schedule))
    is_upper_bound = reactors == 1 and splitting  # the figure is that of some plan
    assert cost <= Fraction(tonne_hours) if is_upper_bound else cost == Fraction(tonne_hours)


def test_a_book_in_kilograms():
    busy = read(ORDERS / "busy-week.csv", "12.5t")
    assert (len(busy.jobs), busy.capacity, busy.jobs[0].release) == (200, 12_500, 6 * 60 + 27)
    assert busy == read(ORDERS / "busy-week.csv", 12_500)
    with refused("capacity='12.5t'"):
        read(ORDERS / "busy-week.csv", 12.5)


def test_one_error_asks_everything_and_its_command_works(tmp_path):
    book, plan = tmp_path / "Bob's orders.csv", tmp_path / "plan.csv"
    book.write_text(
        "Lot,Sort,Mass in $ (kg),From,Until,Duration,Priority\n"
        "A,x,8.456,03/04/2026 06:00,03/04/2026 07:00,90,1\n"
        "B,x,950,03/04/2026 06:00,04/04/2026 07:00,90,2\n"
    )
    plan.write_text("start,family,job,volume\n2026-04-03 06:00,x,A,8.456\n")
    result = invoke("check", book, plan, "--no-splitting", "--json", "--column", "job=Lot")
    assert result.exit_code == 2
    for cause in ("no heading for", "'Until'", "'Priority'", "--date-order", "--decimal", "--unit"):
        assert cause in result.stderr
    program, *words = shlex.split(result.stderr.splitlines()[-1])
    assert (program, words[:3]) == ("reactorbench", ["check", str(book), str(plan)])
    assert {"--no-splitting", "--json", "job=Lot", "volume=Mass in $ (kg)"} <= set(words)
    again = invoke(*words)
    assert (again.exit_code, '"valid": false' in again.stdout) == (1, True)  # B is not planned


def test_the_sample_takes_decimals_and_a_set_does_not():
    found = read_instance("sample", Reading(processing_time="7.5"))
    assert (found.processing_time, found.jobs[0].release) == (75, 20)
    with refused("a set is drawn in whole numbers"):
        read_instance("J5/F2/M/A", Reading(capacity="12.5"))


def test_a_store_keeps_the_units_and_a_program_gets_none(tmp_path):
    (tmp_path / "book.csv").write_text("release,volume,family,p (h)\n2027-03-01 06:00,1.5,x,2\n")
    (tmp_path / "mine.py").write_text(
        "from instances import Batch, Portion, Schedule\n"
        "def solve(instance, control):\n"
        "    assert instance.units is None\n"
        "    return Schedule([Batch(360, 'x', [Portion('1', 15)])])\n"
    )
    solver = f"{tmp_path / 'mine.py'}:solve"
    flags = ("--capacity", "2", "--solvers", solver, "--out", tmp_path / "runs")
    assert invoke("compare", tmp_path / "book.csv", *flags).exit_code == 0
    (stored,) = load(tmp_path / "runs").comparisons
    assert stored.instance == read(tmp_path / "book.csv", 2)
    assert [run.objective for run in stored.runs] == [15 * 120]

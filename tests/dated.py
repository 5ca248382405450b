"""A small order book with dates, built by hand, and solvers that return a plan for it."""

from dataclasses import replace
from datetime import datetime
from fractions import Fraction

from instances import Batch, Claim, Instance, Job, Portion, Schedule, Status, Units, check
from instances.units import Scale

TONNES = Scale(Fraction(1, 10), "t")
UNITS = Units(Scale(Fraction(1, 60), "h"), TONNES, TONNES, datetime(2027, 3, 1))
# Released at 06:00, 06:30 and 07:00, and due at 07:30, 12:00 and 08:00.
JOBS = [
    Job("00123", 360, 84, "=drums", 90, due=450),
    Job("1-2", 390, 36, "=drums", 90, due=720),
    Job("1.0", 420, 125, "Total", 120, due=480),
]
BOOK = Instance(JOBS, capacity=125, name="book", reactors=2, units=UNITS)
# 8.4 t are half an hour late and 12.5 t an hour: 16.7 tonne-hours, or 10020 in whole numbers.
PLAN = Schedule(
    [
        Batch(390, "=drums", [Portion("00123", 84), Portion("1-2", 36)], 1),
        Batch(420, "Total", [Portion("1.0", 125)], 2),
    ]
)
# Only the 12.5 t are late, which they must be.
BEST = Schedule(
    [
        Batch(360, "=drums", [Portion("00123", 84)], 1),
        Batch(420, "Total", [Portion("1.0", 125)], 2),
        Batch(450, "=drums", [Portion("1-2", 36)], 1),
    ]
)


def _delayed(number, start):
    batches = [replace(b, start=start) if k == number else b for k, b in enumerate(BEST.batches)]
    return Schedule(batches[::-1])


def _proving(instance, schedule):
    return Claim(status=Status.OPTIMAL, schedule=schedule, bound=check(instance, schedule))


def idle(instance, control):
    """An optimum with idle time that costs nothing."""
    return _proving(instance, _delayed(2, 600))


def late(instance, control):
    return _delayed(1, 421)


def false_proof(instance, control):
    return _proving(instance, _delayed(1, 421))


idle.features = late.features = false_proof.features = "all"

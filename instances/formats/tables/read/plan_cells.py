"""The cells of a plan in an instance's terms: its dates, its units and its names.

Times and volumes come as counts of the instance's steps, which an edit may have left fractional.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from fractions import Fraction

from instances.errors import InputError
from instances.formats.grid import Line
from instances.formats.notices import Notify
from instances.formats.questions import Question
from instances.formats.tables.find.table import Table
from instances.formats.tables.read.columns import labels
from instances.formats.values.amounts import parse_amount
from instances.formats.values.dates import Moment, parse_dates
from instances.formats.values.numbers import decimal_marks
from instances.formats.values.stamps import stamp_in
from instances.formats.values.units import TIME, VOLUME, Unit, parse_unit, ratio, unit_in_name
from instances.problem import Instance
from instances.text import brief
from instances.units import Scale, Units, as_decimal

_NOISE = Fraction(1, 200)  # seconds: a date that has been a float can be off by so much
_CUT = Fraction(1, 10**9)  # the share that a number loses when its decimals never end
_TIME_OF_DAY = re.compile(r"\d?\d:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_WEEK = 7 * 86_400


def times(
    table: Table, lines: Sequence[Line], field: str, units: Units, order: str | None
) -> list[Fraction]:
    cells = table.column(lines, field)
    if units.origin is None:
        marks = decimal_marks([*cells, *table.column(lines, "volume")])
        usual = "." if table.grid.separator in (",", "\t") else None
        return _counts(table, lines, field, units.time, marks.pop() if len(marks) == 1 else usual)
    for line, cell in zip(lines, cells, strict=True):
        if _TIME_OF_DAY.fullmatch(cell):
            raise InputError(
                f"{table.where(line, field)} is only the time of day {cell}; type its date too, "
                f"as in {units.origin.date()} {cell}"
            )
    moments = parse_dates(cells, lambda index: table.where(lines[index], field), order)
    return [_count_of(moment, units) for moment in moments]


def date_order(
    table: Table, lines: Sequence[Line], units: Units, given: str | None, notify: Notify
) -> str | None:
    """The order of day and month, if the starts leave it open: as given, or as the book shows."""
    try:
        times(table, lines, "start", units, None)
    except Question:
        if given is not None:
            return given
        fitting = []
        for order in ("dmy", "mdy"):
            with suppress(InputError):
                first = min(times(table, lines, "start", units, order))
                fitting += [order] * (abs(first) * units.seconds(1) < _WEEK)
        if len(fitting) != 1:
            raise
        notify(f"read the dates as {fitting[0]}, which puts the plan in the week of the orders")
        return fitting[0]
    return None


def volumes(
    table: Table, lines: Sequence[Line], units: Units, total: int, notify: Notify
) -> list[Fraction]:
    """Where 1.234 leaves the decimal mark open, it is that which comes nearer the `total`."""
    cells = table.column(lines, "volume")
    is_as_saved = table.grid.separator in (",", "\t") and not any("," in cell for cell in cells)
    marks = sorted(decimal_marks(cells) or ("." if is_as_saved else ".,"))
    readings = {mark: _counts(table, lines, "volume", units.volume, mark) for mark in marks}
    mark = min(marks, key=lambda mark: abs(sum(readings[mark], Fraction(-total))))
    if readings[marks[0]] != readings[marks[-1]]:
        notify(f"read {mark!r} as the decimal mark of the volumes, which fits the orders better")
    return readings[mark]


def names(
    table: Table, lines: Sequence[Line], field: str, instance: Instance | None, notify: Notify
) -> list[str]:
    """A cell that spells one of the instance's jobs or families is that, whatever it looks like."""
    if instance is None or instance.units is None:
        return labels(table, lines, field)
    known = {job.id if field == "job" else job.family for job in instance.jobs}
    is_typed = table.grid.separator is None  # elsewhere an apostrophe is a guard
    cells = table.column(lines, field)
    spelt = [cell in known and (is_typed or cell[0] != "'") for cell in cells]
    rest = iter(labels(table, [x for x, is_ in zip(lines, spelt, strict=True) if not is_], field))
    found = [cell if is_ else next(rest) for cell, is_ in zip(cells, spelt, strict=True)]
    return _with_their_zeros(found, known, notify)


def _with_their_zeros(found: list[str], known: Collection[str], notify: Notify) -> list[str]:
    """A spreadsheet that opens a CSV file makes 00123 a number."""
    meant = {}
    for name in dict.fromkeys(name for name in found if name not in known and name.isdecimal()):
        if len(fitting := [own for own in known if own.lstrip("0") == name]) == 1:
            meant[name] = fitting[0]
    if first := next(iter(meant), None):
        notify(f"put back the zeros of names such as {first!r}, which is {meant[first]!r}")
    return [meant.get(name, name) for name in found]


def _count_of(moment: Moment, units: Units) -> Fraction:
    step = units.seconds(1)
    seconds = units.time_at(moment.at) * step
    is_noise = step >= 1 and abs(seconds - round(seconds)) <= _NOISE
    return (round(seconds) if is_noise else seconds) / step


def _counts(
    table: Table, lines: Sequence[Line], field: str, scale: Scale, mark: str | None
) -> list[Fraction]:
    measure = VOLUME if field == "volume" else TIME
    own = parse_unit(scale.unit, measure) or Unit(scale.unit, scale.unit)
    usual = unit_in_name(table.cell(table.headings, field), measure) or own
    is_endless, counts = as_decimal(scale.step) is None, []
    for line, cell in zip(lines, table.column(lines, field), strict=True):
        where = table.where(line, field)
        if measure == TIME and stamp_in(cell):
            raise InputError(f"{where} is the date {brief(cell)}, but the instance has no dates")
        value, unit = parse_amount(cell, measure, where, mark)
        if (factor := ratio(unit := unit or usual, own)) is None:
            theirs = f"is in {scale.unit}" if scale.unit else "names no unit"
            raise InputError(f"{where} is in {brief(unit.written)}, but the instance {theirs}")
        count = scale.count(value * factor)
        is_cut = is_endless and abs(count - round(count)) <= _CUT * abs(count)
        counts.append(Fraction(round(count)) if is_cut else count)
    return counts

"""A plan as it is saved: its rows, its workbook, and the summary of what it was made with."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from textwrap import shorten
from typing import Any, NamedTuple

from instances.checker import check
from instances.display import counted
from instances.errors import InputError, InvalidSchedule
from instances.features import Feature
from instances.formats.grid import Grid
from instances.formats.values.reactor import GENERAL, SETTINGS, spelt
from instances.plan import KINDS, order_rows, plan_tables
from instances.problem import Instance
from instances.schedule import Schedule
from instances.terms import Terms

SUMMARY_KEY = "summary"  # in JSON

_STEPS, _CLOCK = "whole numbers", "clock"
_BATCHES, _ORDERS, _SUMMARY = "Batches", "Orders", "Summary"
_ITEM, _AS_SAVED = "item", "as saved"  # the headings by which a summary is known
_ROUNDED = '"~"0.00;;0'  # the cell keeps 15 digits
_LABELS = ("family", "job")
_ADVICE = {
    "to change the plan": "Edit the sheet Batches. Nothing else follows an edit.",
    "to check it": "Run reactorbench check with these settings.",
    "to bring it up to date": "Give check the option --save as well.",
}


class Plan(NamedTuple):
    """A schedule as it was read for an instance."""

    instance: Instance  # in finer steps, if the plan's times or volumes need them
    schedule: Schedule
    names: Sequence[str]  # the file's own batch numbers, if it has any
    summary: Mapping[str, str]  # the cost and the settings when it was saved, if it tells them


def settings_of(instance: Instance) -> dict[str, str]:
    """What an option can change, by the option's name and in words that do not depend on steps."""
    terms, settings = instance.terms, {"capacity": instance.terms.volume(instance.capacity)}
    own_times = Feature.OWN_TIMES in instance.features
    if not own_times or not all(job.processing_time for job in instance.jobs):
        settings["processing time"] = terms.duration(instance.processing_time)
    return settings | {name: spelt(getattr(instance, name)) for name in GENERAL}


def as_keywords(summary: Mapping[str, str]) -> dict[str, str | bool]:
    """The settings in a summary, by the names of their options."""
    typed = {name.replace(" ", "_"): text.replace(" ", "") for name, text in summary.items()}
    return {k: v != "no" if k == "splitting" else v for k, v in typed.items() if k in SETTINGS}


def as_options(summary: Mapping[str, str]) -> str:
    """The settings in a summary, as they are typed."""
    flags = {True: "--splitting", False: "--no-splitting"}
    return " ".join(
        flags[value] if isinstance(value, bool) else f"--{name.replace('_', '-')} {value}"
        for name, value in as_keywords(summary).items()
    )


def plan_to_rows(
    instance: Instance, schedule: Schedule, cell: Callable[[str], str]
) -> list[Sequence[object]]:
    """The batches, with dates as ISO 8601."""

    def text(value: object) -> object:
        if isinstance(value, datetime):
            return value.isoformat()
        if isinstance(value, Decimal):
            return f"{value:f}"
        return cell(value) if isinstance(value, str) else value

    columns = plan_tables(instance, schedule)["batches"]
    return [[*columns], *zip(*(map(text, values) for values in columns.values()), strict=True)]


def plan_to_workbook(instance: Instance, schedule: Schedule, cell: Callable[[str], str]) -> bytes:
    """The thesis's problem has no orders to list, and gets a bare sheet of batches."""
    from instances.formats.xlsx.writer import TEXT, Column, Sheet, format_rows, format_sheets

    if instance.units is None and instance.is_plain:
        return format_rows(plan_to_rows(instance, schedule, cell))
    terms, (batches, orders) = instance.terms, plan_tables(instance, schedule).values()

    def column(name: str, values: list[Any], heading: str, unit: str = "") -> Column:
        if name not in KINDS:
            return Column(heading, values, TEXT if name in (*_LABELS, "batches") else "General")
        if KINDS[name] == "time" and terms.origin:
            # A date cell has no offset. The summary gives it.
            values = [v.replace(tzinfo=None) if isinstance(v, datetime) else v for v in values]
            seconds = any(getattr(value, "second", 0) for value in values)
            return Column(heading, values, "yyyy-mm-dd hh:mm" + ":ss" * seconds, 16 + 3 * seconds)
        # The batches show every digit, since a spreadsheet saves a CSV as it is shown.
        if name in ("late_by", "cost") and any(len(str(v).partition(".")[2]) > 6 for v in values):
            return Column(heading, values, _ROUNDED, len(f"~{max(filter(None, values)):.2f}"))
        if not unit.isalnum():
            return Column(heading, values)
        width = max((len(f"{value} {unit}") for value in values), default=None)
        return Column(heading, values, f'General" {unit}"', width)

    if instance.units is None:  # so that it reads back even without the instance
        batches |= {name: [text and cell(text) for text in batches[name]] for name in _LABELS}
    numbers = batches["batch"]
    firsts = {k for k in range(1, len(numbers)) if numbers[k] != numbers[k - 1]}
    late = {k for k, delay in enumerate(orders["late_by"]) if delay}
    orders["batches"] = [shorten(text, 200, placeholder=" ...") for text in orders["batches"]]
    if all(due is None for due in orders["due"]):
        del orders["due"], orders["late_by"]
    if Feature.WEIGHTS not in instance.features:
        del orders["weight"]
    summary = _summary(instance, schedule) | _ADVICE
    sheets = [
        # These headings are fixed, so the unit goes in the cells' format.
        Sheet(_BATCHES, [column(n, v, n, _unit(terms, n)) for n, v in batches.items()], firsts),
        Sheet(_ORDERS, [column(n, v, _heading(terms, n)) for n, v in orders.items()], (), late),
        Sheet(
            _SUMMARY,
            [Column(_ITEM, [*summary], TEXT), Column(_AS_SAVED, [*summary.values()], TEXT)],
        ),
    ]
    zone = terms.origin and terms.origin.tzname()
    return format_sheets(sheets, f"{instance.name[:80]} ({zone})" if zone else instance.name)


def without_summary(grids: Sequence[Grid]) -> tuple[Sequence[Grid], dict[str, str]]:
    """The sheets that may hold the batches, and what the summary says. The orders may be stale."""
    lines = [line for grid in grids if grid.sheet == _SUMMARY for line in grid.lines]
    summary = {line.cell(0): line.cell(1) for line in lines}
    if summary.get(_ITEM) != _AS_SAVED:
        return grids, {}
    return [grid for grid in grids if grid.sheet not in (_ORDERS, _SUMMARY)] or grids, summary


def on_saved_clock(instance: Instance | None, summary: Mapping[str, str]) -> Instance | None:
    """The same instance on the clock of a workbook's date cells, since a book's may change."""
    saved = re.search(r"UTC([+-](?:[01]\d|2[0-3]):[0-5]\d)?", summary.get(_CLOCK, ""))
    if not (saved and instance and (units := instance.units) and units.origin):
        return instance
    zone = datetime.strptime(saved[1] or "Z", "%z").tzinfo
    origin = units.origin.astimezone(zone) if units.origin.tzinfo else units.origin
    return replace(instance, units=replace(units, origin=origin))


def summary_for_json(instance: Instance, schedule: Schedule) -> dict[str, str]:
    """JSON has the whole numbers, which mean nothing once an option or a new date rescales them."""
    return _summary(instance, schedule) | {_STEPS: instance.terms.legend()}


def pop_summary(document: object, instance: Instance | None) -> dict[str, str]:
    found = document.pop(SUMMARY_KEY, None) if isinstance(document, dict) else None
    summary = {key: str(text) for key, text in found.items()} if isinstance(found, dict) else {}
    if instance is not None and summary.get(_STEPS) not in (None, instance.terms.legend()):
        raise InputError(
            f"in its whole numbers {summary[_STEPS]}, but in the instance's "
            f"{instance.terms.legend()}; give the same file and options as when it was saved"
        )
    return summary


def _summary(instance: Instance, schedule: Schedule) -> dict[str, str]:
    summary = {"instance": instance.name}
    with suppress(InvalidSchedule):
        summary["cost"] = instance.terms.objective(check(instance, schedule))
    if any(job.due is not None for job in instance.jobs):
        late = sum(bool(order.late_by) for order in order_rows(instance, schedule))
        summary["late"] = f"{late:,} of {counted(len(instance.jobs), 'job')}"
    if (origin := instance.terms.origin) and (zone := origin.tzname()):
        summary[_CLOCK] = f"All times are in {zone}."
    return summary | settings_of(instance)


def _unit(terms: Terms, name: str) -> str:
    return terms.unit(KINDS[name]) if name in KINDS else ""


def _heading(terms: Terms, name: str) -> str:
    words = name.replace("_", " ")
    return terms.heading(words, KINDS[name]) if name in KINDS else words

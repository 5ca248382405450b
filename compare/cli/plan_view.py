"""A schedule as the terminal shows it: its batches, and then its orders."""

from collections.abc import Callable
from functools import partial

from compare.presentation.terminal import say, say_table
from instances import Instance, Schedule
from instances.checker import ends
from instances.display import counted, share
from instances.plan import OrderRow, order_rows

_MOST_ROWS = 200


def say_plan(instance: Instance, schedule: Schedule) -> None:
    _say_batches(instance, schedule)
    say_orders(instance, schedule)


def _say_batches(instance: Instance, schedule: Schedule) -> None:
    terms, several = instance.terms, instance.reactors > 1
    volumes, figure = {job.id: job.volume for job in instance.jobs}, partial(terms.figure, "volume")
    timed = zip(schedule.batches, ends(instance, schedule), strict=True)
    batches = sorted(timed, key=lambda pair: (pair[0].start, pair[0].reactor))
    fill, jobs = terms.heading("fill", "volume"), f"jobs ({terms.unit('volume') or 'volume'})"
    rows = [["batch", *["reactor"] * several, "start", "end", "family", fill, jobs]]
    for place, (batch, end) in enumerate(batches[:_MOST_ROWS], start=1):
        portions = (share(x.job, figure(x.volume), figure(volumes[x.job])) for x in batch.portions)
        when = [*[str(batch.reactor)] * several, terms.time(batch.start), terms.time(end)]
        rows.append([str(place), *when, batch.family, figure(batch.volume), ", ".join(portions)])
    say_table(rows, left=("family", jobs))
    if len(batches) > _MOST_ROWS:
        say(f"and {len(batches) - _MOST_ROWS:,} more batches: --save FILE writes them all")


def say_orders(instance: Instance, schedule: Schedule, most: int = _MOST_ROWS) -> None:
    """When each job is complete, if there are due dates or units. The dearest late ones lead."""
    terms, has_dues = instance.terms, any(job.due is not None for job in instance.jobs)
    if not has_dues and not instance.units:
        return
    orders = list(order_rows(instance, schedule))
    columns: dict[str, Callable[[OrderRow], str]] = {"job": lambda order: order.job}
    if has_dues:
        columns["due"] = lambda order: _or_dash(terms.time, order.due)
    else:
        columns["release"] = lambda order: terms.time(order.release)
    columns["complete"] = lambda order: _or_dash(terms.time, order.completion)
    if has_dues:
        columns["late by"] = lambda order: _or_dash(terms.duration, order.late_by or None)
        ignored = "" if terms.is_tardiness else " The objective ignores due dates."
        late = sum(bool(order.late_by) for order in orders)
        say(f"\nLate: {late:,} of {counted(len(orders), 'job')}.{ignored}")
    if terms.is_tardiness or instance.units:
        columns[terms.heading("weight", "weight")] = lambda row: terms.figure("weight", row.weight)
        cost = terms.heading("cost" if terms.is_tardiness else "flow time", "cost")
        columns[cost] = lambda row: terms.figure("cost", row.cost)

    def urgency(order: OrderRow) -> tuple[bool, int, int]:
        harm = order.cost if terms.is_tardiness else order.late_by
        return not order.late_by, -(harm or 0), 0 if order.late_by else order.completion or 0

    shown = sorted(orders, key=urgency)[:most]
    say()
    say_table([[*columns], *([cell(row) for cell in columns.values()] for row in shown)], ["job"])
    if len(orders) > most:
        say(f"and {len(orders) - most:,} more jobs: --save FILE.xlsx writes them all")


def _or_dash(words: Callable[[int], str], count: int | None) -> str:
    return "-" if count is None else words(count)

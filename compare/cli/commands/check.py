"""`reactorbench check`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

import instances
from compare.campaign.exports import planners_figures
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.cli.plan_view import say_orders
from compare.presentation.terminal import say, say_json, tell
from instances import Instance
from instances.checker import completions, cost_of, violations
from instances.display import counted
from instances.fields import whole
from instances.formats.decoding import decode
from instances.formats.disk import read_bytes
from instances.formats.documents import FORMAT
from instances.formats.files import read_summary
from instances.formats.json_text import parse_json
from instances.formats.notices import ignore
from instances.formats.plans import Plan, as_keywords, as_options, settings_of
from instances.formats.questions import Unsettled
from instances.plan import order_rows
from instances.problem import describe, objective_in_words
from instances.schedule import MAX_START

_MOST_ORDERS = 30  # more would push the verdict off the screen
_THE_SAME = "Give check the same options as solve"


@options.grouped
def check(
    source: options.OneInstance,
    schedule_file: Annotated[
        Path,
        typer.Argument(metavar="SCHEDULE", help="A run or a schedule, as JSON or as a table."),
    ],
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save a valid schedule afresh, as CSV, TSV or xlsx."),
    ] = None,
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Print a schedule's objective, or every rule that it breaks.

    Give the instance the same options as when the schedule was made.
    """
    if save is not None:
        options.check_output(save, [source, str(schedule_file)], (".csv", ".tsv", ".xlsx"))
    given = _instance(source, reading, schedule_file)
    plan = instances.read_plan(schedule_file, given, date_order=reading.date_order, notify=tell)
    instance, schedule = plan.instance, plan.schedule
    broken = violations(instance, schedule, plan.names)
    objective = None if broken else cost_of(instance, completions(instance, schedule))
    stated = _stated_objective(schedule_file)
    claimed = None if stated == objective else stated

    if as_json:
        found: dict[str, object]
        found = {"valid": not broken, "objective": objective, "claimed": claimed}
        if not instance.is_plain:
            found["minimises"] = instance.objective
        found |= planners_figures(instance.terms, objective, None)
        found.pop("cost_bound", None)
        say_json({"format": FORMAT, "instance": instance.name, **found, "violations": broken})
    elif objective is None:
        _say_invalid(plan, broken)
    else:
        _say_valid(plan, objective, claimed)
    for sentence in _about_the_settings(plan, given):
        (tell if as_json else say)(sentence)
    if save is not None and not broken:
        instances.write_schedule(schedule, save, instance=instance)
        tell(f"Saved the schedule in {save}.")
    elif save is not None:
        tell(f"An invalid schedule is not saved in {save}.")
    if broken:
        raise typer.Exit(Exit.FAULT)


def _instance(source: str, reading: options.Reading, schedule_file: Path) -> Instance:
    """If a setting is missing, the plan knows it better than a guess does."""
    try:
        return read_instance(source, reading)
    except Unsettled as error:
        summary = read_summary(schedule_file)
        missing = {k: v for k, v in as_keywords(summary).items() if getattr(reading, k) is None}
        if missing:
            tell(f"Warning: {schedule_file} was made with {as_options(summary)}. {_THE_SAME}.")
        raise Unsettled(error.text, {**error.answers, **missing}) from None


def _say_valid(plan: Plan, objective: int, claimed: int | None) -> None:
    instance, terms = plan.instance, plan.instance.terms
    cost = terms.objective(objective)
    if instance.units is None:
        cost = f"objective {cost}" + f" ({objective_in_words(instance)})" * (not instance.is_plain)
    batches = counted(len(plan.schedule.batches), "batch", "batches")
    say(f"valid: {batches}, {cost}.", "green", bold=True)
    if claimed is not None:
        say(f"The file claims {terms.cost(claimed)}, which is not what its schedule costs.")
    if (saved := plan.summary.get("cost")) not in (None, terms.objective(objective)):
        say(f"When it was saved, it cost {saved}.")
    if instance.units is not None:
        say_orders(instance, plan.schedule, _MOST_ORDERS)


def _say_invalid(plan: Plan, broken: Sequence[str]) -> None:
    say(f"invalid: {counted(len(broken), 'violation')}.", "red", bold=True)
    say("\n".join(f"- {violation}" for violation in broken))
    costs = [order.cost for order in order_rows(plan.instance, plan.schedule)]
    if plan.instance.units is not None and None not in costs:
        cost = plan.instance.terms.objective(sum(filter(None, costs)))
        say(f"If it could run as it stands, it would cost {cost}.")


def _about_the_settings(plan: Plan, given: Instance) -> Iterator[str]:
    """A workbook says what it was made with. A CSV file cannot, but shows the reactors it uses."""
    if given.units is not None:
        yield f"\nChecked against {given.name}: {describe(given)}."
    settings = settings_of(given)
    if other := [name for name, now in settings.items() if plan.summary.get(name, now) != now]:
        then, now = (as_options({n: each[n] for n in other}) for each in (plan.summary, settings))
        yield f"Warning: the plan was made with {then}, but is checked with {now}. {_THE_SAME}."
    used = max((batch.reactor for batch in plan.schedule.batches), default=1)
    if given.units is not None and not plan.summary.keys() & settings:
        such = f", such as --reactors {used}" * (used > given.reactors)
        yield f"This file does not say what settings it was made with. {_THE_SAME}{such}."


def _stated_objective(path: Path) -> int | None:
    if path.suffix.lower() != ".json":
        return None
    stated = parse_json(decode(read_bytes(path), ignore)).get("objective")
    try:
        return None if stated is None else whole(stated, "objective", most=MAX_START**2)
    except instances.InputError as error:
        tell(f"{path}: {error}")
        return None

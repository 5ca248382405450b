"""`reactorbench check`."""

from pathlib import Path
from typing import Annotated

import typer

import instances
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.presentation.terminal import say, say_json, tell
from instances.display import counted
from instances.fields import whole
from instances.formats.decoding import decode
from instances.formats.disk import read_bytes
from instances.formats.documents import FORMAT
from instances.formats.json_text import parse_json
from instances.formats.notices import ignore
from instances.problem import objective_in_words
from instances.schedule import MAX_START


@options.grouped
def check(
    source: options.OneInstance,
    schedule_file: Annotated[
        Path,
        typer.Argument(metavar="SCHEDULE", help="A run or a schedule, as JSON or as a table."),
    ],
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Print a schedule's objective, or every rule that it breaks."""
    instance = read_instance(source, reading)
    schedule = instances.read_schedule(schedule_file, instance=instance, notify=tell)
    objective, violations = None, []
    try:
        objective = instances.check(instance, schedule)
    except instances.InvalidSchedule as error:
        violations = list(error.violations)
    stated = _stated_objective(schedule_file)
    claimed = None if stated == objective else stated

    if as_json:
        found: dict[str, object]
        found = {"valid": not violations, "objective": objective, "claimed": claimed}
        if not instance.is_plain:
            found["minimises"] = instance.objective
        say_json({"format": FORMAT, "instance": instance.name, **found, "violations": violations})
    elif violations:
        say(f"invalid: {counted(len(violations), 'violation')}.", "red", bold=True)
        say("\n".join(f"- {violation}" for violation in violations))
    else:
        batches = counted(len(schedule.batches), "batch", "batches")
        kind = "" if instance.is_plain else f" ({objective_in_words(instance)})"
        say(f"valid: {batches}, objective {objective}{kind}.", "green", bold=True)
        if claimed is not None:
            say(f"The file claims {claimed}, which is not what its schedule costs.")
    if violations:
        raise typer.Exit(Exit.FAULT)


def _stated_objective(path: Path) -> int | None:
    if path.suffix.lower() != ".json":
        return None
    stated = parse_json(decode(read_bytes(path), ignore)).get("objective")
    try:
        return None if stated is None else whole(stated, "objective", most=MAX_START**2)
    except instances.InputError as error:
        tell(f"{path}: {error}")
        return None

"""`reactorbench verify`."""

from pathlib import Path
from typing import Annotated

import typer

import instances
from compare.campaign.exports import planners_figures
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.cli.plan_view import say_plan
from compare.presentation.terminal import say, say_json
from instances import Instance, Verification
from instances.formats.documents import FORMAT, schedule_to_document
from instances.verifier.limits import DEFAULT_TIME_LIMIT

_COLOURS = {"verified": "green", "refuted": "red"}


@options.grouped
def verify(
    source: options.OneInstance,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A certificate, as solve --certificate writes.")
    ],
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds until the answer is 'undecided'.")
    ] = DEFAULT_TIME_LIMIT,
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Check a certificate's schedule and bound, without trusting any solver."""
    from compare.cli.progress_bar import TerminalProgress

    instance = read_instance(source, reading)
    certificate = instances.read_certificate(file)
    show = _say_json if as_json else _say_answer
    try:
        with TerminalProgress() as bar:
            bar.planned(1, 0)
            found = instances.verify(
                instance,
                certificate,
                time_limit,
                lambda doing: bar.advanced(f"{instance.name}: {doing}", "verify", None, None),
            )
    except KeyboardInterrupt:
        show(instance, Verification(False, certificate.bound, None, "it was interrupted"))
        raise
    show(instance, found)
    if not found.verified:
        raise typer.Exit(Exit.FAULT)


def _say_json(instance: Instance, found: Verification) -> None:
    keys = ("answer", "verified", "bound", "objective", "optimal", "reason")
    fields = {key: getattr(found, key) for key in keys}
    fields |= planners_figures(instance.terms, found.objective, found.bound)
    fields["reason"] = _reason(instance, found)
    better = None if found.better is None else schedule_to_document(found.better)
    say_json({"format": FORMAT, "instance": instance.name, **fields, "better": better})


def _reason(instance: Instance, found: Verification) -> str:
    """The verifier's own has the whole numbers, since it knows nothing of units."""
    bound = instance.terms.objective(found.bound)
    if found.better is not None:
        cost = instance.terms.objective(instances.check(instance, found.better))
        return f"a schedule costs {cost}, which is less than the bound of {bound}"
    if found.objective is None and instance.units:  # other options may have rescaled them
        return (
            f"{found.reason}. That takes its whole numbers to mean that {instance.terms.legend()}, "
            "so give the same file and options as to solve"
        )
    return f"no schedule costs less than {bound}" if found.verified else found.reason


def _say_answer(instance: Instance, found: Verification) -> None:
    if found.better is not None:
        say_plan(instance, found.better)
        say()
    sentence = f"{found.answer}: {_reason(instance, found)}."
    if found.optimal:
        sentence += " The certificate's schedule costs that, so it is optimal."
    elif found.verified:
        cost = instance.terms.cost(found.objective or 0)
        sentence += f" The certificate's schedule costs {cost}, which leaves a gap."
    say(sentence, _COLOURS.get(found.answer), bold=True)

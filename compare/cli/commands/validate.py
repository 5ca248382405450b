"""`reactorbench validate`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.views import say_comparison, say_runs, say_verdict, tally
from compare.presentation.formatting import duration, number
from compare.presentation.terminal import say, say_table
from compare.runs.identity import fingerprint
from compare.runs.run import Limits
from compare.runs.verdicts import Verdict
from compare.solvers.entry import parse_entries
from compare.solvers.registry import EXACT
from compare.validation.hunt import Counterexample, Outcome, hunt
from compare.validation.kinds import cases_for
from instances import InputError, write
from instances.display import counted
from instances.problem import OPTIONAL_FIELDS


def validate(
    solvers: Annotated[
        list[str] | None,
        typer.Option(metavar="LIST", help=f"Solvers, as for compare. [default: {','.join(EXACT)}]"),
    ] = None,
    count: Annotated[int, typer.Option(metavar="N", help="Instances to try.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed, other instances.")] = 0,
    jobs: Annotated[int, typer.Option(metavar="N", help="The most jobs in an instance.")] = 5,
    kind: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The problem to draw: thesis, split or whole (the general problem with or "
            "without splitting), general (both), all, or features such as weights,reactors. "
            "[default: what every solver named takes]",
        ),
    ] = None,
    time_limit: options.TimeLimit = 10.0,
    workers: options.Workers = 1,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where to save a failing instance.")
    ] = Path(),
) -> None:
    """Look for a contradiction on small instances, and shrink it."""
    from compare.cli.progress_bar import TerminalProgress

    entries = parse_entries(solvers or EXACT, Limits(time_limit=time_limit))
    instances = cases_for(entries, kind or (None if solvers else "all"), count, seed, jobs)
    outcome = Outcome()
    try:
        with TerminalProgress() as progress:
            progress.planned(count * len(entries), 0)
            hunt(instances, entries, workers, progress, outcome)
    finally:
        if outcome.counterexample is not None:
            _say_counterexample(outcome.counterexample, out, time_limit)
        elif outcome.verdicts:
            _say_clean(outcome)
    if outcome.counterexample is not None:
        raise typer.Exit(Exit.FAULT)
    if solvers and outcome.untested:
        raise InputError(outcome.untested)


def _say_clean(outcome: Outcome) -> None:
    counts = {"optima proved": outcome.proofs}
    if outcome.refusals:
        counts["refused"] = outcome.refusals
    rows = [
        [solver, *(f"{each[solver]:,}" for each in counts.values()), duration(seconds)]
        for solver, seconds in outcome.seconds.items()
    ]
    say_table([["solver", *counts, "total time"], *rows], left=("solver",))
    say(f"\n{outcome.drawn}")
    say(f"No contradiction in {tally(outcome.verdicts)}.", bold=True)
    if not outcome.verdicts[Verdict.CONFIRMED]:
        say(
            "No optimum was proved by two solvers that differ in both engine and formulation, "
            "so a false one could have gone unseen."
        )


def _say_counterexample(counterexample: Counterexample, out: Path, time_limit: float) -> None:
    original, instance = counterexample.original, counterexample.shrunk.instance
    say_verdict(original, prefix=f"{original.name}  ")
    say(f"Shrunk from {counted(len(original.instance.jobs), 'job')} to {len(instance.jobs)}:\n")
    given = [f for f in OPTIONAL_FIELDS if any(getattr(j, f) is not None for j in instance.jobs)]
    fields = ["release", "volume", "family", *given]
    rows = [[job.id, *(number(getattr(job, f)) for f in fields)] for job in instance.jobs]
    say_table([["job", *fields], *rows], left=())
    say()
    say_comparison(counterexample.shrunk)
    if counterexample.without_presolve is not None:
        say("\nWithout presolve:\n", bold=True)
        say_runs(counterexample.without_presolve)
        say()
        say_verdict(counterexample.without_presolve)

    path = out / f"failure-{fingerprint(instance)[:8]}.json"
    out.mkdir(parents=True, exist_ok=True)
    write(instance, path)
    command = ["reactorbench", "compare", str(path)]
    command += ["--solvers", ",".join(entry.spelling for entry in counterexample.entries)]
    say(f"\nSaved as {path}. To repeat it:")
    say(shlex.join([*command, "--time-limit", f"{time_limit:g}"]))

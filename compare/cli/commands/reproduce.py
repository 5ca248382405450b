"""`reactorbench reproduce`."""

from pathlib import Path
from typing import Annotated

import typer

from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.presentation.terminal import say, say_captioned, tell
from compare.reproduce.exhibits import LINDO_ITERATIONS, LINDO_SECONDS
from compare.runs.run import DEFAULT_TIME_LIMIT, Limits
from instances import InputError, generate, sample

app = typer.Typer(
    help="Do the work of Korkmaz (2004) again, beside its published figures.",
    short_help="Repeat the thesis's examples and experiments.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@app.command()
def examples(
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Also write a page, the table and the instances."),
    ] = None,
) -> None:
    """Every worked figure, printed beside computed."""
    from bnb.thesis.solvers import prepare
    from compare.reproduce.examples import Examples
    from compare.runs.progress import Progress

    prepare(tell)
    found = Examples(Progress())
    say_captioned(found.table())
    for number, reason in enumerate(found.reasons, start=1):
        say(f"Note {number}: {reason}")
    say()
    say("Counterexamples", bold=True)
    for name, finding in found.counterexamples.items():
        say(f"{name}: {finding}")
    _finish(None if out is None else found.write(out), found.failed)


@app.command()
def lindo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="For the page, the charts and the LINDO model.")
    ] = Path("reproduced", "lindo"),
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for each solver; LINDO's, unless given.")
    ] = LINDO_SECONDS,
    iteration_limit: Annotated[
        int, typer.Option(metavar="N", help="Simplex iterations for milp-thesis.")
    ] = LINDO_ITERATIONS,
) -> None:
    """The comparison with LINDO, with HiGHS in its place.

    It takes about two minutes.
    """
    from compare.cli.progress_bar import TerminalProgress
    from compare.presentation.folder import make_folder
    from compare.reproduce.lindo import run_lindo
    from milp.export import write

    limits = Limits(time_limit=time_limit, iteration_limit=iteration_limit)
    write(sample(), "milp-thesis", make_folder(out) / "sample.ltx", rescale=False)
    with TerminalProgress() as progress:
        found = run_lindo(limits, progress)
    say_captioned(found.table())
    for sentence in found.conclusion():
        say(sentence)
    _finish(found.write(out), found.comparison.failed)


@app.command()
def experiment(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="For the runs and the report. A rerun resumes.")
    ] = Path("reproduced", "experiment"),
    sets: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LIST",
            help="Sets, with commas between: J25/F4/B/F, a beginning such as J16, or a pattern "
            "such as '*/B/F'. [default: all 126]",
        ),
    ] = None,
    count: Annotated[
        int | None, typer.Option(metavar="N", help="Instances of each set. [default: 10]")
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="One instance of each set.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Draw other instances.")] = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for bnb, where no optimum is stored.")
    ] = DEFAULT_TIME_LIMIT,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    verify: options.Verify = False,
) -> None:
    """The 126 sets with both bounds, beside the published tables.

    The report also shows how far the searches end above the true optima.
    """
    from compare.cli.progress_bar import TerminalProgress
    from compare.reproduce.agreement import agreement
    from compare.reproduce.experiment import Experiment, chosen_sets, run_experiment

    if quick and count is not None:
        raise InputError("--quick means --count 1: give only one of them")
    if count is None:
        count = 1 if quick else 10
    instances = [
        each for name in chosen_sets(sets or ["*"]) for each in generate(name, count, seed)
    ]
    try:
        with TerminalProgress() as progress:
            campaign = run_experiment(
                instances,
                out,
                proof_limits=Limits(time_limit=time_limit),
                workers=workers,
                scheduler=scheduler,
                progress=progress,
                verify=verify,
            )
    except KeyboardInterrupt:
        tell(f"The finished runs are saved in {out}; the same command makes the rest.")
        raise
    found = Experiment(campaign)
    for caution in found.cautions():
        tell(f"Warning: {caution}")
    if not found.results:
        raise typer.Exit(Exit.FAULT)
    say_captioned(agreement(found.results))
    for sentence in found.findings():
        say(sentence)
    if campaign.verification is not None:
        say(campaign.verification, bold=True)
    _finish(found.write(out), campaign.failed)


def _finish(page: Path | None, failed: bool) -> None:
    if page is not None:
        say()
        say(f"Wrote {page}, with its tables and other files beside it.")
    if failed:
        raise typer.Exit(Exit.FAULT)

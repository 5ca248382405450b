"""`reactorbench solve`."""

from pathlib import Path
from typing import Annotated

import typer

from compare import api
from compare.campaign.exports import general_settings, run_to_document
from compare.campaign.launch import Interrupted
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.cli.views import say_batches, say_instance, say_runs, say_verdict
from compare.presentation.terminal import say, say_json, tell
from compare.runs.run import DEFAULT_TIME_LIMIT, Run
from compare.runs.verdicts import Comparison
from instances import Instance, Status, write_schedule
from instances.formats.files import SUFFIXES


@options.grouped
def solve(
    source: options.OneInstance,
    solver: Annotated[
        str, typer.Option(metavar="NAME", help="Any solver that compare takes.")
    ] = "bnb",
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    node_limit: options.NodeLimit = None,
    iteration_limit: options.IterationLimit = None,
    memory_limit: options.MemoryLimit = None,
    threads: options.Threads = 1,
    seed: Annotated[
        int, typer.Option(metavar="N", help="The solver's seed. Any but 0 permutes the jobs.")
    ] = 0,
    save: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save the schedule as JSON, CSV, TSV or xlsx."),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw the schedule's Gantt chart as PNG, SVG or PDF."),
    ] = None,
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Solve one instance and show its batches."""
    from compare.cli.progress_bar import TerminalProgress

    if save is not None:
        options.check_output(save, [source], SUFFIXES)
    if plot is not None:
        options.check_output(plot, [source], (".png", ".svg", ".pdf"))
    instance = read_instance(source, reading)

    def show(run: Run) -> None:
        if as_json:
            say_json(run_to_document(run) | general_settings(instance))
        else:
            _say_run(instance, run)
        if save is not None and run.schedule is not None:
            write_schedule(run.schedule, save, instance=instance)
            tell(f"Saved the schedule in {save}.")
        elif save is not None:
            tell(f"There is no schedule to save in {save}.")
        if plot is not None:
            _draw(instance, run, plot)

    try:
        with TerminalProgress() as progress:
            run = api.solve(
                instance,
                solver,
                time_limit=time_limit,
                node_limit=node_limit,
                iteration_limit=iteration_limit,
                memory_limit=options.bytes_of(memory_limit),
                threads=threads,
                seed=seed,
                progress=progress,
            )
    except Interrupted as interruption:
        for cut_short in interruption.campaign.runs:
            show(cut_short)
        raise
    show(run)
    if run.status is Status.ERROR:
        raise typer.Exit(Exit.FAULT)


def _draw(instance: Instance, run: Run, path: Path) -> None:
    from compare import charts

    if run.schedule is None:
        tell(f"There is no schedule to draw in {path}.")
        return
    title = f"{instance.name}: {run.objective} by {run.solver} ({run.status})"
    charts.save(charts.gantt(instance, run.schedule, title), path)
    tell(f"Drew the schedule in {path}.")


def _say_run(instance: Instance, run: Run) -> None:
    comparison = Comparison(instance, (run,))
    say_instance(instance)
    if run.schedule is not None:
        say()
        say_batches(instance, run.schedule)
    say()
    say_runs(comparison)
    say()
    say_verdict(comparison)

"""`reactorbench solve`."""

from pathlib import Path
from typing import Annotated

import typer

from compare import api
from compare.campaign.exports import general_settings, plan_to_document, run_to_document
from compare.campaign.launch import Interrupted
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instance
from compare.cli.plan_view import say_plan
from compare.cli.views import say_instance, say_runs, say_verdict
from compare.presentation.terminal import say, say_json, tell
from compare.runs.run import DEFAULT_TIME_LIMIT, Run
from compare.runs.tidying import tidied
from compare.runs.verdicts import Comparison
from instances import Certificate, InputError, Instance, Status, write_certificate, write_schedule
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
    certificate: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a certificate of the schedule and the bound."),
    ] = None,
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Solve one instance and show its batches."""
    from compare.cli.progress_bar import TerminalProgress

    if certificate is not None:
        options.check_output(certificate, [source])
        if certificate.resolve() in [path.resolve() for path in (save, plot) if path]:
            raise InputError(f"{certificate} is named twice: give the certificate its own file")
    if save is not None:
        options.check_output(save, [source], SUFFIXES)
    if plot is not None:
        options.check_output(plot, [source], (".png", ".svg", ".pdf"))
    instance = read_instance(source, reading)

    def show(run: Run) -> None:
        if as_json:
            plan = plan_to_document(instance, run.schedule)
            say_json(run_to_document(run) | general_settings(instance) | plan)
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
        with TerminalProgress([instance]) as progress:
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
        for cut_short in (tidied(instance, run) for run in interruption.campaign.runs):
            show(cut_short)
            _save_certificate(cut_short, None, certificate)
        raise
    if instance.units is None:  # which `api.solve` leaves as its solver made it
        run = tidied(instance, run)
    hinted = None
    try:
        show(run)
        if certificate is not None and run.schedule is not None:
            with TerminalProgress([instance]) as progress:
                progress.planned(1, 0)
                hinted = api.certify(instance, run, progress=progress)
    finally:  # Ctrl-C costs only the hints
        _save_certificate(run, hinted, certificate)
    if run.status is Status.ERROR:
        raise typer.Exit(Exit.FAULT)


def _save_certificate(run: Run, hinted: Certificate | None, path: Path | None) -> None:
    if path is None:
        return
    if run.schedule is None:
        tell(f"There is no schedule to certify in {path}.")
        return
    certificate = hinted or Certificate(run.bound or 0, run.schedule)
    write_certificate(certificate, path)
    cost = run.terms.cost
    claim = f"the schedule is valid and costs {run.terms.objective(run.objective or 0)}"
    if certificate.bound == run.objective:
        claim += ", and that this is optimal"
    elif certificate.bound:
        claim += f", and that none costs less than {cost(certificate.bound)}, which leaves a gap"
    tell(f"Saved a certificate in {path}, for `verify` to check. It claims that {claim}.")
    if not run.bound:
        tell("The run has no bound, so the certificate says nothing about the optimum.")
    elif certificate.hints is None:
        tell("It has no hints, so `verify` may run out of time unless the instance is small.")
    elif certificate.bound < run.bound:
        tell(
            f"Warning: its bound is below the run's {cost(run.bound)}. Either the search for "
            "hints ran out of time or memory, or the run's bound is false, which "
            "compare --verify can show."
        )


def _draw(instance: Instance, run: Run, path: Path) -> None:
    from compare import charts

    if run.schedule is None:
        tell(f"There is no schedule to draw in {path}.")
        return
    cost = instance.terms.objective(run.objective or 0) + "," * bool(instance.units)
    title = f"{instance.name}: {cost} by {run.solver} ({run.status})"
    charts.save(charts.gantt(instance, run.schedule, title), path)
    tell(f"Drew the schedule in {path}.")


def _say_run(instance: Instance, run: Run) -> None:
    comparison = Comparison(instance, (run,))
    say_instance(instance)
    if run.schedule is not None:
        say()
        say_plan(instance, run.schedule)
    say()
    say_runs(comparison)
    say()
    say_verdict(comparison)

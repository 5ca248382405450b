"""`reactorbench compare`."""

from pathlib import Path
from typing import Annotated

import typer

from compare.campaign.exports import campaign_to_document, write_csv
from compare.campaign.launch import Interrupted, run_campaign
from compare.campaign.results import Campaign
from compare.cli import options
from compare.cli.exit_codes import Exit
from compare.cli.instance_argument import read_instances
from compare.cli.published import Published, read_published, say_standing
from compare.cli.views import say_campaign
from compare.presentation.terminal import say, say_json, tell
from compare.runs.run import DEFAULT_TIME_LIMIT, Limits
from compare.solvers.registry import DEFAULT_SOLVERS
from instances import InputError


@options.grouped
def compare(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INSTANCE",
            help="Files, folders, 'sample', set names such as J25/F4/B/F, or 'all' for the "
            "thesis's 126 sets. [default: sample]",
        ),
    ] = None,
    solvers: options.Solvers = None,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    node_limit: options.NodeLimit = None,
    iteration_limit: options.IterationLimit = None,
    memory_limit: options.MemoryLimit = None,
    threads: options.Threads = 1,
    count: Annotated[int, typer.Option(metavar="N", help="Instances of each set.")] = 1,
    seeds: Annotated[
        int, typer.Option(metavar="N", help="Repeat each run with this many seeds and job orders.")
    ] = 1,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    out: options.Out = None,
    rerun: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOLVER",
            help="Make the stored runs of this one of the solvers again. Give its label, its "
            "spelling or its name. Repeat for more.",
        ),
    ] = None,
    verify: options.Verify = False,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a row for each run.")
    ] = None,
    published: Published = None,
    reading: options.Reading = options.NO_READING,
    as_json: options.Json = False,
) -> None:
    """Solve with several solvers and cross-check the optima."""
    from compare.cli.progress_bar import TerminalProgress
    from compare.report.published import Standing

    limits = Limits(
        time_limit=time_limit,
        node_limit=node_limit,
        iteration_limit=iteration_limit,
        memory_limit=options.bytes_of(memory_limit),
        threads=threads,
    )
    sources = sources or ["sample"]
    if csv is not None:
        options.check_output(csv, inputs=[*sources, *([str(published)] if published else [])])
    instances = [
        instance for source in sources for instance in read_instances(source, reading, count)
    ]
    known = read_published(published, [each.name for each in instances]) if published else {}

    def show(campaign: Campaign) -> None:
        standing = Standing(campaign, known)
        if as_json:
            held = {"published": [row._asdict() for row in standing.rows]} if known else {}
            say_json(campaign_to_document(campaign) | held)
        else:
            say_campaign(campaign)
            if known:
                say()
                say_standing(standing)
                say(standing.sentence, "red" if standing.failed else None, bold=True)
        for sentence in standing.unmatched() if known else ():
            tell(f"Warning: {sentence}")
        if csv is not None and campaign.runs:
            write_csv(campaign, csv)

    try:
        with TerminalProgress(instances) as progress:
            campaign = run_campaign(
                instances,
                solvers or DEFAULT_SOLVERS,
                limits,
                seeds=seeds,
                workers=workers,
                out=out,
                scheduler=scheduler,
                progress=progress,
                schedules=as_json,
                rerun=rerun or (),
                verify=verify,
            )
    except Interrupted as interruption:
        show(interruption.campaign)
        if out is not None:
            command = "the same command without --rerun" if rerun else "the same command"
            tell(f"The finished runs are saved in {out}; {command} makes the rest.")
        raise
    if all(run.refusal is not None for run in campaign.runs):
        first = campaign.runs[0]
        raise InputError(f"{first.solver} refuses {first.instance}: {first.refusal}")
    show(campaign)
    if campaign.failed or Standing(campaign, known).failed:
        raise typer.Exit(Exit.FAULT)

"""`reactorbench report`."""

from pathlib import Path
from typing import Annotated

import typer

from compare.campaign.store.reader import load
from compare.cli.exit_codes import Exit
from compare.cli.published import Published, read_published, say_standing
from compare.presentation.terminal import say, say_captioned, tell
from instances.display import counted


def report(
    store: Annotated[
        Path, typer.Argument(metavar="DIR", help="A campaign's folder, from compare --out DIR.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where to write. [default: DIR/report]"),
    ] = None,
    shift: Annotated[
        float, typer.Option(metavar="S", help="The shift of the geometric mean time, in seconds.")
    ] = 1.0,
    solvers: Annotated[
        list[str] | None,
        typer.Option("--solver", metavar="NAME", help="Compare only this solver. Repeat for more."),
    ] = None,
    instances: Annotated[
        list[str] | None,
        typer.Option(
            "--instance",
            metavar="NAME",
            help="Draw this instance's incumbents and bounds over time. Repeat for more.",
        ),
    ] = None,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The page's title. [default: DIR's name]")
    ] = None,
    published: Published = None,
    certificates: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Also write the certificates of --verify, with their instances."
        ),
    ] = None,
) -> None:
    """Turn a stored campaign into a page, tables and figures. Nothing is solved."""
    campaign = load(store)

    from compare.campaign.store.certificates import export_certificates
    from compare.report import headlines, pairs, performance_tables
    from compare.report.contents import write_report
    from compare.report.published import Standing
    from compare.report.statistics.per_campaign import Analysis

    standing = None
    if published is not None:
        names = [comparison.name for comparison in campaign.comparisons]
        standing = Standing(campaign, read_published(published, names))
    analysis = Analysis(campaign, shift, solvers or (), standing)
    if certificates is not None:
        count = export_certificates(store, certificates)
        tell(f"Wrote {counted(count, 'certificate')} to {certificates}, each beside its instance.")
    folder = store.parent if store.is_file() else store
    tell(f"Reporting on {counted(len(campaign.runs), 'run')}...")
    page = write_report(
        analysis, out or folder / "report", title or folder.resolve().name, instances or ()
    )
    for caution in headlines.cautions(analysis):
        tell(f"Warning: {caution}")
    say(headlines.headline(analysis), bold=True)
    say()
    if standing is not None:
        say_standing(standing)
    say_captioned(performance_tables.brief(analysis))
    for sentence in (*pairs.summary(analysis), *headlines.fairness(analysis)):
        say(f"{sentence}\n")
    say(f"Wrote {page}, with tables and figures beside it.")
    if analysis.failed:
        raise typer.Exit(Exit.FAULT)

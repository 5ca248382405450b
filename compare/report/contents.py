"""A campaign's report: which tables and figures it has, and writing them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from compare.campaign.exports import write_csv
from compare.presentation.folder import SUFFIXES, write_page
from compare.presentation.latex import latex_document, latex_figure
from compare.presentation.table import Table
from compare.report import audit_tables, formulation_tables, headlines, pairs, performance_tables
from compare.report.figures import plates
from compare.report.statistics.per_campaign import Analysis
from instances.formats.disk import write_bytes

_TEMPLATE = Path(__file__).parent / "templates" / "report.html"
_INVENTORY = ".written"
_MOST_SIZES = 12
_RAW_DATA = ("runs",)  # too long for the LaTeX document


def tables(analysis: Analysis) -> dict[str, Table]:
    """The tables that have something to say, by the name of their files."""
    makers = [audit_tables.verdicts, audit_tables.contradictions, audit_tables.failures]
    makers += [
        performance_tables.solvers,
        performance_tables.outcomes,
        performance_tables.seeds,
        formulation_tables.formulations,
        formulation_tables.engines,
        pairs.speed_ups,
        pairs.pairs,
        pairs.findings,
    ]
    if len(analysis.sets) > 1:
        makers += [performance_tables.sets_solved, performance_tables.sets_time]
        makers.append(formulation_tables.formulations_by_set)
    makers.append(performance_tables.sets)
    if 1 < len(analysis.sizes) <= _MOST_SIZES:
        makers.append(performance_tables.sizes)
    makers += [
        audit_tables.instances,
        audit_tables.runs,
        audit_tables.labels,
        audit_tables.settings,
        audit_tables.machines,
    ]
    made = {maker.__name__.replace("_", "-"): maker(analysis) for maker in makers}
    if analysis.standing is not None:
        made["published"] = analysis.standing.table()
    return {name: table for name, table in made.items() if table.rows}


def write_report(
    analysis: Analysis, folder: Path, title: str, instances: Sequence[str] = ()
) -> Path:
    """Write the report into `folder`, and give the path of its page.

    `instances` names those whose incumbents and bounds are drawn.
    """
    all_tables, figures = tables(analysis), plates(analysis, instances)
    charts = {name: chart for name, (chart, _) in figures.items()}
    context = {"title": title, "analysis": analysis, "headlines": headlines, "figures": figures}
    index = write_page(folder, _TEMPLATE, all_tables, charts, pairs=pairs, **context)
    for name, (_, caption) in figures.items():
        write_bytes(folder / "figures" / f"{name}.tex", latex_figure(name, caption).encode())
    sentences = [headlines.headline(analysis), *headlines.cautions(analysis)]
    sentences += [*pairs.summary(analysis), *headlines.fairness(analysis)]
    parts = [f"tables/{name}" for name in all_tables if name not in _RAW_DATA]
    parts += [f"figures/{name}" for name in figures]
    write_bytes(folder / "report.tex", latex_document(title, sentences, parts).encode())
    write_csv(analysis.campaign, folder / "campaign.csv")
    _remove_stale(folder, {*all_tables, *figures})
    return index


def _remove_stale(folder: Path, names: set[str]) -> None:
    """An earlier report's table must not pass for this one's. Nobody else's files are touched."""
    with suppress(OSError):
        stale = set((folder / _INVENTORY).read_text("utf-8", "replace").split()) - names
        for kind, suffixes in SUFFIXES.items():
            for path in list((folder / kind).glob("*")):
                if path.stem in stale and path.suffix in (*suffixes, ".tex"):
                    path.unlink()
    write_bytes(folder / _INVENTORY, "\n".join(sorted(names)).encode())

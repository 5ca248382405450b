"""Runs as rows of text, for the terminal and for notebooks."""

from collections.abc import Callable, Sequence

from compare.presentation.formatting import duration, number, percent
from compare.runs.run import Run
from instances import Status, Stop
from instances.display import html_table

Excess = Callable[[Run], float | None]


def run_rows(runs: Sequence[Run], excess: Excess) -> list[list[str]]:
    """A heading and a row for each run. Seeds and excesses get a column where there are any."""
    columns: dict[str, Callable[[Run], str]] = {
        "solver": lambda run: run.solver,
        "status": _status,
        "seed": lambda run: str(run.seed),
        "objective": lambda run: number(run.objective),
        "bound": lambda run: number(run.bound),
        "gap": lambda run: percent(run.gap),
        "excess": lambda run: percent(excess(run)),
        "time": lambda run: duration(run.seconds),
        "nodes": lambda run: number(run.nodes),
    }
    if not any(run.seed for run in runs):
        del columns["seed"]
    if all(run.status is Status.OPTIMAL or excess(run) is None for run in runs):
        del columns["excess"]
    return [list(columns), *([cell(run) for cell in columns.values()] for run in runs)]


def run_notes(runs: Sequence[Run]) -> list[str]:
    """What the rows have no room for."""
    notes = []
    for run in runs:
        if run.claimed is not None:
            found = "no valid schedule" if run.objective is None else run.objective
            notes.append(f"{run.solver}: It claimed {run.claimed}; the checker found {found}.")
        if run.message:
            notes.append(f"{run.solver}: {run.message}")
    return list(dict.fromkeys(notes))


def runs_as_html(title: str, runs: Sequence[Run], excess: Excess, verdict: str) -> str:
    headings, *rows = run_rows(runs, excess)
    return html_table(title, headings, rows, len(rows), notes=[*run_notes(runs), verdict])


def _status(run: Run) -> str:
    if run.refusal is not None:
        return f"{run.status} (refused)"
    return str(run.status) if run.stop is Stop.DONE else f"{run.status} ({run.stop})"

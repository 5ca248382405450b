"""Runs as rows of text, for the terminal and for notebooks."""

from collections.abc import Callable, Sequence

from compare.presentation.formatting import duration, number, percent
from compare.runs.run import Run
from instances import Status, Stop
from instances.terms import Terms

Excess = Callable[[Run], float | None]


def run_rows(runs: Sequence[Run], excess: Excess, terms: Terms) -> list[list[str]]:
    """A heading and a row for each run. Seeds and excesses get a column where there are any."""
    columns: dict[str, Callable[[Run], str]] = {
        "solver": lambda run: run.solver,
        "status": _status,
        "seed": lambda run: str(run.seed),
        terms.heading("objective", "cost"): lambda run: terms.figure("cost", run.objective),
        "bound": lambda run: terms.figure("cost", run.bound),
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
            cost = run.terms.cost
            found = "no valid schedule" if run.objective is None else cost(run.objective)
            claimed = cost(run.claimed)
            notes.append(f"{run.solver}: It claimed {claimed}; the checker found {found}.")
        if run.message:
            notes.append(f"{run.solver}: {run.message}")
    return list(dict.fromkeys(notes))


def _status(run: Run) -> str:
    if run.refusal is not None:
        return f"{run.status} (refused)"
    return str(run.status) if run.stop is Stop.DONE else f"{run.status} ({run.stop})"

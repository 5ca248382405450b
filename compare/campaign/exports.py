"""Runs and campaigns as JSON documents and as CSV."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from compare.campaign.results import Campaign
from compare.campaign.store.schema import answer_to_document
from compare.runs.identity import fingerprint
from compare.runs.run import Run
from compare.runs.verdicts import Comparison
from instances import Feature, Instance
from instances.formats.cells import safe_cell
from instances.formats.delimited import format_rows
from instances.formats.disk import write_bytes
from instances.formats.documents import FORMAT, result_to_document

_RUN_COLUMNS = (
    *("solver", "engine", "seed", "status", "stop", "objective", "bound", "gap"),
    *("seconds", "nodes", "claimed", "message", "workers", "formulation"),
)


def run_to_document(run: Run) -> dict[str, Any]:
    conditions = {key: getattr(run, key) for key in ("engine", "formulation", "seed", "workers")}
    return result_to_document(run) | conditions | {"limits": asdict(run.limits)}


def general_settings(instance: Instance) -> dict[str, Any]:
    """What its figures mean, unless the instance is of the thesis's problem."""
    settings = {"reactors": instance.reactors, "splitting": instance.splitting}
    return {} if instance.is_plain else {"minimises": str(instance.objective), **settings}


def comparison_to_document(comparison: Comparison) -> dict[str, Any]:
    own_times = Feature.OWN_TIMES in comparison.instance.features
    return {
        "name": comparison.name,
        "verdict": comparison.verdict.value,
        "best": comparison.best,
        "bound": comparison.bound,
        "sentence": comparison.sentence,
        "conflicts": list(comparison.conflicts),
        "stored_optimum": comparison.stored_optimum,
        "capacity": comparison.instance.capacity,
        "processing_time": None if own_times else comparison.instance.processing_time,
        **general_settings(comparison.instance),
        "runs": [
            run_to_document(run) | {"excess": comparison.excess(run)} for run in comparison.runs
        ],
        **_verified(comparison),
        **({"answer": answer_to_document(comparison.answer)} if comparison.answer else {}),
    }


def _verified(comparison: Comparison) -> dict[str, Any]:
    keys = ("verified", "verified_bound") if comparison.answer else ()
    return {key: getattr(comparison, key) for key in keys}


def campaign_to_document(campaign: Campaign) -> dict[str, Any]:
    return {"format": FORMAT, "instances": list(map(comparison_to_document, campaign.comparisons))}


def write_csv(campaign: Campaign, path: Path) -> None:
    """A row for each run. No cell can be taken for a formula by a spreadsheet."""
    rows = []
    for comparison in campaign.comparisons:
        instance = comparison.instance
        about = {
            "instance": instance.name,
            "fingerprint": fingerprint(instance),
            "jobs": len(instance.jobs),
            "verdict": comparison.verdict,
            **general_settings(instance),
            **_verified(comparison),
        }
        for run in comparison.runs:
            rows.append(about | _row(run, comparison.excess(run)))
            if comparison.verified:  # but not this run's schedule, unless that is an optimum
                rows[-1]["verified"] = run.objective == comparison.best
    columns = list(dict.fromkeys(column for row in rows for column in row))
    table: list[Sequence[object]] = [
        columns,
        *([row.get(column) for column in columns] for row in rows),
    ]
    write_bytes(path, format_rows((map(safe_cell, row) for row in table), ","))


def _row(run: Run, excess: float | None) -> dict[str, object]:
    row: dict[str, object] = {column: getattr(run, column) for column in _RUN_COLUMNS}
    row |= {"excess": excess, "violations": "; ".join(run.violations), **vars(run.limits)}
    if run.machine is not None:
        versions = ", ".join(f"{name} {version}" for name, version in run.machine.versions.items())
        row |= {"host": run.machine.host, "cpu": run.machine.cpu, "versions": versions}
    return row | {f"measure:{name}": value for name, value in run.measures.items()}

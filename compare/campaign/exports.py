"""Runs and campaigns as JSON documents and as CSV."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from compare.campaign.results import Campaign
from compare.campaign.store.schema import answer_to_document
from compare.runs.identity import fingerprint
from compare.runs.run import Run
from compare.runs.verdicts import Comparison
from instances import Feature, Instance, Schedule
from instances.formats.cells import safe_cell
from instances.formats.delimited import format_rows
from instances.formats.disk import write_bytes
from instances.formats.documents import FORMAT, result_to_document
from instances.formats.plans import SUMMARY_KEY, summary_for_json
from instances.plan import plan_tables
from instances.terms import Terms

_RUN_COLUMNS = (
    *("solver", "engine", "seed", "status", "stop", "objective", "bound", "gap"),
    *("seconds", "nodes", "claimed", "message", "workers", "formulation"),
)


def run_to_document(run: Run) -> dict[str, Any]:
    conditions = {key: getattr(run, key) for key in ("engine", "formulation", "seed", "workers")}
    figures = planners_figures(run.terms, run.objective, run.bound)
    return result_to_document(run) | conditions | {"limits": asdict(run.limits)} | figures


def planners_figures(terms: Terms, objective: int | None, bound: int | None) -> dict[str, Any]:
    """What stands beside the whole numbers of an instance with units."""
    if terms.units is None:
        return {}
    counts = {"cost": objective, "cost_bound": bound}
    figures = {key: n and _plain(terms.number("cost", n)) for key, n in counts.items()}
    return figures | {"cost_unit": terms.unit("cost"), "cost_step": str(terms.step("cost"))}


def plan_to_document(instance: Instance, schedule: Schedule | None) -> dict[str, Any]:
    """The rows of the workbook's two tables and its summary, for an instance with units."""
    if instance.units is None or schedule is None:
        return {}
    plan: dict[str, Any] = {
        "time_unit": instance.units.time.unit,
        "volume_unit": instance.units.volume.unit,
    }
    for name, columns in plan_tables(instance, schedule).items():
        rows = zip(*columns.values(), strict=True)
        plan[name] = [dict(zip(columns, map(_plain, row), strict=True)) for row in rows]
    return {"plan": plan, SUMMARY_KEY: summary_for_json(instance, schedule)}


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat()
    return float(value) if isinstance(value, Decimal) else value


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
        **planners_figures(comparison.instance.terms, comparison.best, comparison.bound),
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
    rows = run_records(campaign.comparisons)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    table: list[Sequence[object]] = [
        columns,
        *([row.get(column) for column in columns] for row in rows),
    ]
    write_bytes(path, format_rows((map(safe_cell, row) for row in table), ","))


def run_records(comparisons: Sequence[Comparison]) -> list[dict[str, Any]]:
    """Each run, after what is known of its instance."""
    rows = []
    for comparison in comparisons:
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
            rows.append(about | run_record(run, comparison.excess(run)))
            if comparison.verified:  # but not this run's schedule, unless that is an optimum
                rows[-1]["verified"] = run.objective == comparison.best
    return rows


def run_record(run: Run, excess: float | None) -> dict[str, object]:
    row: dict[str, object] = {column: getattr(run, column) for column in _RUN_COLUMNS}
    row |= planners_figures(run.terms, run.objective, run.bound)
    row |= {"excess": excess, "violations": "; ".join(run.violations), **vars(run.limits)}
    if run.machine is not None:
        versions = ", ".join(f"{name} {version}" for name, version in run.machine.versions.items())
        row |= {"host": run.machine.host, "cpu": run.machine.cpu, "versions": versions}
    return row | {f"measure:{name}": value for name, value in run.measures.items()}

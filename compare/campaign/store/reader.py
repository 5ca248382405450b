"""Loading a store. This changes nothing, and works while a campaign is writing."""

import json
from collections import defaultdict
from dataclasses import asdict
from os import PathLike
from typing import Any, NamedTuple

from compare.campaign.results import Campaign
from compare.campaign.store import schema
from compare.campaign.store.snapshot import snapshot
from compare.runs.identity import distinct, named_apart
from compare.runs.machine import Machine
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison
from compare.solvers.registry import built_in_name, known_engine
from instances import InputError
from instances.fields import flag, path_of
from instances.formats.documents import instance_from_document


class _Entry(NamedTuple):
    label: str
    engine: str
    limits: Limits
    spelling: str = ""  # format 1 has it as the label
    formulation: str = ""
    given: bool = False  # whether an option gave the engine


def load(folder: str | PathLike[str], *, schedules: bool = False) -> Campaign:
    """Every run stored in `folder`. Schedules are most of a store, and are read only if asked for.

    Instances that share a name, and entries that differ only in their limits, are named apart.
    """
    folder, schedules = path_of(folder, "the folder"), flag(schedules, "schedules")
    path = folder if folder.is_file() else folder / schema.FILE_NAME
    if not path.is_file():
        raise InputError(f"there is no campaign in {folder}: make one with compare --out {folder}")
    with schema.explained(path, "read"):
        with snapshot(path) as connection:
            if schema.is_new(connection, path):
                return Campaign(())
            documents, settings, hosts, rows = (
                connection.execute(f"SELECT {query}").fetchall()
                for query in (
                    "id, document, fingerprint FROM instances ORDER BY id",
                    "id, settings, document FROM entries"
                    " WHERE id IN (SELECT entry FROM runs) ORDER BY id",
                    "id, document FROM machines",
                    f"instance, entry, seed, machine, result, {'schedule' if schedules else 'NULL'}"
                    " FROM runs ORDER BY instance, entry, seed",
                )
            )
            answers, superseded = schema.read_answers(connection), 0
            if schema.has_table(connection, "superseded_runs"):
                (superseded,) = connection.execute(
                    "SELECT count(*) FROM superseded_runs"
                ).fetchone()
        parsed = named_apart([instance_from_document(json.loads(row[1])) for row in documents])
        instances = {row[0]: instance for row, instance in zip(documents, parsed, strict=True)}
        entries = _entries(settings)
        machines = {number: Machine(**json.loads(text)) for number, text in hosts}
        runs: dict[int, list[Run]] = defaultdict(list)
        for instance, entry, seed, machine, result, schedule in rows:
            label, engine, limits, _, formulation, _ = entries[entry]
            runs[instance].append(
                schema.run_from_columns(
                    result,
                    schedule,
                    instance=instances[instance].name,
                    solver=label,
                    engine=engine,
                    formulation=formulation,
                    seed=seed,
                    limits=limits,
                    machine=machines[machine],
                )
            )
    return Campaign(
        tuple(
            Comparison(instances[key], tuple(runs[key])).answered_by(answers[content])
            for key, _, content in documents
            if key in runs
        ),
        spellings={entry.label: entry.spelling for entry in entries.values()},
        superseded=superseded,
    )


def _entries(rows: list[Any]) -> dict[int, _Entry]:
    entries = [
        _Entry(**json.loads(names), limits=Limits(**json.loads(settings)["limits"]))
        for _, settings, names in rows
    ]
    labels = distinct(_label(entry, entries) for entry in entries)
    return {
        row[0]: entry._replace(
            label=label, spelling=entry.spelling or entry.label, formulation=_formulation(entry)
        )
        for row, entry, label in zip(rows, entries, labels, strict=True)
    }


def _formulation(entry: _Entry) -> str:
    """Format 1 has none. A user's own code was its engine, and is its formulation too."""
    name = (entry.spelling or entry.label).partition("[")[0]
    by_engine = name if known_engine(entry.engine) else entry.engine
    return entry.formulation or built_in_name(name) or by_engine


def _label(entry: _Entry, entries: list[_Entry]) -> str:
    """The label, with each limit in which a namesake differs."""
    namesakes = [asdict(other.limits) for other in entries if other.label == entry.label]
    differing = [
        f"{key}={str(value).lower().removesuffix('.0')}"
        for key, value in asdict(entry.limits).items()
        if any(limits[key] != value for limits in namesakes)
    ]
    return f"{entry.label} ({', '.join(differing)})" if differing else entry.label

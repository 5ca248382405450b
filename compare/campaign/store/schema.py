"""The file's format, and how it is opened."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from compare.runs.run import Run
from compare.runs.verdicts import Answer
from instances import InputError, Status, Stop
from instances.formats.documents import schedule_from_document, schedule_to_document
from instances.result import TracePoint

FILE_NAME = "campaign.sqlite"
FORMAT = 2
_APPLICATION = int.from_bytes(b"rbch")

# Formats only add tables, so this one script makes a store and brings an older one up to date.
# A reader leaves an older store as it is, and so asks `has_table` before it reads a later table.
SCHEMA = f"""
BEGIN;
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
CREATE TABLE IF NOT EXISTS instances (
    id INTEGER PRIMARY KEY,
    fingerprint TEXT NOT NULL UNIQUE,  -- of the content
    document TEXT NOT NULL             -- JSON, as in an instance file
);
CREATE TABLE IF NOT EXISTS entries (
    id INTEGER PRIMARY KEY,
    settings TEXT NOT NULL UNIQUE,     -- JSON: solver, options, warm start, limits and threads
    document TEXT NOT NULL             -- JSON: label, spelling, engine and formulation
);
CREATE TABLE IF NOT EXISTS machines (
    id INTEGER PRIMARY KEY,
    document TEXT NOT NULL UNIQUE      -- JSON: host, CPU, cores, memory, system and versions
);
CREATE TABLE IF NOT EXISTS runs (
    instance INTEGER NOT NULL REFERENCES instances,
    entry INTEGER NOT NULL REFERENCES entries,
    seed INTEGER NOT NULL,
    machine INTEGER NOT NULL REFERENCES machines,
    finished TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ')),
    result TEXT NOT NULL,              -- JSON, as in a run file; objectives can pass 64 bits
    schedule TEXT,                     -- JSON, apart so that reports need not read it
    UNIQUE (instance, entry, seed)
);
CREATE TABLE IF NOT EXISTS superseded_runs (  -- since format 2: rows moved from runs by --rerun
    instance INTEGER NOT NULL REFERENCES instances,
    entry INTEGER NOT NULL REFERENCES entries,
    seed INTEGER NOT NULL,
    machine INTEGER NOT NULL REFERENCES machines,
    finished TEXT NOT NULL,
    result TEXT NOT NULL,
    schedule TEXT
);
CREATE TABLE IF NOT EXISTS certificates (  -- since format 2
    instance INTEGER NOT NULL REFERENCES instances,
    claimed TEXT NOT NULL,             -- the bound put to the verifier, which can pass 64 bits
    answer TEXT NOT NULL,              -- JSON: claimed, reason, bound, better and cost
    subject TEXT NOT NULL,             -- JSON: the instance, with its jobs in the hints' order
    certificate TEXT NOT NULL,         -- JSON, as in a certificate file
    UNIQUE (instance, claimed)
);
COMMIT;
"""

_PLAIN_FIELDS = ("objective", "bound", "seconds", "nodes", "claimed", "message")


def connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=60, check_same_thread=False)


def is_new(connection: sqlite3.Connection, path: Path) -> bool:
    """Whether the file is empty. It is refused if it is neither that nor a store we can read."""
    if connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0:
        return True
    if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError(f"{path} is not a reactorbench store")
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT:
        raise InputError(
            f"{path} has format {version}, and this reactorbench reads up to {FORMAT}: upgrade it"
        )
    return False


def has_table(connection: sqlite3.Connection, name: str) -> bool:
    query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?"
    return connection.execute(query, (name,)).fetchone() is not None


@contextmanager
def explained(path: Path, doing: str, advice: str = "") -> Iterator[None]:
    """Turn the errors of SQLite and of the disk into one clear message."""
    try:
        yield
    except (sqlite3.Error, OSError, json.JSONDecodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot {doing} {path}: {cause}{advice}") from None


def to_json(document: object) -> str:
    return json.dumps(document, separators=(",", ":"))


def answer_to_document(answer: Answer) -> dict[str, Any]:
    better = None if answer.better is None else schedule_to_document(answer.better)
    return vars(answer) | {"better": better}


def read_answers(connection: sqlite3.Connection) -> defaultdict[str, list[Answer]]:
    """The verifier's answers, by the fingerprint of their instance."""
    answers = defaultdict(list)
    if has_table(connection, "certificates"):
        query = "SELECT fingerprint, answer FROM certificates JOIN instances ON instance = id"
        for content, text in connection.execute(query):
            fields = json.loads(text)
            better = fields["better"] and schedule_from_document(fields["better"])
            answers[content].append(Answer(**fields | {"better": better}))
    return answers


def run_to_columns(run: Run) -> tuple[str, str | None]:
    names = ("status", "stop", *_PLAIN_FIELDS, "workers", "violations", "trace")
    result = {name: getattr(run, name) for name in names} | {"measures": dict(run.measures)}
    schedule = None if run.schedule is None else to_json(schedule_to_document(run.schedule))
    return to_json(result), schedule


def run_from_columns(result: str, schedule: str | None, **conditions: Any) -> Run:
    """`conditions` are the fields of a `Run` that the other tables hold."""
    document: dict[str, Any] = json.loads(result)
    return Run(
        **conditions,
        workers=document.get("workers"),
        status=Status(document["status"]),
        stop=Stop(document["stop"]),
        schedule=None if schedule is None else schedule_from_document(json.loads(schedule)),
        violations=tuple(document["violations"]),
        measures=document["measures"],
        trace=tuple(map(TracePoint._make, document["trace"])),
        **{name: document[name] for name in _PLAIN_FIELDS},
    )

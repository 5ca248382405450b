"""Adding runs to a store. Each is a transaction of its own, so a kill or a full disk loses none."""

import errno
import json
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import asdict
from pathlib import Path
from sqlite3 import Connection, Error
from typing import NamedTuple

import psutil
from filelock import FileLock, Timeout

from compare.campaign.store import schema
from compare.runs.identity import fingerprint
from compare.runs.machine import Machine
from compare.runs.run import Run
from compare.runs.verdicts import Answer
from compare.solvers.entry import Entry
from instances import Certificate, InputError, Instance
from instances.formats.documents import certificate_to_document, instance_to_document

_LOCAL_DISKS = ("apfs", "btrfs", "ext3", "ext4", "hfs", "overlay", "tmpfs", "xfs", "zfs")
# 524 is the Linux kernel's own "not supported", which some network file systems let out.
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, 524)
_SAFE = "; the runs saved so far are safe, and the same command will go on from there"


class StoredSolver(NamedTuple):
    code: str  # the name of its engine or, where an option gives that, of its formulation
    machines: list[Machine]  # of its runs


class StoredRun(NamedTuple):
    settings: str  # its entry's
    case: tuple[str, int]  # the instance's fingerprint, and the seed
    machine: Machine


class Store:
    """The one writer of a store. Its caller keeps to one thread at a time."""

    def __init__(self, connection: Connection, path: Path) -> None:
        self._connection, self._path = connection, path
        rows = connection.execute("SELECT id, document FROM machines")
        self._machines = {number: Machine(**json.loads(document)) for number, document in rows}

    @property
    def machines(self) -> list[Machine]:
        """Those of the runs that count."""
        with schema.explained(self._path, "read"):
            rows = self._connection.execute("SELECT DISTINCT machine FROM runs ORDER BY machine")
            return [self._machines[number] for (number,) in rows]

    def solvers(self) -> dict[str, StoredSolver]:
        """The solvers that have runs here, whatever their options."""
        found: dict[str, StoredSolver] = {}
        with schema.explained(self._path, "read"):
            for settings, names, machine in self._connection.execute(
                "SELECT settings, document, machine FROM entries"
                " JOIN (SELECT DISTINCT entry, machine FROM runs) ON entry = id ORDER BY id"
            ):
                said = json.loads(names)
                first = StoredSolver(said["formulation" if said.get("given") else "engine"], [])
                solver = found.setdefault(json.loads(settings)["solver"], first)
                solver.machines.append(self._machines[machine])
        return found

    def set_names(self, entry: Entry) -> None:
        """Its solver may have declared them since, or have been told apart from a namesake."""
        with schema.explained(self._path, "write to", _SAFE), self._connection:
            self._connection.execute(
                "UPDATE entries SET document = json_set(document, '$.formulation', ?, '$.engine',"
                " CASE WHEN ? OR json_extract(document, '$.given')"
                " THEN json_extract(document, '$.engine') ELSE ? END)"
                " WHERE json_extract(settings, '$.solver') = ?",
                (entry.formulation, entry.engine_is_given, entry.engine, entry.solver),
            )

    def set_label(self, entry: Entry) -> None:
        """The latest command names an entry. Another that had its label goes by its spelling."""
        with schema.explained(self._path, "write to", _SAFE), self._connection:
            self._connection.execute(
                "UPDATE entries SET document = json_set(document, '$.label',"
                " coalesce(json_extract(document, '$.spelling'), :label))"
                " WHERE json_extract(document, '$.label') = :label AND settings != :settings"
                " AND json_remove(settings, '$.limits') != json_remove(:settings, '$.limits')",
                {"label": entry.label, "settings": entry.settings},
            )
            self._connection.execute(
                "UPDATE entries SET document = json_set(document, '$.label', ?, '$.spelling', ?)"
                " WHERE settings = ?",
                (entry.label, entry.spelling, entry.settings),
            )

    def supersede(self, is_outdated: Callable[[StoredRun], bool]) -> int:
        """Set these runs aside, all or none, and give their number."""
        with schema.explained(self._path, "write to", _SAFE), self._connection:
            rows = [
                (row,)
                for row, settings, content, seed, machine in self._connection.execute(
                    "SELECT runs.rowid, settings, fingerprint, seed, machine FROM runs"
                    " JOIN entries ON entry = entries.id JOIN instances ON instance = instances.id"
                )
                if is_outdated(StoredRun(settings, (content, seed), self._machines[machine]))
            ]
            for start in ("INSERT INTO superseded_runs SELECT *", "DELETE"):
                self._connection.executemany(f"{start} FROM runs WHERE rowid = ?", rows)
        return len(rows)

    def find(self, content: str, name: str, entry: Entry, seed: int, schedule: bool) -> Run | None:
        """The stored run on the instance with the fingerprint `content`, if there is one."""
        with schema.explained(self._path, "read"):
            row = self._connection.execute(
                "SELECT result, CASE WHEN ? THEN schedule END, machine FROM runs"
                " WHERE instance = (SELECT id FROM instances WHERE fingerprint = ?)"
                " AND entry = (SELECT id FROM entries WHERE settings = ?) AND seed = ?",
                (schedule, content, entry.settings, seed),
            ).fetchone()
            return row and schema.run_from_columns(
                row[0],
                row[1],
                instance=name,
                solver=entry.label,
                engine=entry.engine,
                formulation=entry.formulation,
                seed=seed,
                limits=entry.limits,
                machine=self._machines[row[2]],
            )

    def save(self, instance: Instance, entry: Entry, run: Run) -> None:
        assert run.machine is not None
        content, machine = fingerprint(instance), schema.to_json(asdict(run.machine))
        names = schema.to_json(
            {"label": entry.label, "spelling": entry.spelling, "engine": entry.engine}
            | {"formulation": entry.formulation, "given": entry.engine_is_given}
        )
        with schema.explained(self._path, "write to", _SAFE), self._connection:
            instance_id = self._id("instances", "fingerprint", content) or self._insert(
                "instances", content, schema.to_json(instance_to_document(instance))
            )
            entry_id = self._id("entries", "settings", entry.settings) or self._insert(
                "entries", entry.settings, names
            )
            machine_id = self._id("machines", "document", machine) or self._insert(
                "machines", machine
            )
            self._connection.execute(
                "INSERT INTO runs (instance, entry, seed, machine, result, schedule)"
                " VALUES (?, ?, ?, ?, ?, ?)",
                (instance_id, entry_id, run.seed, machine_id, *schema.run_to_columns(run)),
            )
        self._machines[machine_id] = run.machine

    def answers(self) -> dict[str, list[Answer]]:
        with schema.explained(self._path, "read"):
            return schema.read_answers(self._connection)

    def save_certificate(
        self, instance: Instance, certificate: Certificate, answer: Answer
    ) -> None:
        documents = (
            schema.answer_to_document(answer),
            instance_to_document(instance),
            certificate_to_document(certificate),
        )
        with schema.explained(self._path, "write to", _SAFE), self._connection:
            instance_id = self._id("instances", "fingerprint", fingerprint(instance))
            self._connection.execute(
                "INSERT OR REPLACE INTO certificates VALUES (?, ?, ?, ?, ?)",
                (instance_id, str(answer.claimed), *map(schema.to_json, documents)),
            )

    def _id(self, table: str, column: str, value: str) -> int | None:
        query = f"SELECT id FROM {table} WHERE {column} = ?"
        row = self._connection.execute(query, (value,)).fetchone()
        return None if row is None else int(row[0])

    def _insert(self, table: str, *values: str) -> int:
        query = f"INSERT INTO {table} VALUES (NULL{', ?' * len(values)})"
        return self._connection.execute(query, values).lastrowid or 0


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    """Create the store if need be, and hold it against other writers."""
    path = folder / schema.FILE_NAME
    with ExitStack() as stack:
        with schema.explained(path, "write to"):
            if folder.exists() and not folder.is_dir():
                raise InputError(f"{folder} is a file; a campaign needs a folder")
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(_lock(folder))
            connection = schema.connect(path)
            stack.callback(connection.close)
            schema.is_new(connection, path)  # refuses a file that is not ours to change
            connection.executescript(schema.SCHEMA)
            if _is_local(folder):
                stack.enter_context(_write_ahead(connection))
            else:  # a killed campaign may have been brought here with its log
                connection.execute("PRAGMA journal_mode = DELETE")
            store = Store(connection, path)
        yield store


def _lock(folder: Path) -> AbstractContextManager[object]:
    """Take the system's lock, which is freed when its holder dies and so is never stale.

    A marker file in its place would outlive a kill, and SQLite needs the system's locks anyway.
    """
    try:
        return FileLock(folder / ".lock", timeout=0, fallback_to_soft=False).acquire()
    except Timeout:
        raise InputError(
            f"another campaign is writing to {folder}: wait for it, or use another folder"
        ) from None
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        raise InputError(
            f"the file system of {folder} cannot lock files, which a store needs: "
            "use a folder on another disk, and copy it here afterwards"
        ) from None


@contextmanager
def _write_ahead(connection: Connection) -> Iterator[None]:
    """A write-ahead log syncs the disk once a run, not four times. At the end it is folded in."""
    connection.execute("PRAGMA journal_mode = WAL")
    try:
        yield
    finally:
        with suppress(Error):  # with a reader open or the disk full, the next campaign does it
            connection.execute("PRAGMA busy_timeout = 0")
            connection.execute("PRAGMA journal_mode = DELETE")


def _is_local(folder: Path) -> bool:
    """Whether the disk is known to be this machine's own, as a write-ahead log requires."""
    path = folder.resolve()
    mounts = [
        each for each in psutil.disk_partitions(all=True) if path.is_relative_to(each.mountpoint)
    ]
    deepest = max(reversed(mounts), key=lambda each: len(each.mountpoint), default=None)
    return deepest is not None and deepest.fstype in _LOCAL_DISKS

"""One state of a store, read without changing or making any file in its folder.

An ordinary connection repairs what a killed writer left, and even a read-only one writes to the
index of the write-ahead log. Where SQLite cannot read without writing, it gets a private copy.
"""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from compare.campaign.store import schema

_PARTS = ("", "-wal", "-journal")  # the log's index, -shm, is rebuilt from these
_TRIES = 5


@contextmanager
def snapshot(path: Path) -> Iterator[sqlite3.Connection]:
    """A connection inside a read transaction. Leave it soon, since a writer may have to wait."""
    path = path.resolve()  # the log lies beside the file, not beside a link to it
    for _ in range(_TRIES):
        with ExitStack() as stack:
            if connection := _in_place(path) or _in_a_copy(path, stack):
                with closing(connection):
                    yield connection
                return
    raise OSError("it keeps changing, and cannot be locked")


def _in_place(path: Path) -> sqlite3.Connection | None:
    """None if a write must be rolled back, if the log or its index is missing, or if locks fail."""
    with suppress(sqlite3.OperationalError):
        if not _lacks_its_log(path):
            return _begin(path, "mode=ro&readonly_shm=1")
    return None


def _lacks_its_log(path: Path) -> bool:
    """Whether the file is in WAL mode with no log, so that any reader would make one.

    SQLite refuses that mode without locks, which tells us. Reading the header ourselves would not
    do, since closing the file would drop the locks of a writer in this process.
    """
    if Path(f"{path}-wal").exists():
        return False
    try:
        _begin(path, "mode=ro&nolock=1").close()
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_CANTOPEN
    return False


def _in_a_copy(path: Path, stack: ExitStack) -> sqlite3.Connection | None:
    """None if a writer came between, and so the copy may be torn."""
    copy = Path(stack.enter_context(TemporaryDirectory()), schema.FILE_NAME)
    before = _stamps(path)
    for part in _PARTS:
        with suppress(FileNotFoundError):
            shutil.copyfile(f"{path}{part}", f"{copy}{part}")
    return _begin(copy, "mode=rw") if _stamps(path) == before else None


def _stamps(path: Path) -> dict[str, tuple[int, int]]:
    stamps = {}
    for part in _PARTS:
        with suppress(FileNotFoundError):
            found = Path(f"{path}{part}").stat()
            stamps[part] = found.st_size, found.st_mtime_ns
    return stamps


def _begin(path: Path, options: str) -> sqlite3.Connection:
    connection = sqlite3.connect(f"{path.as_uri()}?{options}", uri=True, timeout=5)
    try:
        connection.execute("BEGIN")
        connection.execute("PRAGMA schema_version").fetchall()  # the first read takes the snapshot
    except BaseException:
        connection.close()
        raise
    return connection

"""Stores as a kill leaves them, in folders that cannot be written, and on disks without locks."""

import errno
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from compare import load
from compare.campaign.store import schema
from compare.campaign.store.writer import open_store
from instances import InputError
from tests.compare.support import posix_only

# It adds 16 runs to the 16 that are there, and dies halfway through deleting them all.
KILLED_WRITER = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1])
connection.execute(f"PRAGMA journal_mode = {sys.argv[2]}")
connection.execute(
    "INSERT INTO runs SELECT instance, entry, seed + 2, machine, finished, result, schedule"
    " FROM runs"
)
connection.commit()
connection.execute("PRAGMA cache_size = 1")
connection.execute("DELETE FROM runs")
connection.execute("INSERT INTO machines VALUES (NULL, zeroblob(500000))")
os._exit(0)
"""


def kill_a_writer(path, mode="WAL"):
    subprocess.run([sys.executable, "-S", "-c", KILLED_WRITER, path, mode], check=True)


def without_the_index(path):
    kill_a_writer(path)
    Path(f"{path}-shm").unlink()


def opened_by_another_program(path):
    kill_a_writer(path)
    with closing(sqlite3.connect(path)) as connection:  # it folds the log in, and keeps WAL mode
        connection.execute("SELECT * FROM runs")


def without_a_log(path):
    kill_a_writer(path, "DELETE")


@pytest.fixture
def path():
    """Not under `tmp_path`, which other users cannot enter. The name would break a careless URI."""
    with tempfile.TemporaryDirectory(prefix="50% ü#") as folder:
        released = Path(__file__).parents[1] / "released" / "format-1.sqlite"
        yield shutil.copyfile(released, Path(folder, schema.FILE_NAME))


def files(folder):
    return {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


@contextmanager
def read_only(folder):
    for file in folder.iterdir():
        file.chmod(0o444)
    folder.chmod(0o555)
    user = os.geteuid()
    os.seteuid(user or 65534)  # permissions do not bind root
    try:
        with pytest.raises(PermissionError):
            (folder / "new").touch()
        yield
    finally:
        os.seteuid(user)
        folder.chmod(0o755)


@posix_only
@pytest.mark.parametrize(
    "leave", [kill_a_writer, without_the_index, opened_by_another_program, without_a_log]
)
def test_a_killed_store_loads_whole_and_no_file_changes(path, leave):
    leave(path)
    before = files(path.parent)
    campaign = load(path.parent, schedules=True)
    assert (len(campaign.runs), campaign.seeds) == (32, [0, 1, 2, 3])
    assert files(path.parent) == before
    with read_only(path.parent):
        assert load(path.parent, schedules=True) == campaign


@posix_only
def test_the_log_is_found_through_a_link(path, tmp_path):
    without_the_index(path)
    (tmp_path / "link").symlink_to(path)
    assert len(load(tmp_path / "link").runs) == 32


def test_a_copy_that_a_writer_disturbed_is_not_used(path, monkeypatch):
    def copy_then_resume(source, target, copy=shutil.copyfile):
        copy(source, target)
        monkeypatch.setattr(shutil, "copyfile", copy)
        with open_store(path.parent):  # it moves 16 runs from the log to the file just copied
            pass

    without_the_index(path)
    monkeypatch.setattr(shutil, "copyfile", copy_then_resume)
    assert len(load(path).runs) == 32


def test_a_log_is_not_kept_on_a_network_disk(path, monkeypatch):
    kill_a_writer(path)
    monkeypatch.setattr("compare.campaign.store.writer._is_local", lambda _: False)
    with open_store(path.parent):
        assert not Path(f"{path}-wal").exists()
        assert len(load(path).runs) == 32


@posix_only
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_disk_without_locks_is_refused_with_that_cause(path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.raises(InputError, match="cannot lock files"), open_store(path.parent):
        pass
    assert len(load(path).runs) == 16

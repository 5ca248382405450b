"""What the runner's tests share."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

from compare import Progress
from compare.cli import app
from tests.cases import make

SOLVERS = Path(__file__).with_name("toy_solvers.py")
COMMAND = [sys.executable, "-P", "-m", "compare.cli"]

# Together the jobs cost 2 * 10 * 10 = 200, which is optimal. One at a time they cost 300.
PAIR = make((0, 10, 1), (0, 10, 1))

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def own(function):
    """The name of one of the solvers in toy_solvers.py."""
    return f"tests.compare.toy_solvers:{function}"


def by_file(function):
    """The same, for a process that cannot import `tests`."""
    return f"{SOLVERS}:{function}"


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@contextmanager
def started(*arguments, **options):
    """The command as a real process."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def starts(log):
    """The (instance, worker, worker's parent) of each run that the solver `logging` began."""
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


class Recorder(Progress):
    def __init__(self):
        self.plan, self.runs, self.notices = None, [], []

    def planned(self, total, stored):
        self.plan = (total, stored)

    def finished(self, run):
        self.runs.append(run)

    def notice(self, text):
        self.notices.append(text)

"""Ends workers when their parent dies, however it dies.

A worker also watches its own input, but cannot while a solver holds the interpreter lock. So this
file runs as a small process of its own. It reads `+pid "folder"` and `-pid` lines. When its input
closes, it kills what is still listed and removes its temporary folder. It imports nothing of ours.
"""

import json
import os
import shutil
import signal
import sys
from contextlib import suppress


def kill_tree(pid: int) -> None:
    """Kill a worker and every process that it started."""
    import psutil

    family = []
    with suppress(psutil.Error):
        worker = psutil.Process(pid)
        family = [*worker.children(recursive=True), worker]
    for process in family:
        if process.pid != os.getpid():
            with suppress(psutil.Error):
                process.kill()
    if hasattr(os, "killpg"):  # a worker leads a group, which holds its orphans too
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    if pid == os.getpid():
        os._exit(1)


def _watch() -> None:
    workers: dict[int, str] = {}
    for line in sys.stdin:
        pid, _, folder = line[1:].partition(" ")
        if line[0] == "+":
            workers[int(pid)] = json.loads(folder)
        else:
            workers.pop(int(pid), None)
    for worker, folder in workers.items():
        kill_tree(worker)
        if folder:
            shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch()

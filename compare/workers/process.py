"""The runner's handle on one worker process."""

import io
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
from collections import deque
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from tempfile import mkdtemp
from threading import Event, Lock, Thread
from typing import IO, Any

import psutil

from compare.solvers.failures import ending
from compare.solvers.registry import SOLVER_FILE
from compare.workers.reaper import kill_tree
from compare.workers.wire import Interrupt, Kind, Load, Solve

_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_ANSWER = Kind.ANSWER.encode()


class Process:
    """Lines from the worker gather in `lines`; `answered` is set by its answer or its death."""

    def __init__(self, threads: int, scratch: bool, pickled: bytes | None = None) -> None:
        """With `scratch`, its temporary files go in a folder that is removed even after a kill.

        `pickled` is the function that it serves. That goes in a file, for its pools to read too.
        """
        environment = os.environ | {f"{pool}_NUM_THREADS": str(threads) for pool in _THREAD_POOLS}
        environment |= {"VECLIB_MAXIMUM_THREADS": str(threads), "PYTHONHASHSEED": "0"}
        self._scratch = mkdtemp(prefix="reactorbench-") if scratch or pickled else ""
        if scratch:
            environment["TMPDIR"] = self._scratch
        if pickled:
            file = environment[SOLVER_FILE] = os.path.join(self._scratch, "solver.pickle")
            Path(file).write_bytes(pickled)
        pipe = subprocess.PIPE
        self._popen = _start("boot.py", env=environment, stdout=pipe, stderr=pipe)
        _REAPER.tell(f"+{self._popen.pid} {json.dumps(self._scratch)}")
        self._usage = psutil.Process(self._popen.pid)
        self._children: list[psutil.Process] = []
        self._output = b""
        self.lines: deque[bytes] = deque()
        self.answered = Event()
        self._readers = [
            Thread(target=read, args=(pipe,), daemon=True)
            for read, pipe in (
                (self._read_lines, self._popen.stdout),
                (self._read_output, self._popen.stderr),
            )
        ]
        self._requests: SimpleQueue[bytes | None] = SimpleQueue()
        self._killed = False
        for thread in (*self._readers, Thread(target=self._write_requests, daemon=True)):
            thread.start()

    def send(self, request: Load | Solve | Interrupt) -> None:
        if not isinstance(request, Interrupt):
            self._output = b""
            self.answered.clear()
        self._requests.put(pickle.dumps(request))

    def alive(self) -> bool:
        return self._popen.poll() is None

    def measure(self, pid: int) -> None:
        """Watch the memory of `pid`, which the worker says is its own.

        In a virtual environment on Windows, python.exe is a launcher and the worker is its child.
        """
        with suppress(psutil.Error):
            if pid != self._usage.pid:
                family = self._usage.children(recursive=True)
                self._usage = next((each for each in family if each.pid == pid), self._usage)

    def resident(self, look_for_children: bool = False) -> int:
        """The bytes that the worker and its children hold. Finding children takes a while."""
        if look_for_children:
            with suppress(psutil.Error):
                self._children = self._usage.children(recursive=True)
        total = 0
        for process in (self._usage, *self._children):
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def kill(self) -> None:
        """End the worker and its children, and take in what it had already sent."""
        if self._killed:
            return
        self._killed = True
        kill_tree(self._popen.pid)
        self._popen.wait()
        _REAPER.tell(f"-{self._popen.pid}")
        self._requests.put(None)
        for reader in self._readers:
            reader.join(timeout=0.25)
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def disown(self) -> None:
        """In a forked copy of the runner: let go of the worker, which is not ours."""
        assert self._popen.stdin is not None
        self._popen.stdin.close()

    def was_told_to_end(self) -> bool:
        return self._popen.returncode == -signal.SIGTERM

    def obituary(self) -> str:
        return f"The worker {ending(self._popen.returncode)}. {self.last_words()}".strip()

    def last_words(self) -> str:
        """Where a fatal signal struck, or else the last line that was printed."""
        text = self._output.decode(errors="replace")
        _, fatal, stack = text.rpartition("Current thread ")
        if fatal and len(frames := stack.splitlines()) > 1:
            return f"It was at: {frames[1].strip()}."
        lines = text.strip().splitlines()
        return f"Its last output was: {lines[-1][:300]}" if lines else ""

    def _write_requests(self) -> None:
        """In a thread, since a worker that has stopped reading must not hold up its watcher."""
        assert self._popen.stdin is not None
        with self._popen.stdin, suppress(OSError):  # it has died, which the watcher will see
            for request in iter(self._requests.get, None):
                _write(self._popen, request)

    def _read_lines(self, pipe: io.RawIOBase) -> None:
        with io.BufferedReader(pipe, 2**16) as lines:
            for line in lines:
                if line.endswith(b"\n"):  # else it was cut short by a kill
                    self.lines.append(line)
                    if line.startswith(_ANSWER):
                        self.answered.set()
        self.answered.set()

    def _read_output(self, pipe: IO[bytes]) -> None:
        with pipe:
            while chunk := pipe.read(2**16):
                self._output = (self._output + chunk)[-(2**14) :]


class _Reaper:
    """The line to this process's reaper, which starts with the first worker."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._popen: subprocess.Popen[bytes] | None = None

    def tell(self, line: str) -> None:
        with self._lock, suppress(OSError):
            if self._popen is None or self._popen.poll() is not None:
                nowhere = subprocess.DEVNULL
                self._popen = _start("reaper.py", stdout=nowhere, stderr=nowhere)
            _write(self._popen, f"{line}\n".encode())

    def let_go(self) -> None:
        """A forked copy of the runner must not hold the line open after the runner dies."""
        if self._popen is not None and self._popen.stdin is not None:
            self._popen.stdin.close()
        self._lock, self._popen = Lock(), None


def _start(script: str, **arguments: Any) -> subprocess.Popen[bytes]:
    """Start a script of this folder, out of reach of the terminal's Ctrl-C."""
    return subprocess.Popen(
        [sys.executable, "-P", "-u", str(Path(__file__).with_name(script))],
        stdin=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **arguments,
    )


def _write(process: subprocess.Popen[bytes], data: bytes) -> None:
    assert process.stdin is not None
    rest = memoryview(data)
    while rest:
        rest = rest[process.stdin.write(rest) :]


_REAPER = _Reaper()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_REAPER.let_go)

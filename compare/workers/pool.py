"""Workers that have a solver loaded, kept for the next run and the next campaign."""

import atexit
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event, Lock
from time import perf_counter
from typing import Any

from compare.runs.machine import this_machine
from compare.solvers import source_files
from compare.solvers.engines import Origin
from compare.solvers.entry import Entry
from compare.solvers.failures import Crash
from compare.solvers.registry import EXECUTABLE, PICKLED, engine_of
from compare.workers.process import Process
from compare.workers.wire import Kind, Load, decode
from instances import Feature
from instances.text import printable

_LOADING_LIMIT = 600.0  # seconds for imports and compilation
_LEFTOVERS = 256 * 2**20  # bytes that a worker may keep from earlier runs
_KEPT_BETWEEN_CAMPAIGNS = 10

CHECKSUMS = ("code of ", "imports of ")  # how their keys in a machine's `versions` begin


class Worker(Process):
    """A process for the solvers of one module, with one engine and number of threads."""

    def __init__(self, entry: Entry) -> None:
        has_files = entry.target.startswith(EXECUTABLE) or entry.engine == "CBC"
        super().__init__(entry.limits.threads, has_files, entry.pickled)
        self.key = _key(entry)
        self.machine = this_machine()
        self._prepared: set[tuple[str, tuple[Feature, ...] | None]] = set()
        self.origins: dict[str, Origin] = {}  # by target
        self.takes_label: dict[str, bool] = {}
        self.features: tuple[Feature, ...] = ()  # that the entry loaded last takes
        self._stamps: dict[str, source_files.Stamp] = {}  # of the user's files, as they were loaded
        self._fresh_size = 0

    def load(
        self,
        entry: Entry,
        features: tuple[Feature, ...] | None,
        say: Callable[[str], None],
        stop: Event,
    ) -> None:
        """Import the solver and check the entry's options; raises `Crash` with the cause.

        Given an instance's `features`, it also prepares the solver for those.
        """
        if (entry.target, features) in self._prepared:
            return
        folders = list(map(os.path.abspath, sys.path if entry.built_in else ["", *sys.path]))
        engine = entry.engine if entry.is_linear else None
        self.send(Load(entry.target, entry.options, features, folders, entry.is_model, engine))
        loaded = self._await_loading(say, stop)
        self.measure(loaded["pid"])
        if not self.origins:
            name = entry.name if entry.pickled else _module(engine_of(entry.target))
            sums = zip(CHECKSUMS, loaded["checksums"], strict=True)
            versions = {start + printable(name): value for start, value in sums if value}
            versions |= loaded["versions"]
            self.machine = replace(self.machine, versions=self.machine.versions | versions)
        self.origins[entry.target] = Origin(*map(printable, loaded["origin"]))
        self.takes_label[entry.target] = loaded["takes_label"]
        self.features = tuple(map(Feature, loaded["features"]))
        self.watch(loaded["stamps"])
        if features is not None:
            self._prepared.add((entry.target, features))
            self._fresh_size = self.resident()

    def watch(self, stamps: dict[str, source_files.Stamp]) -> None:
        """An edit to one of these files will retire the worker."""
        self._stamps = stamps | self._stamps

    def fit_for(self, entry: Entry) -> bool:
        """Whether a run would fare here as it would in a new worker."""
        if not self.alive() or self.lines:
            return False
        if edited := [Path(f) for f, then in self._stamps.items() if source_files.stamp(f) != then]:
            source_files.drop_stale_bytecode(edited)
            return False
        limit = entry.limits.memory_limit
        return not self.bloated(_LEFTOVERS if limit is None else min(_LEFTOVERS, limit // 10))

    def bloated(self, allowed: int = _LEFTOVERS) -> bool:
        return bool(self._fresh_size) and self.resident() > self._fresh_size + allowed

    def _await_loading(self, say: Callable[[str], None], stop: Event) -> dict[str, Any]:
        deadline = perf_counter() + _LOADING_LIMIT
        while True:
            self.answered.wait(0.05)
            dead = not self.alive()
            if dead:
                self.kill()
            while self.lines:
                kind, payload = decode(self.lines.popleft())
                if kind is Kind.NOTICE:
                    say(payload)
                elif "crash" in payload:
                    raise Crash(payload["crash"])
                else:
                    self.answered.wait()
                    return dict(payload)
            if dead:
                raise Crash(self.obituary())
            if stop.is_set():
                raise Crash("it was interrupted")
            if perf_counter() > deadline:
                raise Crash(f"it did not load within {_LOADING_LIMIT:.0f} s")


class _Pool:
    def __init__(self) -> None:
        self._lock = Lock()
        self._idle: list[Worker] = []  # the most recently used last

    @contextmanager
    def worker(self, entry: Entry) -> Iterator[Worker]:
        worker = self._take(entry) or Worker(entry)
        try:
            yield worker
        except BaseException:
            worker.kill()
            raise
        if worker.alive() and not worker.bloated():
            with self._lock:
                self._idle.append(worker)
        else:
            worker.kill()

    def shrink(self, keep: int = _KEPT_BETWEEN_CAMPAIGNS) -> None:
        with self._lock:
            surplus = [self._idle.pop(0) for _ in range(len(self._idle) - keep)]
        for worker in surplus:
            worker.kill()

    def disown(self) -> None:
        for worker in self._idle:
            worker.disown()
        self._lock, self._idle = Lock(), []

    def _take(self, entry: Entry) -> Worker | None:
        key = _key(entry)
        while True:
            with self._lock:
                worker = next((idle for idle in reversed(self._idle) if idle.key == key), None)
                if worker is None:
                    return None
                self._idle.remove(worker)
            if worker.fit_for(entry):
                return worker
            worker.kill()


def _key(entry: Entry) -> tuple[object, ...]:
    """HiGHS fixes its threads once a process, and what a user's name means depends on the paths."""
    key = (_module(entry.target), entry.limits.threads, entry.is_linear and entry.engine)
    if entry.built_in:
        return key
    return *key, os.getcwd(), os.getenv("PATH"), os.getenv("PYTHONPATH"), *sys.path


def _module(target: str) -> str:
    return (
        target if target.startswith((EXECUTABLE, PICKLED)) else target.rpartition(":")[0] or target
    )


POOL = _Pool()
atexit.register(POOL.shrink, keep=0)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=POOL.disown)

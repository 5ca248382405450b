"""Runs on an existing Dask cluster.

A task carries its instance and brings back its run, so no disk is shared. On each Dask worker the
same supervisor as here starts the solver in a process of its own, and holds it to the same limits.
"""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event
from time import monotonic
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

import distributed

from compare.runs.machine import this_machine
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.solvers import source_files
from compare.solvers.entry import Entry
from compare.workers.certificates.steps import Case, undecided
from compare.workers.cluster import remote
from compare.workers.cluster.connecting import connect
from compare.workers.local import Deliver, DeliverCertified, T, crowding_warning
from compare.workers.supervisor import Task, Vetted
from instances import InputError, Status, Stop

_SURVEY_INTERVAL = 5.0  # seconds between counts of the cluster's workers
_ATTEMPTS = 3  # for a task that Dask itself gives up on

_DASK_LOG = logging.getLogger("distributed.client")


class Cluster:
    def __init__(self, address: str, progress: Progress, stop: Event) -> None:
        self._address, self._progress, self._stop = address, progress, stop
        self._campaign = uuid4().hex
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._said: set[str] = set()
        self._slots, self._surveyed, self._threads = 0, -inf, 1
        self._hosts: Counter[str | None] = Counter()  # the slots on each
        self._cores: dict[str, tuple[int, int]] = {}  # by worker: its own, and its host's
        self._sources: remote.Sources = {}
        self._client = connect(address, stop)
        _DASK_LOG.addFilter(_has_no_traceback)

    def vet(self, entry: Entry) -> Vetted:
        for each in filter(None, (entry, entry.warm_start)):
            file = Path(each.target.rpartition(":")[0])
            if file.suffix == ".py" and file.is_file():
                self._sources[each.target] = {
                    used.relative_to(file.parent).as_posix(): source_files.content(used)
                    for used in source_files.follow([file], [file.parent])
                    if used.is_relative_to(file.parent)
                }
        future = self._submit(remote.vet_entry, entry)
        if self._next() is None:
            raise KeyboardInterrupt
        try:
            vetted: Vetted = future.result()
        except InputError:
            raise
        except Exception as error:
            raise self._unusable(error) from None
        return vetted

    def run(self, tasks: Sequence[Task], deliver: Deliver) -> None:
        self._threads = max(task.entry.limits.threads for task in tasks)
        self._surveyed = -inf
        for task, run in self._each(remote.execute_task, tasks):
            workers = max(self._hosts.values(), default=None)
            deliver(task, replace(run or _lost(task), workers=workers))

    def certify(self, cases: Sequence[Case], deliver: DeliverCertified) -> None:
        for case, found in self._each(remote.certify, cases):
            deliver(case, found or undecided(case, "every Dask worker that took it died"))

    def _each(self, function: object, tasks: Sequence[T]) -> Iterator[tuple[T, Any]]:
        """Each task as it ends, with its result, or with None if it kept killing Dask workers."""
        waiting = [(task, 1) for task in reversed(tasks)]
        running: dict[Any, tuple[T, int]] = {}
        while waiting or running:
            # Enough to keep every worker busy, and to let an adaptive cluster grow.
            while waiting and len(running) < 4 * self._survey() + 16:
                task, attempt = waiting.pop()
                running[self._submit(function, task)] = (task, attempt)
            future = self._next()
            if future is None:
                return
            task, attempt = running.pop(future)
            try:
                result = future.result()
            except distributed.KilledWorker:
                if attempt < _ATTEMPTS:
                    waiting.append((task, attempt + 1))
                    continue
                result = None
            except Exception as error:
                raise self._unusable(error) from None
            yield task, result

    def close(self) -> None:
        """Cancelling a task does not end its thread, so the workers are told to stop."""
        with suppress(Exception):  # the cluster may be gone
            if self._client.status == "running":
                self._client.run(remote.halt, self._campaign, callback_timeout=1, on_error="ignore")
        self._client.close()
        _DASK_LOG.removeFilter(_has_no_traceback)

    def _submit(self, function: object, content: object) -> Any:
        parcel = remote.Parcel(self._campaign, content, self._sources)
        future = self._client.submit(function, parcel, key=f"reactorbench-{uuid4().hex}")
        future.add_done_callback(self._finished.put)
        return future

    def _next(self) -> Any:
        """The next future to finish, or None after Ctrl-C."""
        while True:
            with suppress(Empty):
                return self._finished.get(timeout=0.1)
            if self._stop.is_set():
                return None
            self._survey()

    def _survey(self) -> int:
        """How many runs the cluster can make at a time."""
        if monotonic() > self._surveyed + _SURVEY_INTERVAL:
            self._surveyed = monotonic()
            try:
                slots = self._client.nthreads()
                if new := [worker for worker in slots if worker not in self._cores]:
                    self._cores |= self._client.run(remote.cores, workers=new, on_error="ignore")
            except Exception as error:
                raise self._unusable(error) from None
            self._slots = sum(slots.values())
            self._hosts = Counter(urlsplit(worker).hostname for worker in Counter(slots).elements())
            if not slots:
                self._say(f"Waiting for workers to join the cluster at {self._address}.")
            self._warn_of_crowding(slots)
        return self._slots

    def _warn_of_crowding(self, slots: dict[str, int]) -> None:
        for worker in slots.keys() & self._cores.keys():
            demands = (slots[worker], self._hosts[urlsplit(worker).hostname])
            for runs, cores in zip(demands, self._cores[worker], strict=True):
                if runs * self._threads > cores:
                    self._say(crowding_warning(runs, self._threads, cores))

    def _say(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._progress.notice(text)

    def _unusable(self, error: Exception) -> InputError:
        return InputError(
            f"the Dask cluster at {self._address} failed ({type(error).__name__}: {error}); it "
            "must stay up, and have this version of reactorbench on its scheduler and workers"
        )


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """Dask logs one when it loses the scheduler, which is reported in plain words here."""
    return not record.exc_info


def _lost(task: Task) -> Run:
    instance, entry, seed = task
    return Run(
        instance=instance.name,
        solver=entry.label,
        engine=entry.engine,
        formulation=entry.formulation,
        seed=seed,
        limits=entry.limits,
        machine=this_machine(),
        status=Status.ERROR,
        stop=Stop.CRASH,
        message="Every Dask worker that took this run died.",
    )

"""What runs on a Dask worker: the same supervisor, with the solver in a process of its own."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from threading import Event, Lock, Timer
from typing import Any

import distributed

from bnb.resources import usable_cores
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.solvers.entry import Entry
from compare.workers.certificates.steps import Certified, certify_case
from compare.workers.pool import POOL
from compare.workers.supervisor import Vetted, execute, vet

Sources = dict[str, dict[str, bytes]]  # by target: its file and its imports, by relative path

_IDLE = 120.0  # seconds after the last task, for a campaign that was killed and never says halt

_stops: dict[str, Event] = {}  # by campaign
_timers: list[Timer] = []
_lock = Lock()


class Parcel:
    """An entry, a task or a case, with the source of the solvers that are named by a file.

    It is a plain class, since Dask would take a tuple or a dataclass apart.
    """

    def __init__(self, campaign: str, content: Any, sources: Sources) -> None:
        self.campaign, self.content, self.sources = campaign, content, sources


def vet_entry(parcel: Parcel) -> Vetted:
    with _serving(parcel.campaign) as stop:
        entry = _brought_here(parcel.content, parcel.sources)
        vetted = vet(entry, stop)
    origin = vetted.origin
    if entry.target != parcel.content.target:  # each Dask worker has a copy, but the engine is one
        here, there = (os.path.dirname(each.target) for each in (entry, parcel.content))
        origin = origin._replace(place=origin.place.replace(os.path.realpath(here), there))
    return vetted._replace(origin=origin)


def execute_task(parcel: Parcel) -> Run:
    with _serving(parcel.campaign) as stop:
        task = parcel.content._replace(entry=_brought_here(parcel.content.entry, parcel.sources))
        return execute(task, Progress(), stop)


def certify(parcel: Parcel) -> Certified:
    with _serving(parcel.campaign) as stop:
        return certify_case(parcel.content, Progress(), stop)


def halt(campaign: str) -> None:
    """A Dask worker outlives the campaign, and must not be left with its solvers' processes."""
    _stop_of(campaign).set()
    POOL.shrink(keep=0)


def cores() -> tuple[int, int]:
    """The cores that this worker may use, and those of its host."""
    return usable_cores(), os.cpu_count() or 1


def _stop_of(campaign: str) -> Event:
    return _stops.setdefault(campaign, Event())


@contextmanager
def _serving(campaign: str) -> Iterator[Event]:
    stop = _stop_of(campaign)
    try:
        yield stop
    finally:
        timer = Timer(0 if stop.is_set() else _IDLE, POOL.shrink, [0])
        timer.daemon = True
        with _lock:
            while _timers:
                _timers.pop().cancel()
            _timers.append(timer)
            timer.start()


def _brought_here(entry: Entry, sources: Sources) -> Entry:
    """The entry, with its file replaced by a copy in this worker's own folder."""
    if entry.warm_start is not None:
        entry = replace(entry, warm_start=_brought_here(entry.warm_start, sources))
    if (files := sources.get(entry.target)) is None:
        return entry
    file, _, function = entry.target.rpartition(":")
    name = sha256(repr((file, files)).encode()).hexdigest()[:16]
    folder = Path(distributed.get_worker().local_directory, name)
    with _lock:
        for path, source in files.items():
            if not (copy := folder / path).exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(source)
    return replace(entry, target=f"{folder / Path(file).name}:{function}")

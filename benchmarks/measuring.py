"""Timing and reporting that the speed benchmarks share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import geometric_mean
from threading import Event, Thread
from typing import NamedTuple

import psutil

from compare import Limits, Run, run_campaign
from compare.presentation.table import Column, Table
from instances import Instance, Status, generate


class Measured(NamedTuple):
    runs: dict[str, list[Run]]  # by solver, in the order of the instances
    peak_mb: int  # resident, of the largest worker
    withheld: float  # the share of busy time that a virtual machine's host gave to others


def draw(sets: Iterable[str], count: int = 1) -> list[Instance]:
    return [instance for name in sets for instance in generate(name, count)]


@contextmanager
def watching_memory() -> Iterator[Callable[[], int]]:
    """Gives a function for the most MB that any worker has been seen to hold."""
    done, peak = Event(), 0

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.05):
            for worker in psutil.Process().children():
                with suppress(psutil.Error):
                    peak = max(peak, worker.memory_info().rss)

    watcher = Thread(target=watch)
    watcher.start()
    try:
        yield lambda: peak // 10**6
    finally:
        done.set()
        watcher.join()


def measure(
    instances: Sequence[Instance],
    solvers: Sequence[str],
    seconds: float,
    out: Path | None = None,
    memory: int | None = None,
) -> Measured:
    """Run the solvers one at a time, through the checker and the cross-check."""
    busy, stolen = _core_seconds()
    with watching_memory() as peak_mb:
        campaign = run_campaign(
            instances,
            solvers,
            Limits(time_limit=seconds, memory_limit=memory),
            out=out,
            schedules=False,
        )
    if campaign.failed:
        names = [c.runs[0].instance for c in campaign.comparisons if c.failed]
        raise SystemExit(f"A contradiction or a solver error on {', '.join(names)}")
    runs = {name: [run for run in campaign.runs if run.solver == name] for name in campaign.solvers}
    busy_now, stolen_now = _core_seconds()
    return Measured(runs, peak_mb(), (stolen_now - stolen) / max(busy_now - busy, 0.01))


def _core_seconds() -> tuple[float, float]:
    """How long the cores have had work, and how much of that they were kept waiting."""
    times = psutil.cpu_times()
    stolen = getattr(times, "steal", 0.0)  # known on Linux only
    return times.user + times.system + getattr(times, "nice", 0.0) + stolen, stolen


def proved(runs: Iterable[Run]) -> int:
    return sum(run.status is Status.OPTIMAL for run in runs)


def charged(run: Run, limit: float) -> float:
    """The time to a proof, or the limit if there was none within it."""
    return min(run.seconds, limit) if run.status is Status.OPTIMAL else limit


def mean_seconds(runs: Iterable[Run], limit: float) -> float:
    return geometric_mean(charged(run, limit) for run in runs)


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, with every column but the first aligned right."""
    columns = [Column(headings[0]), *(Column(heading, str) for heading in headings[1:])]
    print(Table(columns, (list(map(str, row)) for row in rows)).markdown(), flush=True)

"""Runs on this machine, a given number at a time."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event
from typing import TYPE_CHECKING, TypeVar

from bnb.resources import usable_cores
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.solvers.entry import Entry
from compare.workers.pool import POOL
from compare.workers.supervisor import Task, Vetted, execute, vet

if TYPE_CHECKING:
    from compare.workers.certificates.steps import Case, Certified

T = TypeVar("T")
Deliver = Callable[[Task, Run], None]
DeliverCertified = Callable[["Case", "Certified"], None]


class Local:
    def __init__(self, workers: int, progress: Progress, stop: Event) -> None:
        self._workers, self._progress, self._stop = workers, progress, stop

    def vet(self, entry: Entry) -> Vetted:
        return vet(entry, self._stop)

    def run(self, tasks: Sequence[Task], deliver: Deliver) -> None:
        """Deliver each run before its worker starts another, so that a kill loses none."""
        workers = min(self._workers, len(tasks))
        threads = max(task.entry.limits.threads for task in tasks)
        if workers * threads > usable_cores():
            self._progress.notice(crowding_warning(workers, threads, usable_cores()))

        def make(task: Task) -> None:
            deliver(task, replace(execute(task, self._progress, self._stop), workers=workers))

        self._each(tasks, make)

    def certify(self, cases: Sequence["Case"], deliver: DeliverCertified) -> None:
        from compare.workers.certificates.steps import certify_case

        self._each(
            cases, lambda case: deliver(case, certify_case(case, self._progress, self._stop))
        )

    def _each(self, tasks: Sequence[T], do: Callable[[T], None]) -> None:
        workers, waiting = min(self._workers, len(tasks)), list(reversed(tasks))

        def work() -> None:
            try:
                while not self._stop.is_set():
                    try:
                        task = waiting.pop()
                    except IndexError:
                        return
                    do(task)
            except BaseException:
                self._stop.set()
                raise

        with ThreadPoolExecutor(workers) as executor:
            for future in [executor.submit(work) for _ in range(workers)]:
                future.result()

    def close(self) -> None:
        POOL.shrink()


def crowding_warning(workers: int, threads: int, cores: int) -> str:
    return (
        f"Warning: workers times threads ({workers} x {threads}) exceed the cores ({cores}), "
        "so the times will not be comparable."
    )

"""The work behind a campaign: find the missing runs, have them made, and save them.

It all happens in a second thread. The caller's thread only shows progress and waits for Ctrl-C,
which therefore never lands in the middle of saving a run.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import TYPE_CHECKING

from compare.campaign.reruns import entries_named, outdated
from compare.presentation.formatting import listing
from compare.runs.identity import fingerprint, named_apart
from compare.runs.machine import Machine, this_machine
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.runs.verdicts import Answer, Comparison
from compare.solvers.engines import Origin, identified, name_engines
from compare.solvers.entry import Entry, Solver, told_apart
from compare.solvers.gate import is_undeclared, still_holds
from compare.workers.local import Local
from compare.workers.pool import CHECKSUMS
from compare.workers.supervisor import Task
from instances import InputError, Instance, Stop
from instances.display import counted

if TYPE_CHECKING:
    from compare.campaign.store.writer import Store, StoredSolver
    from compare.campaign.verifying import Verifying
    from compare.workers.cluster.client import Cluster

_WIND_DOWN = 1.3  # seconds for workers to stop after Ctrl-C


class Dispatch:
    def __init__(
        self,
        instances: list[Instance],
        entries: list[Entry],
        seeds: list[int],
        schedules: bool,
        rerun: list[Solver],
        verify: bool,
    ) -> None:
        # What is given twice counts once. Equal content under two names is run once.
        unique = {(fingerprint(instance), instance.name): instance for instance in instances}
        renamed = named_apart(list(unique.values()))
        self._instances = {
            instance.name: (content, instance)
            for (content, _), instance in zip(unique, renamed, strict=True)
        }
        self._entries, self._seeds, self._schedules = entries, seeds, schedules
        self._rerun = rerun
        self._runs: dict[tuple[str, str, int], Run] = {}  # by content, label and seed
        self._store: Store | None = None
        self._earlier_machines: list[Machine] = []
        self._stored: dict[str, StoredSolver] = {}
        self._warned: set[str] = set()
        self._saving = Lock()
        self._stop = Event()
        self._answers: defaultdict[str, list[Answer]] = defaultdict(list)  # by content
        self._verifying: Verifying | None = None
        if verify:
            from compare.campaign import verifying

            self._verifying = verifying.Verifying(self._answers, self._stop)

    def comparisons(self) -> tuple[Comparison, ...]:
        comparisons = []
        for name, (content, instance) in self._instances.items():
            keys = ((content, entry.label, seed) for entry in self._entries for seed in self._seeds)
            runs = (self._runs[key] for key in keys if key in self._runs)
            named = (run if run.instance == name else replace(run, instance=name) for run in runs)
            found = Comparison(instance, tuple(named)).answered_by(self._answers[content])
            comparisons.append(self._verifying.answered(found) if self._verifying else found)
        return tuple(comparisons)

    def run(self, workers: int, out: Path | None, scheduler: str | None, shown: Progress) -> None:
        relay = _Relay(shown)
        failures: list[BaseException] = []
        done = Event()

        def work() -> None:
            try:
                self._work(workers, out, scheduler, relay)
            except BaseException as error:
                failures.append(error)
            finally:
                done.set()
                relay.calls.put(None)

        Thread(target=work, daemon=True).start()
        try:
            relay.pass_on()
        except BaseException:
            self._stop.set()
            with suppress(KeyboardInterrupt):
                done.wait(_WIND_DOWN)
            raise
        if failures:
            raise failures[0]

    def _work(self, workers: int, out: Path | None, scheduler: str | None, relay: Progress) -> None:
        with ExitStack() as stack:
            if out is not None:
                from compare.campaign.store.writer import open_store

                self._store = stack.enter_context(open_store(out))
            backend = stack.enter_context(closing(self._backend(workers, scheduler, relay)))
            self._entries = told_apart(
                [
                    entry if entry.is_settled else entry.settled(backend.vet(entry).takes_label)
                    for entry in self._entries
                ]
            )
            again = [each for name in self._rerun for each in entries_named(name, self._entries)]
            if self._store is not None:
                self._set_aside(self._store, again, backend, relay)
                self._earlier_machines, self._stored = self._store.machines, self._store.solvers()
                self._answers |= self._store.answers()
            tasks = self._missing()
            if self._store is not None and self._withdraw_refusals(self._store, backend):
                tasks = self._missing()
            relay.planned(len(tasks) + len(self._runs), len(self._runs))
            needed = {task.entry.label for task in tasks}
            origins: dict[str, Origin] = {}
            for entry in self._entries:
                starter = entry.warm_start or entry
                if entry.label in needed or not (entry.built_in and starter.built_in):
                    machine, origins[entry.solver], *_ = backend.vet(entry)
                    self._compare_machines(machine, entry, relay)
                    self._warn_if_redefined(entry, relay)
                elif scheduler is None:
                    self._compare_machines(this_machine(), entry, relay)
            entries = self._with_engines(origins)
            if self._store is not None:
                for entry in entries.values():
                    self._store.set_label(entry)
            if tasks := [task._replace(entry=entries[task.entry.label]) for task in tasks]:
                backend.run(tasks, partial(self._deliver, relay))
            if self._verifying is not None:
                self._verifying.run(self.comparisons(), backend, self._store, relay)

    def _set_aside(
        self, store: "Store", again: list[Entry], backend: "Local | Cluster", relay: Progress
    ) -> None:
        """Old runs go before any new one comes, so that an interruption cannot mix the two."""
        if not again:
            return
        # Every entry must load first: a typing error in a model is no reason to lose its runs.
        machines = {entry.label: backend.vet(entry).machine for entry in self._entries}
        cases = {(content, seed) for content, _ in self._instances.values() for seed in self._seeds}
        tests = [outdated(entry, machines[entry.label], cases, self._entries) for entry in again]
        count = store.supersede(lambda run: any(test(run) for test in tests))
        names = listing(dict.fromkeys(entry.label for entry in again))
        relay.notice(f"Set aside {counted(count, 'stored run')} of {names}.")

    def _withdraw_refusals(self, store: "Store", backend: "Local | Cluster") -> int:
        """A stored refusal for want of a declaration goes once the solver has made it."""
        instances, entries = dict(self._instances.values()), {e.label: e for e in self._entries}
        taken = cache(lambda label: backend.vet(entries[label]).features)
        stale = set()
        for (content, label, seed), run in list(self._runs.items()):
            if is_undeclared(run) and not still_holds(run, instances[content], taken(label)):
                del self._runs[content, label, seed]
                stale.add((entries[label].settings, (content, seed)))
        return store.supersede(lambda run: (run.settings, run.case) in stale) if stale else 0

    def _with_engines(self, origins: dict[str, Origin]) -> dict[str, Entry]:
        """The entries by label, now that their code is known. Stored runs follow suit."""
        names = name_engines(origins, {solver: each.code for solver, each in self._stored.items()})
        entries = {entry.label: entry for entry in self._entries}
        for label, entry in entries.items():
            if (origin := origins.get(entry.solver)) is not None:
                entries[label] = identified(entry, origin, names[entry.solver])
                if self._store is not None and entry.solver in self._stored:
                    self._store.set_names(entries[label])
        for key, run in self._runs.items():
            entry = entries[key[1]]
            if (run.engine, run.formulation) != (entry.engine, entry.formulation):
                self._runs[key] = replace(run, engine=entry.engine, formulation=entry.formulation)
        return entries

    def _backend(self, workers: int, scheduler: str | None, relay: Progress) -> "Local | Cluster":
        if scheduler is None:
            return Local(workers, relay, self._stop)
        try:
            from compare.workers.cluster.client import Cluster
        except ModuleNotFoundError:
            raise InputError(
                "a scheduler needs Dask: install reactorbench with its [dask] extra"
            ) from None
        return Cluster(scheduler, relay, self._stop)

    def _missing(self) -> list[Task]:
        tasks: dict[tuple[str, str, int], Task] = {}
        schedules = self._schedules or self._verifying is not None
        for name, (content, instance) in self._instances.items():
            for entry in self._entries:
                for seed in self._seeds:
                    key = (content, entry.label, seed)
                    store = self._store
                    if store and (run := store.find(content, name, entry, seed, schedules)):
                        self._keep(key, run)
                    else:
                        tasks.setdefault(key, Task(instance, entry, seed))
        return list(tasks.values())

    def _keep(self, key: tuple[str, str, int], run: Run) -> None:
        if self._verifying is not None:
            self._verifying.see(key[0], run)
        is_kept_whole = self._schedules or run.schedule is None
        self._runs[key] = run if is_kept_whole else replace(run, schedule=None)

    def _deliver(self, relay: Progress, task: Task, run: Run) -> None:
        content, instance = self._instances[task.instance.name]
        cut_short = run.stop is Stop.INTERRUPTED and self._stop.is_set()
        with self._saving:
            if self._store is not None and not cut_short:
                self._store.save(instance, task.entry, run)
            self._keep((content, task.entry.label, task.seed), run)
            if run.machine is not None:
                self._compare_machines(run.machine, task.entry, relay)
        relay.finished(run)

    def _compare_machines(self, machine: Machine, entry: Entry, relay: Progress) -> None:
        """Code is held against the same solver's only: another's files may have the same names."""
        common = {k: v for k, v in machine.versions.items() if not k.startswith(CHECKSUMS)}
        without_code = replace(machine, versions=common)
        own = self._stored[entry.solver].machines if entry.solver in self._stored else []
        changes = (
            change
            for old in self._earlier_machines
            for change in (machine if old in own else without_code).differences(old)
        )
        if news := [change for change in dict.fromkeys(changes) if change not in self._warned]:
            self._warned.update(news)
            relay.notice(
                f"Warning: the stored runs were made under other conditions: {'; '.join(news)}. "
                "They are kept, so use --rerun to make them again."
            )

    def _warn_if_redefined(self, entry: Entry, relay: Progress) -> None:
        namesakes = [solver for solver in self._stored if solver.startswith(f"{entry.name}#")]
        if entry.pickled and namesakes and entry.solver not in namesakes:
            relay.notice(
                f"Warning: the stored runs of {entry.name} were made with other code or data. "
                "They are kept as another entry, and this one is run afresh."
            )


class _Relay(Progress):
    """Carries calls from any thread to the one that runs `pass_on`."""

    def __init__(self, shown: Progress) -> None:
        self._shown = shown
        self.calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()

    def pass_on(self) -> None:
        while True:
            try:
                call = self.calls.get(timeout=0.1)  # on Windows, Ctrl-C cannot end an endless wait
            except Empty:
                continue
            if call is None:
                return
            call()

    def planned(self, total: int, stored: int) -> None:
        self.calls.put(partial(self._shown.planned, total, stored))

    def advanced(
        self, instance: str, solver: str, objective: int | None, bound: int | None
    ) -> None:
        self.calls.put(partial(self._shown.advanced, instance, solver, objective, bound))

    def finished(self, run: Run) -> None:
        self.calls.put(partial(self._shown.finished, run))

    def notice(self, text: str) -> None:
        self.calls.put(partial(self._shown.notice, text))

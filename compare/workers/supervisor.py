"""One run from start to end: hand it to a worker, hold it to its limits, and judge it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from math import inf
from threading import Event
from time import perf_counter
from typing import Any, NamedTuple

from compare.runs.machine import Machine, this_machine
from compare.runs.progress import Progress
from compare.runs.run import Limits, Run
from compare.solvers.engines import Origin
from compare.solvers.entry import Entry
from compare.solvers.failures import Crash
from compare.solvers.registry import BUILT_IN
from compare.workers.doubts import Seen, doubt
from compare.workers.evidence import Evidence
from compare.workers.pool import POOL, Worker
from compare.workers.wire import Interrupt, Kind, Solve, decode
from instances import Feature, InputError, Instance, Status, Stop

GRACE = 1.0  # seconds past the time limit in which a solver may still hand in its answer
_INTERRUPT_GRACE = 0.4
_HANDOVER = 30.0  # seconds for a worker to take in an instance
_SHUTDOWN = 2.0
_TICK = 0.02  # seconds between looks at the clock and the memory
_CHILD_SEARCH = 0.1  # seconds between searches for processes that the solver started
_WARM_START_SHARE = 0.5  # of the time limit, at most
_LP_SECONDS = (3.0, 30.0)  # an LP bound gets the time limit again, but within these
_UNMEASURED = (Stop.INTERRUPTED, Stop.MEMORY_LIMIT)


class Task(NamedTuple):
    instance: Instance
    entry: Entry
    seed: int


class Vetted(NamedTuple):
    machine: Machine
    origin: Origin
    takes_label: bool
    features: tuple[Feature, ...]


def vet(entry: Entry, stop: Event) -> Vetted:
    """Refuse an entry that cannot be loaded or has a wrong option; say what it would run on."""
    starter = vet(entry.warm_start, stop).machine if entry.warm_start else None
    try:
        with POOL.worker(entry) as worker:
            worker.load(entry, None, print, stop)
            machine = _with_code_of(starter, worker.machine)
            origin, takes_label = worker.origins[entry.target], worker.takes_label[entry.target]
            return Vetted(machine, origin, takes_label, worker.features)
    except Crash as error:
        raise InputError(f"solver {entry.label}: {error}") from None


def execute(task: Task, progress: Progress, stop: Event) -> Run:
    """Make one run. Whatever the solver does, this returns its record."""
    instance, entry, seed = task
    evidence = Evidence(instance)
    start, spent, starters_machine = None, 0.0, None
    if entry.warm_start is not None:
        limits = replace(entry.limits, time_limit=entry.limits.time_limit * _WARM_START_SHARE)
        starter = replace(entry.warm_start, label=entry.label, limits=limits, is_measured=False)
        first = execute(Task(instance, starter, seed), progress, stop)
        start, spent, starters_machine = first.schedule, first.seconds, first.machine
        for violation in first.violations:
            evidence.add_violation(f"in its warm start, {violation}")
        if start is None:
            why = f"refused, since {first.refusal}" if first.refusal else "gave no schedule"
            evidence.add_note(f"It started cold: {starter.solver} {why}.")

    def show() -> None:
        progress.advanced(instance.name, entry.label, evidence.objective, evidence.bound)

    shuffled = _permuted(instance, seed)
    request = Solve(entry.target, entry.options, shuffled, entry.limits, seed, start, spent)
    machine, seconds = this_machine(), 0.0
    try:
        if entry.limits.memory_limit is not None:
            _compile_apart(entry, instance, progress, stop)
        with POOL.worker(entry) as worker:
            worker.load(entry, instance.features, progress.notice, stop)
            show()
            machine = _with_code_of(starters_machine, worker.machine)
            seconds = _Watch(worker, request, evidence, show, stop).follow()
    except Crash as error:
        cause = Stop.INTERRUPTED if stop.is_set() else Stop.CRASH
        evidence.end(cause, f"The solver did not start: {error}")
    result = evidence.result(entry.label, seconds)
    if stop.is_set():  # a solver that ends early when told to need not say why
        result = replace(result, stop=Stop.INTERRUPTED)
    run = Run(
        **vars(result),
        engine=entry.engine,
        formulation=entry.formulation,
        seed=seed,
        limits=entry.limits,
        machine=machine,
    )
    has_model = run.status is not Status.ERROR and run.refusal is None
    if entry.is_linear and entry.is_measured and has_model and run.stop not in _UNMEASURED:
        run = replace(run, measures=_measure(entry, request, stop) | dict(run.measures))
    return run


def _measure(entry: Entry, request: Solve, stop: Event) -> dict[str, float]:
    """A formulation's size and LP bound, from a run of their own that cannot spoil the real one.

    It builds the model again, so it also serves a run that was killed at its limit.
    """
    from milp.engines import RELAXATION

    seconds = min(max(entry.limits.time_limit, _LP_SECONDS[0]), _LP_SECONDS[1])
    limits = Limits(time_limit=seconds, memory_limit=entry.limits.memory_limit)
    options = request.options | {"engine": RELAXATION}
    evidence = Evidence(request.instance)
    with suppress(Crash), POOL.worker(entry) as worker:
        worker.load(entry, request.instance.features, lambda _: None, stop)
        request = request._replace(options=options, limits=limits, spent=0.0)
        _Watch(worker, request, evidence, lambda: None, stop).follow()
    return dict(evidence.result(entry.label, 0.0).measures)


def _with_code_of(starter: Machine | None, machine: Machine) -> Machine:
    """A run depends on the code of its warm start too."""
    return replace(machine, versions=starter.versions | machine.versions) if starter else machine


def _compile_apart(entry: Entry, instance: Instance, progress: Progress, stop: Event) -> None:
    """A compiler leaves memory behind, which must not count against the run that comes next."""
    announced = Event()

    def announce(text: str) -> None:
        announced.set()
        progress.notice(text)

    with POOL.worker(entry) as worker:
        worker.load(entry, instance.features, announce, stop)
        if announced.is_set():
            worker.kill()


def _permuted(instance: Instance, seed: int) -> Instance:
    """Seed 0 keeps the order of the jobs. Any other gives an order that depends on it alone."""
    if seed == 0:
        return instance
    jobs = sorted(instance.jobs, key=lambda job: sha256(f"{seed}|{job.id!a}".encode()).digest())
    return replace(instance, jobs=jobs)


class _Watch:
    """Follows a run. It looks only once a tick, and so stays out of a quick solver's way."""

    def __init__(
        self,
        worker: Worker,
        request: Solve,
        evidence: Evidence,
        show: Callable[[], None],
        stop: Event,
    ) -> None:
        self._worker, self._request, self._evidence = worker, request, evidence
        self._show, self._stop = show, stop
        self._answer: dict[str, Any] | None = None
        self._started = perf_counter() + _HANDOVER  # until the worker says that it has
        self._interrupted = inf
        self._searched = perf_counter()
        self._most_held = 0

    def follow(self) -> float:
        """Run to the end, and give the seconds that it took."""
        worker, evidence = self._worker, self._evidence
        breach = self._memory_breach()
        if breach is None:
            worker.send(self._request)
        while breach is None and self._answer is None:
            if not worker.lines:
                worker.answered.wait(_TICK)
            self._take_lines(until=perf_counter() + _TICK)
            if self._answer is None:
                breach = self._breach()
        seconds = self._elapsed()
        if self._answer is None:
            worker.kill()
            self._take_lines(until=inf)
        if self._answer is not None:
            worker.answered.wait(GRACE)  # set a moment after the line; it must not be left to come
            return self._weigh(self._answer)
        assert breach is not None
        stop, cause = breach
        if stop is Stop.CRASH:
            cause = worker.obituary()
            # A shutdown, or the end of a cluster's job, signals every process. If this one is
            # next, the run must not be stored as the solver's crash.
            if worker.was_told_to_end() and self._stop.wait(_SHUTDOWN):
                stop = Stop.INTERRUPTED
        evidence.end(stop, cause)
        return seconds

    def _elapsed(self) -> float:
        return self._request.spent + max(0.0, perf_counter() - self._started)

    def _take_lines(self, until: float) -> None:
        evidence, lines = self._evidence, self._worker.lines
        before = (evidence.objective, evidence.bound)
        while lines and perf_counter() < until:
            try:
                kind, payload = decode(lines.popleft())
            except ValueError:  # as when forks of a solver write at once
                self._worker.kill()
                lines.clear()
                self._answer = {"crash": "Its messages were garbled.", "seconds": self._elapsed()}
                return
            if kind is Kind.STARTED:
                self._started = perf_counter()
            elif kind is Kind.INCUMBENT:
                evidence.add_schedule(*payload)
            elif kind is Kind.BOUND:
                evidence.add_bound(*payload)
            elif kind is Kind.ANSWER:
                self._answer = payload
        if self._answer is None and before != (evidence.objective, evidence.bound):
            self._show()

    def _breach(self) -> tuple[Stop, str] | None:
        if not self._worker.alive():
            return Stop.CRASH, ""
        if self._stop.is_set() and self._interrupted == inf:
            self._interrupted = perf_counter()
            self._worker.send(Interrupt())
        if perf_counter() > self._interrupted + _INTERRUPT_GRACE:
            return Stop.INTERRUPTED, ""
        limit = self._request.limits.time_limit
        if self._elapsed() > limit + GRACE:
            return Stop.TIME_LIMIT, f"Killed: it did not stop at its time limit of {limit:g} s."
        return self._memory_breach()

    def _memory_breach(self) -> tuple[Stop, str] | None:
        limit = self._request.limits.memory_limit
        if limit is None:
            return None
        if search := perf_counter() > self._searched + _CHILD_SEARCH:
            self._searched = perf_counter()
        held = self._worker.resident(look_for_children=search)
        self._most_held = max(self._most_held, held)
        if held <= limit:
            return None
        sizes = f"{held / 2**20:.0f} MiB, over its memory limit of {limit / 2**20:.0f} MiB"
        return Stop.MEMORY_LIMIT, f"Killed: it held {sizes}."

    def _weigh(self, answer: dict[str, Any]) -> float:
        evidence, seconds = self._evidence, float(answer["seconds"])
        self._worker.watch(answer.get("stamps", {}))
        if "claim" in answer:
            claim = answer["claim"]
            notes: list[str] = []
            # The built-in solvers have limits of their own, such as the thesis's on nodes.
            if self._request.target not in BUILT_IN.values():
                seen = Seen(self._request.limits, seconds, self._most_held, self._stop.is_set())
                claim, notes = doubt(claim, seen)
            evidence.add_claim(seconds, claim)
            evidence.add_note(" ".join(notes))
        elif "refusal" in answer:
            evidence.refuse(answer["refusal"])
        else:
            self._worker.kill()  # there is no knowing what state it is in
            if "malformed" in answer:
                evidence.add_violation(answer["malformed"])
            elif "out_of_memory" in answer:
                evidence.end(Stop.MEMORY_LIMIT, "The solver ran out of memory.")
            else:
                evidence.end(Stop.CRASH, f"{answer['crash']} {self._worker.last_words()}".strip())
        return seconds

"""Inside a worker process: load solvers, run them, and pass on what they say."""

import faulthandler
import os
import pickle
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, fields, replace
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from time import perf_counter
from typing import Any, BinaryIO

from compare.solvers import source_files
from compare.solvers.failures import Crash, Malformed
from compare.solvers.loading import (
    Solver,
    check_options,
    load_solver,
    own_options,
    takes_label,
    try_options,
)
from compare.solvers.registry import HIGHS
from compare.workers.reaper import kill_tree
from compare.workers.stream import Channel, Stream
from compare.workers.wire import Interrupt, Kind, Load, Solve, pack
from instances import Claim, Control, InputError, Schedule, Status

Inbox = SimpleQueue[tuple[Load | Solve, Control]]


def serve() -> None:
    requests, answers = _take_over_the_pipes()
    faulthandler.enable()
    with suppress(OSError):  # when memory runs out, Linux should kill this and not the campaign
        Path("/proc/self/oom_score_adj").write_text("1000")
    channel = Channel(answers)
    inbox: Inbox = SimpleQueue()
    Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    solvers: dict[str, Solver] = {}
    modules = 0
    while True:
        request, control = inbox.get()
        if isinstance(request, Load):
            answer = _load(request, solvers, channel)
        else:
            solver = solvers[request.target]
            with _start_method_restored():
                answer = _solve(request, solver, control, channel)
            if solver.origin.place or solver.files or solver.imports:
                if modules != len(sys.modules):  # it has imported more as it ran
                    answer["stamps"] = _stamps(source_files.loaded())
                modules = len(sys.modules)
        channel.send(Kind.ANSWER, answer)


def _take_over_the_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the protocol out of the way of solvers that read or print, in Python or in C."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, answers


def _listen(requests: BinaryIO, inbox: Inbox) -> None:
    control = Control()
    try:
        while True:
            request = pickle.load(requests)
            if isinstance(request, Interrupt):
                control.interrupted = True
            else:
                control = Control()
                inbox.put((request, control))
    finally:  # the runner is gone
        kill_tree(os.getpid())


def _load(request: Load, solvers: dict[str, Solver], channel: Channel) -> dict[str, Any]:
    try:
        solver = load_solver(request.target, request.search_path, request.is_model)
        solvers[request.target] = solver
        code = _describe_code(solver) | {"versions": _load_engine(request.engine)}
        request = request._replace(options=own_options(solver.solve, request.options))
        check_options(solver.solve, request.options)
        code["features"] = solver.gate.taken(request.options)
        if request.options and request.features is None:
            try_options(request.target, solver, request.options)
        if request.features is not None and solver.prepare is not None:
            solver.prepare(lambda text: channel.send(Kind.NOTICE, str(text)), request.features)
    except InputError as error:
        return {"crash": str(error)}
    except BaseException as error:
        return {"crash": _describe(error)}
    return code | {"pid": os.getpid()}


def _load_engine(name: str | None) -> dict[str, str]:
    """Off the clock. HiGHS's version is that of highspy, which every machine's record has."""
    if name is None:
        return {}
    from milp.engines import find_engine

    version = find_engine(name).driver().version()
    return {} if name == HIGHS else {name: version}


def _describe_code(solver: Solver) -> dict[str, Any]:
    imports = sorted(
        solver.imports, key=source_files.content
    )  # so that moving them changes nothing
    return {
        "origin": solver.origin,
        "takes_label": takes_label(solver.solve),
        "stamps": _stamps([*solver.files, *imports]),
        "checksums": [files and source_files.checksum(files) for files in (solver.files, imports)],
    }


def _stamps(files: Iterable[Path]) -> dict[str, source_files.Stamp]:
    return {str(file): source_files.stamp(file) for file in files}


@contextmanager
def _start_method_restored() -> Iterator[None]:
    """A process may choose how its pools start only once, but a solver may do so in every run."""
    before = sys.modules.get("multiprocessing")
    method = before and before.get_start_method(allow_none=True)
    yield
    if after := sys.modules.get("multiprocessing"):
        after.set_start_method(method, force=True)


def _solve(request: Solve, solver: Solver, control: Control, channel: Channel) -> dict[str, Any]:
    vars(control).update(asdict(request.limits), seed=request.seed, warm_start=request.warm_start)
    request = request._replace(options=own_options(solver.solve, request.options))
    try:
        request = request._replace(instance=solver.gate.admit(request.instance, request.options))
    except InputError as error:
        return {"refusal": str(error), "seconds": 0.0}
    if request.instance.units and not solver.gate.is_built_in:  # a program gets format 1 or 2
        request = request._replace(instance=replace(request.instance, units=None))
    channel.send(Kind.STARTED, None)
    started = control.started = perf_counter() - request.spent
    stream = Stream(channel, started)
    control.on_incumbent, control.on_bound = stream.incumbent, stream.bound
    try:
        claim = solver.solve(request.instance, control, **request.options)
        seconds = perf_counter() - started
        answer = {"claim": _pack_claim(claim)}
    except BaseException as error:
        seconds = perf_counter() - started
        answer = _failure(error)
    stream.close()
    return answer | {"seconds": seconds}


def _pack_claim(claim: object) -> dict[str, Any]:
    if isinstance(claim, Schedule):
        claim = Claim(status=Status.FEASIBLE, schedule=claim)
    if not isinstance(claim, Claim):
        raise Crash(f"The solver returned {type(claim).__name__}, not a Claim or a Schedule.")
    if not hasattr(claim.measures, "items"):
        raise Crash(f"The solver's measures are {type(claim.measures).__name__}, not a dict.")
    return {field.name: getattr(claim, field.name) for field in fields(Claim)} | {
        "schedule": None if claim.schedule is None else pack(claim.schedule),
        "infeasible": bool(claim.infeasible),
        "measures": {str(name): value for name, value in claim.measures.items()},
    }


def _failure(error: BaseException) -> dict[str, Any]:
    if isinstance(error, Malformed):
        return {"malformed": str(error)}
    if isinstance(error, MemoryError):
        return {"out_of_memory": True}
    if isinstance(error, InputError):
        # It is a refusal only if the solver raised it, and not a constructor that it misused.
        frames = traceback.walk_tb(error.__traceback__)
        modules = {frame.f_globals.get("__name__") for frame, _ in frames}
        if Schedule.__module__ in modules:
            return {"malformed": f"the schedule is malformed: {error}"}
        if "instances.problem" not in modules:
            return {"refusal": str(error)}
    return {"crash": str(error) if isinstance(error, Crash) else _describe(error)}


def _describe(error: BaseException) -> str:
    what = f"{type(error).__name__}: {error}".removesuffix(": ")
    frame = traceback.extract_tb(error.__traceback__)[-1]
    if frame.filename.startswith("<"):  # inside the import system
        return what
    return f"{what} ({Path(frame.filename).name}, line {frame.lineno}, in {frame.name})"

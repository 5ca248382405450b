"""What a claim says that the checker cannot judge, held against what the runner saw.

None of it bears on a schedule or a bound, so a doubt is a note and no error.
"""

from typing import Any, NamedTuple

from compare.runs.run import Limits
from compare.solvers.claimed_numbers import ABSURD
from instances import Status, Stop

_FASTEST = 10**10  # nodes a second and a thread: several for each cycle of a processor
_NEAR = 0.25  # of the time or the memory: a solver may foresee that its next step will not fit
_NEAR_IN_COUNT = 0.9
_MOMENT = 0.1  # seconds


class Seen(NamedTuple):
    limits: Limits
    seconds: float
    memory: int  # the most bytes that the worker was seen to hold, if it had a limit
    interrupted: bool


def doubt(claim: dict[str, Any], seen: Seen) -> tuple[dict[str, Any], list[str]]:
    """The claim without what is implausible, and a note for each such thing."""
    claim, notes = dict(claim), []
    nodes, node_limit = _count(claim["nodes"]), seen.limits.node_limit
    if nodes is not None:
        most = _FASTEST * max(seen.seconds, 0.01) * seen.limits.threads
        if not 0 <= nodes <= most or nodes != round(nodes):
            notes.append(f"Its count of {nodes} nodes is implausible, and was dropped.")
            claim["nodes"] = nodes = None
        elif node_limit is not None and nodes > 2 * node_limit + 100:
            notes.append(f"Its count of {nodes} nodes is far above the node limit of {node_limit}.")
    if reason := _against_stop(claim, nodes, seen):
        notes.append(f"It gave {claim['stop']} as its reason to stop, but {reason}.")
        claim["stop"] = Stop.DONE
    elif claim["status"] == Status.RESTRICTED and claim["stop"] != Stop.DONE:
        notes.append(f"It said that its search ran to its end, but also {claim['stop']}.")
        claim["status"] = Status.FEASIBLE
    if claim["status"] == Status.NO_SOLUTION and claim["schedule"] is not None:
        notes.append("It said no-solution, but gave a schedule.")
    if (_count(claim["objective"]) or 0) < 0:
        notes.append(f"Its objective of {claim['objective']} is below that of any schedule.")
    if dropped := [name for name, value in claim["measures"].items() if _count(value) is None]:
        notes.append(f"Measures that are not finite numbers were dropped: {', '.join(dropped)}.")
    return claim, notes


def _against_stop(claim: dict[str, Any], nodes: float | None, seen: Seen) -> str | None:
    limits = seen.limits
    match claim["stop"]:
        case Stop.INTERRUPTED if not seen.interrupted:
            return "it was not interrupted"
        case Stop.TIME_LIMIT:
            early = seen.seconds < min(_NEAR * limits.time_limit, limits.time_limit - _MOMENT)
            return f"it ran for {seen.seconds:.3f} s of {limits.time_limit:g} s" if early else None
        case Stop.NODE_LIMIT:
            return _short_of(limits.node_limit, nodes, _NEAR_IN_COUNT, "nodes")
        case Stop.ITERATION_LIMIT:
            iterations = _count(claim["measures"].get("iterations"))
            return _short_of(limits.iteration_limit, iterations, _NEAR_IN_COUNT, "iterations")
        case Stop.MEMORY_LIMIT:
            return _short_of(limits.memory_limit, seen.memory, _NEAR, "bytes")
    return None


def _short_of(limit: int | None, used: float | None, near: float, unit: str) -> str | None:
    if limit is None:
        return "no such limit was set"
    if used is not None and used + 1 < near * limit:
        return f"it used {used:,.0f} of {limit:,} {unit}"
    return None


def _count(value: object) -> float | None:
    return value if isinstance(value, int | float) and abs(value) < ABSURD else None

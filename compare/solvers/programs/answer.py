"""From the JSON objects that a program writes to its claim."""

import re
from typing import Any

from compare.solvers.claimed_numbers import lower_bound
from compare.solvers.failures import Crash, Malformed
from compare.solvers.programs.json_stream import Found
from instances import Claim, Control, InputError, Schedule, Status, Stop
from instances.formats.documents import schedule_from_document

_STATUSES = (*Status, "infeasible")
_KEYS = {
    *("format", "status", "stop", "schedule", "batches"),
    *("objective", "bound", "nodes", "measures", "message"),
}
_LOG_KEYS = {"level", "levelname", "severity", "logger", "msg"}  # of libraries that log in JSON


class Answer:
    """Tells a program's documents from its log, which may be JSON too."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._last: dict[str, Any] = {}
        self._schedule: Schedule | None = None
        # What came after the last document, and counts only for want of better.
        self._unclear: dict[str, Any] | None = None
        self._mid_line: dict[str, Any] = {}
        self._broken: str | None = None

    def take(self, found: Found) -> None:
        document = found.document
        if document is None:
            key = re.match(r'\{\s*"(\w+)"', found.text)
            if found.begins_line and key and key[1] in _KEYS:
                self._broken = found.error
        elif document.keys() & _LOG_KEYS and not _has_schedule(document):
            pass
        elif _has_schedule(document) or document.get("status") in _STATUSES:
            if found.begins_line:
                self._accept(document)
            else:
                self._mid_line = document
        elif found.begins_line:
            figures = _figures(document)
            self._stream_bound(figures)
            if figures and ("status" not in self._last or document.keys() <= _KEYS - {"status"}):
                self._last |= figures  # they add to the answer, and do not withdraw it
            self._unclear = document

    def claim(self) -> Claim:
        has_status, late = "status" in self._last, self._mid_line
        if self._broken is not None and not has_status:
            raise Crash(f"The program's output is not JSON: {self._broken}.")
        # An answer may follow a progress bar that ended no line, but a log may quote one too.
        if late and not has_status and (self._schedule is None or _is_whole(late)):
            self._accept(late)
        elif not self._last:
            if self._unclear is None:
                raise Crash("The program wrote no JSON document to standard output.")
            self._accept(self._unclear)
        return _claim(self._last, self._schedule)

    def _accept(self, document: dict[str, Any]) -> None:
        if (schedule := _schedule(document)) is not None:
            self._schedule = schedule
            self._control.on_incumbent(schedule)
        self._stream_bound(document)
        self._last, self._mid_line, self._broken = document, {}, None

    def _stream_bound(self, document: dict[str, Any]) -> None:
        if (bound := lower_bound(document.get("bound"))) is not None:
            self._control.on_bound(bound)


def _has_schedule(document: dict[str, Any]) -> bool:
    inner = document.get("schedule")
    return isinstance(document.get("batches"), list) or isinstance(inner, dict | list)


def _is_whole(document: dict[str, Any]) -> bool:
    return document.get("status") == "optimal" or ("status" in document and _has_schedule(document))


def _figures(document: dict[str, Any]) -> dict[str, Any]:
    """Its keys that a run has too, where their values are of the right kind."""
    figures = {
        key: value
        for key, value in document.items()
        if (key in ("objective", "bound", "nodes") and type(value) in (int, float))
        or (key == "stop" and value in tuple(Stop))
        or (key == "measures" and isinstance(value, dict))
    }
    if "message" in document and document.keys() <= _KEYS - {"status"}:
        figures["message"] = document["message"]
    return figures


def _schedule(document: dict[str, Any]) -> Schedule | None:
    found = document if "batches" in document else document.get("schedule")
    try:
        return None if found is None else schedule_from_document(found)
    except InputError as error:
        raise Malformed(f"the schedule is malformed: {error}") from None


def _claim(document: dict[str, Any], schedule: Schedule | None) -> Claim:
    """The values go on as they are; the runner checks them as it does any solver's."""
    status = document.get("status", "feasible")
    return Claim(
        status="no-solution" if status == "infeasible" else status,  # type: ignore[arg-type]
        infeasible=status == "infeasible",
        stop=document.get("stop", Stop.DONE),
        schedule=schedule,
        measures=document.get("measures") or {},
        **{key: document.get(key) for key in ("objective", "bound", "nodes", "message")},
    )

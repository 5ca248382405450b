"""`--rerun`: which entries it means, and which stored runs give way to the new ones."""

import json
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from compare.runs.machine import Machine
from compare.solvers.entry import Entry, Solver, parse_entry
from instances import InputError

if TYPE_CHECKING:
    from compare.campaign.store.writer import StoredRun


def entries_named(solver: Solver, entries: list[Entry]) -> list[Entry]:
    """Those with that label, spelling or function; failing that, all with that name."""
    found = [entry for entry in entries if solver in (entry.label, entry.spelling)]
    found = found or [entry for entry in entries if solver == entry.name]
    if found := found or [entry for entry in entries if _spells(solver, entry)]:
        return found
    raise InputError(
        f"cannot rerun {getattr(solver, '__name__', solver)!r}, which is none of this command's "
        f"solvers: they are {', '.join(repr(entry.label) for entry in entries)}"
    )


def _spells(solver: Solver, entry: Entry) -> bool:
    """Options may come in any order, and the label may be left out."""
    with suppress(InputError):
        return parse_entry(solver, entry.limits).settings == entry.settings
    return False


def outdated(
    entry: Entry, machine: Machine, cases: set[tuple[str, int]], others: list[Entry]
) -> Callable[["StoredRun"], bool]:
    """The entry's runs on `cases`, and wherever else other code made them, under any limits.

    The latter would pass for runs of the present code, and could go on contradicting it.
    """
    spared = {other.settings for other in others if other is not entry}

    def is_outdated(run: "StoredRun") -> bool:
        if run.settings == entry.settings and run.case in cases:
            return True
        then, now = json.loads(run.settings), json.loads(entry.settings)
        is_redefined = bool(entry.pickled) and then["solver"] != entry.solver
        name = then["solver"].rpartition("#")[0] if entry.pickled else then["solver"]
        same = name == entry.name and all(then[k] == now[k] for k in ("options", "warm_start"))
        if run.settings in spared or not same:
            return False
        return is_redefined or any(
            machine.versions.get(name, version) != version
            for name, version in run.machine.versions.items()
        )

    return is_outdated

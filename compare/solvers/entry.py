"""Entries: a solver with its options and limits, written `cpsat[threads=2,presolve=false]`."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from compare.runs.identity import distinct
from compare.runs.run import DEFAULT_LIMITS, Limits
from compare.solvers import functions
from compare.solvers.registry import BUILT_IN, COLD_ONLY, engine_of, find_target
from compare.solvers.spelling import spell, split_list, split_options, unquoted
from instances import InputError
from instances.fields import described, listed, native
from instances.fields import label as plain_name
from instances.text import printable

Solver = str | Callable[..., object]  # a name, or the function itself
Solvers = Solver | Iterable[Solver]

# The options that every solver has, because the runner deals with them.
_LIMIT_OPTIONS = ("threads", "time_limit", "node_limit", "iteration_limit")
RUNNER_OPTIONS = (*_LIMIT_OPTIONS, "warm_start", "label")
VIRTUAL_BEST = "virtual best"  # a report's own row, and so no entry's label


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One contestant of a campaign."""

    label: str  # what tables call it: its `label=`, or else its spelling
    spelling: str  # its name and options, as `parse_entry` reads them
    solver: str  # what a store knows it by: its name, and for a function `#` and a checksum
    target: str
    engine: str  # by its name alone, until `engines.name_engines` has seen its code
    options: dict[str, Any] = field(hash=False)  # the solver's own keyword arguments
    limits: Limits
    warm_start: "Entry | None" = None  # runs first, on this entry's clock
    pickled: bytes | None = field(default=None, repr=False)  # a function that has no file

    @property
    def built_in(self) -> bool:
        return self.target in BUILT_IN.values()

    @property
    def name(self) -> str:
        """The spelling without its options."""
        return self.solver.rpartition("#")[0] if self.pickled else self.solver

    @property
    def is_settled(self) -> bool:
        """False while a `label=` may yet be a keyword of the solver's own, which its code tells."""
        return "label" not in self.options or self.label == self.spelling

    def settled(self, takes_label: bool) -> "Entry":
        """A solver with a parameter `label` gets it as an option like any other."""
        if takes_label:
            return replace(self, label=self.spelling)
        return replace(self, options={k: v for k, v in self.options.items() if k != "label"})

    @cached_property
    def settings(self) -> str:
        """Everything that decides what a run does, apart from the instance and the seed."""
        starter = self.warm_start and self.warm_start.solver
        settings = {"solver": self.solver, "options": self.options, "warm_start": starter}
        return json.dumps(settings | {"limits": asdict(self.limits)}, sort_keys=True)


def parse_entries(solvers: Solvers, limits: Limits = DEFAULT_LIMITS) -> list[Entry]:
    """The entries for `solvers`. Each text may be a list with commas."""
    if isinstance(solvers, str | bytes) or callable(solvers) or not isinstance(solvers, Iterable):
        solvers = [solvers]
    entries = [
        parse_entry(solver, limits)
        for given in listed(solvers, "solvers")
        for solver in (split_list(given) if isinstance(given, str) else [given])
    ]
    if not entries:
        raise InputError("no solver was named")
    return told_apart(entries)


def told_apart(given: list[Entry]) -> list[Entry]:
    """Each entry once, under a label of its own."""
    entries: dict[str, Entry] = {}
    for entry in given:
        first = entries.setdefault(entry.settings, entry)
        if first.label != entry.label and (_is_labelled(first) or _is_labelled(entry)):
            raise InputError(
                f"{first.spelling} and {entry.spelling} differ only in their labels, so they "
                "would share their runs: keep one, and use --seeds to repeat it"
            )
    owners: dict[str, Entry] = {}
    for entry in entries.values():
        first = owners.setdefault(entry.label, entry)
        is_clash = first is not entry and (_is_labelled(first) or _is_labelled(entry))
        if is_clash and first.is_settled and entry.is_settled:
            raise InputError(
                f"{first.spelling} and {entry.spelling} have one label, {entry.label!r}: "
                "give each its own"
            )
        if entry.label == VIRTUAL_BEST and entry.is_settled:
            raise InputError(f"the label {VIRTUAL_BEST!r} is the report's own: choose another")
    unlabelled = [key for key, entry in entries.items() if not _is_labelled(entry)]
    names = distinct(entries[key].label for key in unlabelled)  # two lambdas have one name
    for key, name in zip(unlabelled, names, strict=True):
        entries[key] = replace(entries[key], label=name, spelling=name)
    return list(entries.values())


def _is_labelled(entry: Entry) -> bool:
    return entry.label != entry.spelling


def parse_entry(given: Solver, limits: Limits = DEFAULT_LIMITS, /, **more_options: object) -> Entry:
    options: dict[str, Any] = {}
    as_typed: dict[str, Any] = {}  # a label such as 1.10 is no number
    if callable(given):
        name, solver, target, pickled = functions.pack(given)
    elif isinstance(given, str):
        name, options = split_options(given)
        _, as_typed = split_options(given, unquoted)
        solver, target, pickled = name, find_target(name), None
    else:
        raise InputError(
            "a solver is a function, or is named by text such as 'bnb' or 'mine.py:solve', "
            f"not {described(given)}"
        )
    options |= {key: native(value) for key, value in more_options.items()}
    shown = ",".join(f"{key}={_shown(key, value)}" for key, value in sorted(options.items()))
    label = spelling = printable(f"{name}[{shown}]" if shown else name)
    if "label" in options:
        label = plain_name(str((as_typed | more_options)["label"]), f"the label of {name}")
        if solver in BUILT_IN:
            del options["label"]
    limits = replace(limits, **{key: options.pop(key) for key in _LIMIT_OPTIONS if key in options})
    starter = options.pop("warm_start", False)
    if not isinstance(starter, bool | str) and not callable(starter):
        raise InputError(f"solver {spelling!r}: warm_start must be true, false or a solver's name")
    if starter and solver in COLD_ONLY:
        raise InputError(f"solver {spelling!r}: {solver} takes no warm start")
    if starter is True:
        starter = "heuristic"
    return Entry(
        label=label,
        spelling=spelling,
        solver=solver,
        target=target,
        engine=printable(engine_of(target) if pickled is None else name),
        options=options,
        limits=limits,
        warm_start=parse_entry(starter, limits) if starter else None,
        pickled=pickled,
    )


def _shown(key: str, value: object) -> str:
    if key == "warm_start" and callable(value):
        return functions.name_of(value)
    if not isinstance(value, bool | int | float | str):
        raise InputError(
            f"the option {key} must be true, false, a number or text, not {described(value)}"
        )
    return spell(value)

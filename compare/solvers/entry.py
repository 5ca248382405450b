"""Entries: a solver with its options and limits, written `cpsat[threads=2,presolve=false]`."""

import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from compare.runs.identity import distinct
from compare.runs.run import DEFAULT_LIMITS, Limits
from compare.solvers import functions
from compare.solvers.models import is_builder
from compare.solvers.registry import (
    BUILT_IN,
    COLD_ONLY,
    HIGHS,
    LINEAR,
    LINEAR_ENGINES,
    built_in_name,
    engine_of,
    find_target,
    is_model,
    known_engine,
)
from compare.solvers.spelling import spell, split_list, split_options, unquoted
from instances import InputError
from instances.fields import described, listed, native
from instances.fields import label as plain_name
from instances.text import did_you_mean, printable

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
    formulation: str  # empty for a user's solver until then
    options: dict[str, Any] = field(hash=False)  # the solver's own keyword arguments
    limits: Limits
    warm_start: "Entry | None" = None  # runs first, on this entry's clock
    pickled: bytes | None = field(default=None, repr=False)  # a function that has no file
    is_model: bool = False  # its function builds a formulation, and does not solve
    is_linear: bool = False  # a PuLP formulation, built in or not
    is_measured: bool = True  # if it is one, its LP bound is found after each run

    @property
    def engine_is_given(self) -> bool:
        """Whether the option `engine` decides it, and not the solver's code."""
        return self.is_linear or known_engine(self.options.get("engine")) is not None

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
    built_in = built_in_name(functions.target_of(given) if callable(given) else target)
    builds = is_builder(given) if callable(given) else is_model(name)
    is_linear = builds or built_in in LINEAR
    if is_linear:
        engine = _chosen_engine(given, options)
    elif built_in and "engine" in options:
        raise InputError(f"solver {spelling!r}: only a PuLP formulation has a choice of engine")
    else:
        by_name = engine_of(target) if pickled is None else name
        engine = known_engine(options.get("engine")) or printable(by_name)
    return Entry(
        label=label,
        spelling=spelling,
        solver=solver,
        target=target,
        engine=engine,
        formulation=built_in or "",
        options=options,
        limits=limits,
        warm_start=parse_entry(starter, limits) if starter else None,
        pickled=pickled,
        is_model=builds,
        is_linear=is_linear,
    )


def _chosen_engine(given: Solver, options: dict[str, Any]) -> str:
    """The default leaves `options`, so that `milp[engine=highs]` has the runs of `milp`."""
    layers = (layer for layer in functions.layers(given) if isinstance(layer, partial))
    bound = next((each.keywords["engine"] for each in layers if "engine" in each.keywords), None)
    key = str(options.pop("engine", bound or HIGHS)).lower()
    if key not in LINEAR_ENGINES:
        raise InputError(
            f"unknown engine {key!r}{did_you_mean(key, LINEAR_ENGINES)}: "
            f"choose from {', '.join(LINEAR_ENGINES)}"
        )
    if bound or LINEAR_ENGINES[key] != HIGHS:
        options["engine"] = key
    return LINEAR_ENGINES[key]


def _shown(key: str, value: object) -> str:
    if key == "warm_start" and callable(value):
        return functions.name_of(value)
    if not isinstance(value, bool | int | float | str):
        raise InputError(
            f"the option {key} must be true, false, a number or text, not {described(value)}"
        )
    return spell(value)

"""A user's solver is refused the features of the general problem until it declares them.

One that knows nothing of weights would solve another problem, and its bounds would be false.
"""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import partial
from pkgutil import resolve_name
from typing import NamedTuple

from compare.runs.run import Run
from compare.solvers import functions
from compare.solvers.registry import GENERAL, built_in_name
from instances import Feature, InputError, Instance
from instances.features import in_words, parse_features

_UNDECLARED = "it has not declared that it takes "


class Gate(NamedTuple):
    features: tuple[Feature, ...] = ()
    function: str = ""  # its name. A program has none, and declares by an option
    is_built_in: bool = False  # these refuse for themselves, and can give a better reason

    def taken(self, options: Mapping[str, object]) -> tuple[Feature, ...]:
        return self.features if self.function else parse_features(options.get("features", ()))

    def admit(self, instance: Instance, options: Mapping[str, object]) -> Instance:
        """The instance as the solver should get it. Raises `InputError` if it must not."""
        if self.is_built_in or instance.is_plain:
            return instance
        taken = self.taken(options)
        if lacking := _lacking(instance, taken):
            names = [feature for feature in Feature if feature in (*taken, *instance.features)]
            line = (
                f"add the line {self.function}.features = {json.dumps(names)}"
                if self.function
                else f"give it the option [features={'+'.join(names)}]"
            )
            raise InputError(f"{lacking} If it does, {line}")
        if Feature.DUE_DATES in instance.features:
            return instance
        # Due dates that cost nothing would make format 2 of what a reader of format 1 can solve.
        return replace(instance, jobs=[replace(job, due=None) for job in instance.jobs])


def gate_of(function: Callable[..., object], declared: object = ()) -> Gate:
    """A partial of a built-in solver is built in. A wrapper is not, whatever it is called."""
    inner = next(layer for layer in functions.layers(function) if not isinstance(layer, partial))
    target = functions.target_of(inner)
    built_in, name = built_in_name(target), re.split("[:.]", target)[-1]
    if built_in and inner is resolve_name(target):
        return Gate(tuple(Feature) if built_in in GENERAL else (), name, is_built_in=True)
    return Gate(parse_features(declared), name if name.isidentifier() else "solve")


def is_undeclared(run: Run) -> bool:
    """Whether the run was refused here, and not by the solver itself."""
    return (run.refusal or "").startswith(_UNDECLARED)


def still_holds(run: Run, instance: Instance, taken: Collection[Feature]) -> bool:
    lacking = _lacking(instance, taken)
    return bool(lacking) and (run.refusal or "").startswith(lacking)


def _lacking(instance: Instance, taken: Collection[Feature]) -> str:
    unknown = [feature for feature in instance.features if feature not in taken]
    return f"{_UNDECLARED}{in_words(unknown)}." if unknown else ""

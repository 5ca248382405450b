"""The five ways in which an instance can go beyond the thesis's problem."""

import re
from collections.abc import Collection, Iterable, Mapping
from enum import StrEnum

from instances.errors import InputError
from instances.fields import described
from instances.text import did_you_mean


class Feature(StrEnum):
    WEIGHTS = "weights"  # other than the volumes
    DUE_DATES = "due-dates"  # with tardiness as the objective
    OWN_TIMES = "own-times"  # that differ between jobs
    REACTORS = "reactors"  # more than one
    WHOLE_JOBS = "whole-jobs"


_ALL = "all"
_IN_WORDS = {
    Feature.WEIGHTS: "weights",
    Feature.DUE_DATES: "due dates",
    Feature.OWN_TIMES: "own processing times",
    Feature.REACTORS: "several reactors",
    Feature.WHOLE_JOBS: "whole jobs",
}


def parse_features(given: object) -> tuple[Feature, ...]:
    """From `all`, a list of names, or a text such as `weights+reactors`."""
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise InputError(f"features must be a list of names or {_ALL!r}, not {described(given)}")
    names = re.findall(r"""[^\s,+"']+""", given) if isinstance(given, str) else [*map(str, given)]
    known = [*Feature, _ALL]
    for name in names:
        if name not in known:
            raise InputError(
                f"unknown feature {name!r}{did_you_mean(name, known)}: "
                f"choose from {', '.join(known)}"
            )
    return tuple(feature for feature in Feature if feature in names or _ALL in names)


def in_words(features: Iterable[Feature]) -> str:
    """Such as `weights, due dates and whole jobs`."""
    *others, last = (_IN_WORDS[feature] for feature in features)
    return f"{', '.join(others)} and {last}" if others else last


def refuse_features(present: Iterable[Feature], who: str, taken: Collection[Feature] = ()) -> None:
    """A solver that ignored a feature would make false claims."""
    if unknown := [feature for feature in present if feature not in taken]:
        raise InputError(
            f"{who} cannot express {in_words(unknown)}; use bnb, milp, cpsat or cpsat-intervals"
        )

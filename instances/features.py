"""The five ways in which an instance can go beyond the thesis's problem."""

from collections.abc import Collection, Iterable
from enum import StrEnum

from instances.errors import InputError


class Feature(StrEnum):
    WEIGHTS = "weights"  # other than the volumes
    DUE_DATES = "due-dates"  # with tardiness as the objective
    OWN_TIMES = "own-times"  # that differ between jobs
    REACTORS = "reactors"  # more than one
    WHOLE_JOBS = "whole-jobs"


_IN_WORDS = {
    Feature.WEIGHTS: "weights",
    Feature.DUE_DATES: "due dates",
    Feature.OWN_TIMES: "own processing times",
    Feature.REACTORS: "several reactors",
    Feature.WHOLE_JOBS: "whole jobs",
}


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

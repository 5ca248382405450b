"""The parts of a lesson, in order."""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from compare.lesson.blocks import Block, Blocks, Callout
from compare.lesson.parts.big_m import big_m
from compare.lesson.parts.bounds import bounds
from compare.lesson.parts.constraints import constraints
from compare.lesson.parts.exact_search import exact_search
from compare.lesson.parts.fill_rule import fill_rule
from compare.lesson.parts.heuristic import heuristic
from compare.lesson.parts.lp_branching import lp_branching
from compare.lesson.parts.problem import problem
from compare.lesson.parts.relaxations import relaxations
from compare.lesson.parts.search import search
from compare.lesson.parts.slots import slots
from compare.lesson.study import Study
from compare.presentation.formatting import listing
from instances import InputError
from instances.features import in_words

PARTS: dict[str, tuple[str, Callable[[Study], Blocks]]] = {
    "problem": ("The problem", problem),
    "model": ("A MILP, constraint by constraint", constraints),
    "relaxations": ("A weak model and a strong one", relaxations),
    "lp-branching": ("Branching on the LP", lp_branching),
    "big-m": ("Choosing M", big_m),
    "slots": ("Choosing the number of slots", slots),
    "heuristic": ("An upper bound: the heuristic", heuristic),
    "bounds": ("Two lower bounds", bounds),
    "tree": ("Branch-and-bound", search),
    "fill-rule": ("Where the search loses the optimum", fill_rule),
    "exact-search": ("The exact search", exact_search),
}


class Part(NamedTuple):
    name: str
    title: str
    blocks: list[Block]


def lesson(study: Study, names: Collection[str] = ()) -> Iterator[Part]:
    """The named parts, or all, each as soon as it is worked out."""
    if study.terms.units:
        note = (
            "Models and searches work in whole numbers, and so does this lesson. Here "
            f"{study.terms.legend()}. For the plan in its own terms, run reactorbench solve."
        )
        yield Part("units", "The units of this lesson", [Callout("finding", note)])
    left_out = []
    for number, (name, (title, make)) in enumerate(PARTS.items(), start=1):
        if name in names or not names:
            if study.instance.features and make is not problem:
                left_out.append(name)
            else:
                yield Part(name, f"{number}. {title}", list(_as_far_as_it_goes(make(study))))
    if left_out:
        reason = (
            f"Left out: {listing(left_out)}. The models, bounds and searches that the lesson works "
            "through are for the thesis's problem. Their figures would not hold here, since this "
            f"instance has {in_words(study.instance.features)}. For the whole lesson, "
            "run reactorbench explain sample."
        )
        yield Part("left-out", "What does not apply", [reason])


def _as_far_as_it_goes(blocks: Blocks) -> Blocks:
    """A solver may refuse the jobs of one part. The others still have something to teach."""
    try:
        yield from blocks
    except InputError as refusal:
        yield Callout("cap", f"The rest of this part is left out: {refusal}.")

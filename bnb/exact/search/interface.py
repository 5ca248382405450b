"""All that the search asks of a problem.

The search compares costs and bounds, and never computes one. Python asks a `SearchProblem`.
Kernels ask the five steps below, whose first argument is that problem's *context*: a named tuple
with whatever one thread needs. A problem registers its own version of each step for the class of
its context, as with `functools.singledispatch`, and only the versions in use are compiled.
"""

from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from bnb.exact.arrays import Floats, Floats32, Ints, Marks
from bnb.exact.search.incumbent import HasCost, Incumbent
from bnb.exact.search.labels import Pool, Shape
from bnb.jit import dispatched

Found = TypeVar("Found", bound=HasCost, covariant=True)


@dispatched
def expand(context: Any, pool: Pool, label: Ints, parent: int) -> None:
    """Offer the pool each child of `label`, whose place in the history is `parent`.

    An incomplete child goes to `beam.admit`, and a complete one to `beam.complete`. If any child
    that might beat the best cost is left out, `beam.drop` must be told a bound for it.
    """
    raise NotImplementedError


@dispatched
def dominates(context: Any, label: Ints, other: Ints) -> bool:
    """Whether `label` can be completed at no greater cost than `other`, which has the same key."""
    raise NotImplementedError


@dispatched
def bound_label(context: Any, label: Ints, best: int) -> tuple[int, int]:
    """The label's bound at the present multipliers, and the highest that could beat `best`.

    Every label of the frontier comes here before a pass, so this may also update the label's own
    fields for those multipliers.
    """
    raise NotImplementedError


@dispatched
def trace_label(context: Any, label: Ints, subgradient: Floats32) -> None:
    """Write how the label's bound grows with each multiplier into `subgradient`, which is zero."""
    raise NotImplementedError


@dispatched
def as_bound(context: Any, cost: int) -> int:
    """A cost in the units of bounds."""
    raise NotImplementedError


class MultiplierVector(NamedTuple):
    values: Floats  # [multiplier]
    scaling: Floats32  # [multiplier] how far a unit of subgradient should move it
    nonnegative: int  # how many of them, counted from the first, may not be negative


class SearchProblem(Protocol[Found]):
    """A problem with a Lagrangian relaxation. Its methods charge their work to the budget."""

    # What passes need.

    context: Any  # for the calling thread; it is replaced whenever the relaxation changes
    shape: Shape
    child_level: Ints  # [level] the lowest that a child can have; other levels have no children
    label_room: int  # it rises with each call of `lengthen_labels`
    most_layers: int  # in a pass
    step_work: int  # how long one of a pool's `most_steps` can take, relative to the quickest

    def new_context(self) -> Any:
        """One with working memory of its own."""

    def root(self) -> Ints:
        """The label with nothing decided."""

    def lengthen_labels(self) -> None:
        """Make room for a label that was TOO_LONG. New fields come last, and start as zeros.

        The subproblems must stay solved.
        """

    def solution(self, moves: list[int], keys: Ints) -> Found:
        """From each move, with what the history keeps of the key of the label that made it."""

    def improve(self, incumbent: Incumbent[Any], labels: Ints, history: Ints, work: int) -> None:
        """Look for better solutions by means of its own, if it has any, in about so much work.

        It may set out from the frontier's `labels`, but must leave them as they are.
        """
        return

    def facts(self, labels: Ints) -> Marks:
        """[label, fact] What is true of each label. The frontier may be split on any of these."""
        return np.empty((len(labels), 0), np.bool_)

    def cost_at_least(self, bound: int) -> int:
        """The least cost that a solution with this bound can have."""

    # What the dual needs.

    typical_cost: int  # of one move; gaps are measured in it
    trace_work: int  # of one call of `trace_label`
    strength: int  # 0 for a cheap first relaxation, not worth a frontier or a core
    has_starts: bool = True  # which elimination and the core can do without

    def multipliers(self) -> MultiplierVector: ...

    def set_multipliers(self, values: Floats) -> None:
        """Round `values`, in place, to valid multipliers, whatever they hold, and adopt those."""

    def solve_subproblems(self) -> None:
        """Bounds can be read from now until the multipliers or the relaxation change."""

    def useful_starts(self, labels: Ints, margins: Ints) -> Marks:
        """Mark the starts through which some label's margin is not positive.

        A *start* is a decision that the relaxation can be made to do without. A *margin* is a
        bound less the highest one that could beat the incumbent.
        """

    def core_starts(self, labels: Ints, margins: Ints) -> Marks:
        """The same by the relaxation alone, so that a core holds its best starts."""
        return self.useful_starts(labels, margins)

    def keep_starts(self, keep: Marks) -> None:
        """Remove the other starts, and strike from `keep` any that go with them."""

    def strengthen(self, work: float) -> None:
        """Raise `strength`, if there is a relaxation that fits and that `work` could solve."""

    def copy(self) -> Self:
        """One for `keep_starts` to make a core or a case of, whose multipliers are its own."""

"""The bundle: the cuts that are kept, as a model of the dual function.

The next multipliers maximise that model, less a penalty for straying from the *centre*, which
holds the best multipliers so far. That is the proximal bundle method. Any multipliers give a valid
bound, so nothing here can cause a false claim.
"""

from typing import NamedTuple

import numpy as np

from bnb.exact.arrays import Floats, Floats32, Ints
from bnb.exact.search.dual.cuts import Cuts
from bnb.exact.search.interface import MultiplierVector
from bnb.jit import inexact, inlined, lean_kernel

MOST_CUTS = 96  # with several parts, a third of that for each

# The places in the scalars of a bundle.
ADDED = 0  # cuts so far, for each part
SHORTFALL = 1  # at the centre
PREDICTED = 2  # the gain that the model expects of `trial`


class Bundle(NamedTuple):
    """From a single label, each subproblem is a part with its own cuts, which converges faster.

    From several, the choice of label ties the subproblems together, and there is one part.
    """

    subgradient: Floats32  # [part, cut, multiplier]
    intercept: Floats  # [part, cut] the cut's value where all multipliers are zero
    weight: Floats  # [part, cut] its share in the master problem's solution
    last_used: Ints  # [part, cut] how many had been added when it last had a share
    scaling: Floats32  # [multiplier] see `MultiplierVector`
    nonnegative: int
    step_size: Floats  # [1]
    centre: Floats  # [multiplier] whole numbers
    trial: Floats  # [multiplier] the ones being tried; whole numbers
    scalars: Ints

    @property
    def shortfall(self) -> int:
        return int(self.scalars[SHORTFALL])

    @property
    def added(self) -> int:
        return int(self.scalars[ADDED])


def new_bundle(multipliers: MultiplierVector, parts: int) -> Bundle:
    values, scaling, nonnegative = multipliers
    shape = parts, MOST_CUTS if parts == 1 else MOST_CUTS // 3
    return Bundle(
        subgradient=np.empty((*shape, len(values)), np.float32),
        intercept=np.empty(shape),
        weight=np.empty(shape),
        last_used=np.empty(shape, np.int64),
        scaling=scaling,
        nonnegative=nonnegative,
        step_size=np.empty(1),
        centre=values,
        trial=values.copy(),
        scalars=np.zeros(3, np.int64),
    )


@lean_kernel
def add_cuts(bundle: Bundle, cuts: Cuts) -> None:
    """Add cuts that were found at the multipliers of `trial`."""
    parts, places = bundle.intercept.shape
    for part in range(parts):
        # A cut that lies below the new value stands for a solution that has since been ruled out.
        intercept = bundle.intercept[part]
        for old in range(min(bundle.scalars[ADDED], places)):
            lowest = cuts.value[0, part] - dot(bundle.subgradient[part, old], bundle.trial)
            intercept[old] = max(intercept[old], lowest)

        for rank in range(len(cuts.value)):
            added = bundle.scalars[ADDED] + rank
            cut = added if added < places else _free_place(bundle, part)
            subgradient, found = bundle.subgradient[part, cut], cuts.subgradient[rank, part]
            for index in range(len(subgradient)):
                subgradient[index] = found[index]
            intercept[cut] = cuts.value[rank, part] - dot(subgradient, bundle.trial)
            bundle.weight[part, cut], bundle.last_used[part, cut] = added == 0, added
    bundle.scalars[ADDED] += len(cuts.value)


@inlined
def _free_place(bundle: Bundle, part: int) -> int:
    """The place of the cut that has been of least use. Its weight goes to the heaviest."""
    weight, last_used = bundle.weight[part], bundle.last_used[part]
    worst = heaviest = 0
    for cut in range(len(weight)):
        if (last_used[cut], weight[cut]) < (last_used[worst], weight[worst]):
            worst = cut
    for cut in range(len(weight)):
        if heaviest == worst or (cut != worst and weight[cut] > weight[heaviest]):
            heaviest = cut
    weight[heaviest] += weight[worst]
    return worst


@inexact
def dot(subgradient: Floats32, multipliers: Floats) -> float:
    total = 0.0
    for index in range(len(subgradient)):
        total += subgradient[index] * multipliers[index]
    return total

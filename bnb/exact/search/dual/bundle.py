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

MOST_CUTS = 96
MEMORY = 0.9  # the share of the drift that outlasts a move
LEAST_STRETCH = 0.04

# The places in the scalars of a bundle.
ADDED = 0  # cuts so far
SHORTFALL = 1  # at the centre
PREDICTED = 2  # the gain that the model expects of `trial`


class Bundle(NamedTuple):
    subgradient: Floats32  # [cut, multiplier]
    intercept: Floats  # [cut] the cut's value where all multipliers are zero
    weight: Floats  # [cut] its share in the master problem's solution
    last_used: Ints  # [cut] how many had been added when it last had a share
    scaling: Floats32  # [multiplier] see `MultiplierVector`
    drift: Floats32  # [multiplier] the centre's recent moves, in steps
    stretch: Floats32  # [multiplier] it multiplies `scaling`; see `move_centre`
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


def new_bundle(multipliers: MultiplierVector) -> Bundle:
    values, scaling, nonnegative = multipliers
    return Bundle(
        subgradient=np.empty((MOST_CUTS, len(values)), np.float32),
        intercept=np.empty(MOST_CUTS),
        weight=np.empty(MOST_CUTS),
        last_used=np.empty(MOST_CUTS, np.int64),
        scaling=scaling,
        drift=np.zeros(len(values), np.float32),
        stretch=np.ones(len(values), np.float32),
        nonnegative=nonnegative,
        step_size=np.empty(1),
        centre=values,
        trial=values.copy(),
        scalars=np.zeros(3, np.int64),
    )


def move_centre(bundle: Bundle, shortfall: int) -> None:
    """Centre on the trial, and lengthen the steps of the multipliers that keep moving one way.

    A few must travel a thousand times as far as the rest, which a step of that size would spoil.
    """
    drift = bundle.drift
    drift *= MEMORY
    drift += (bundle.trial - bundle.centre) / np.sqrt(bundle.scaling + 1e-9)
    if (size := drift @ drift) > 0:
        bundle.stretch[:] = LEAST_STRETCH + abs(drift) * (np.count_nonzero(drift) / size) ** 0.5
    bundle.centre[:], bundle.scalars[SHORTFALL] = bundle.trial, shortfall


@lean_kernel
def add_cuts(bundle: Bundle, cuts: Cuts) -> None:
    """Add cuts that were found at the multipliers of `trial`."""
    # A cut that lies below the new value stands for a solution that has since been ruled out.
    for old in range(min(bundle.scalars[ADDED], len(bundle.weight))):
        lowest = cuts.value[0] - dot(bundle.subgradient[old], bundle.trial)
        bundle.intercept[old] = max(bundle.intercept[old], lowest)

    for rank in range(len(cuts.value)):
        added = bundle.scalars[ADDED] + rank
        cut = added if added < len(bundle.weight) else _free_place(bundle)
        subgradient, found = bundle.subgradient[cut], cuts.subgradient[rank]
        for index in range(len(subgradient)):
            subgradient[index] = found[index]
        bundle.intercept[cut] = cuts.value[rank] - dot(subgradient, bundle.trial)
        bundle.weight[cut], bundle.last_used[cut] = added == 0, added
    bundle.scalars[ADDED] += len(cuts.value)


@inlined
def _free_place(bundle: Bundle) -> int:
    """The place of the cut that has been of least use. Its weight goes to the heaviest."""
    weight, last_used = bundle.weight, bundle.last_used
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

"""The script of a proof: what was done with which multipliers, so that a verifier can do it again.

Most multipliers that tuning tries prune nothing, and are left out.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bnb.exact.arrays import Floats
from bnb.exact.search.interface import SearchProblem


@dataclass
class Step:
    """Prune the frontier with these multipliers, and then perhaps do more with them."""

    multipliers: Floats
    strength: int  # of the relaxation
    eliminate: bool = False
    expand_below: int | None = None  # the level at which the next frontier begins
    # Each proves the bound for the labels that share its facts. Nothing follows them.
    cases: list[tuple[dict[int, bool], "Script"]] = field(default_factory=list)


class Script:
    def __init__(self) -> None:
        self.steps: list[Step] = []

    def step(self, problem: SearchProblem[Any]) -> Step:
        """One for the present multipliers: the last, if it has only pruned with the same."""
        multipliers, strength = problem.multipliers().values, problem.strength
        last = self.steps[-1] if self.steps else None
        if (
            last is None
            or last.eliminate
            or last.expand_below is not None
            or last.strength != strength
            or not np.array_equal(last.multipliers, multipliers)
        ):
            self.steps.append(Step(multipliers, strength))
        return self.steps[-1]

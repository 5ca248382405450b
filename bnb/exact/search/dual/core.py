"""The core: the few starts that have lately been on a nearly cheapest path.

Most starts are far too dear to matter to the best multipliers, long before any can be eliminated.
Tuning on the core alone is many times faster. It only chooses multipliers, so it can claim nothing.
"""

import numpy as np

from bnb.exact.arrays import Marks

SHARE = 0.02  # of the starts, admitted each time
FEWEST = 150  # admitted, since fewer would not make an evaluation any quicker
LIFE = 4  # gains, for which a start then stays
FIRST_SLACK = 1 / 30  # of the shortfall


class Core:
    def __init__(self) -> None:
        self._life = np.zeros(0, np.int8)  # [start] or empty before the first admission
        self._slack = 0.0  # how much dearer than the cheapest a path may be

    def slack_within(self, shortfall: int) -> int:
        self._slack = min(self._slack or shortfall * FIRST_SLACK, shortfall)
        return int(self._slack)

    def admit(self, marks: Marks) -> Marks:
        """Take in the marked starts, and steer the slack towards their due share. Returns all."""
        if len(self._life) == 0:
            self._life = np.zeros(len(marks), np.int8)
        self._life[marks] = LIFE
        wanted = max(len(marks) * SHARE, FEWEST) / (np.count_nonzero(marks) or 1)
        self._slack *= min(max(wanted**0.5, 0.5), 2)
        return self._life > 0

    def age(self) -> None:
        """Only when the bound improves, or the same starts would go missing again and again."""
        self._life -= self._life > 0

    def renumber(self, kept: Marks) -> None:
        """Follow an elimination."""
        if len(self._life):
            self._life = self._life[kept]

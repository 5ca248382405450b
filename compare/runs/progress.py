"""The hook through which a campaign says how it is going."""

import re
import sys

from compare.runs.run import Run

# A notice of this form takes the place of the one before it, where a line can be rewritten.
COMPILED = re.compile(r"Compiled (\d+) of (\d+) ")


class Progress:
    """Override what you want to hear of. Calls come one at a time, in the caller's thread."""

    def planned(self, total: int, stored: int) -> None:
        """The campaign has `total` runs, and `stored` of them need not be made again."""

    def advanced(
        self, instance: str, solver: str, objective: int | None, bound: int | None
    ) -> None:
        """A run has begun, or has a better schedule or bound."""

    def finished(self, run: Run) -> None:
        """A run has ended and, if there is a store, is saved."""

    def notice(self, text: str) -> None:
        """A warning, or word of how far a solver is compiled."""
        count = COMPILED.match(text)
        more_to_come = count and count[1] != count[2] and sys.stderr and sys.stderr.isatty()
        print(text, end="\r" if more_to_come else "\n", file=sys.stderr, flush=True)

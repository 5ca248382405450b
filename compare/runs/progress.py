"""The hook through which a campaign says how it is going."""

import sys

from compare.runs.run import Run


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
        """A warning, or word that a solver is being compiled."""
        print(text, file=sys.stderr)

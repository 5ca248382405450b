"""What the hints need of each kind of problem."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from bnb.exact.search.budget import Budget, Halt
from instances import Control, Instance, Schedule

Group = dict[str, Any]  # as docs/certificates.md describes it


class Kind(Protocol):
    """Jobs are positions in the instance, and bounds are in its units."""

    def simple_bounds(self, instance: Instance) -> tuple[int, dict[int, int]]:
        """The best bound that needs no hints, and what each job that matters costs alone."""

    def groups(
        self, instance: Instance, schedule: Schedule, bound: int, control: Control
    ) -> list[tuple[list[int], int]]:
        """Disjoint groups of jobs, with bounds that add up to `bound` if there is time."""

    def attempt(
        self, instance: Instance, jobs: Sequence[int], bound: int, control: Control
    ) -> tuple[int, Group | None]:
        """The bound reached, and its hints if it was proved in full."""


@contextmanager
def half_the_time(control: Control) -> Iterator[Budget]:
    """The other half is kept for proving less."""
    budget = Budget(control)
    budget.reserve = min(control.remaining() / 2, 10**9) + 0.01
    try:
        with suppress(Halt, MemoryError):
            yield budget
    finally:
        budget.close()

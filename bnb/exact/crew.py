"""Threads that run kernels side by side, which they can because kernels release the interpreter.

Waking a sleeping thread can take most of a millisecond, as long as many a task. So a thread that
has nothing to do first lingers, awake, for a few milliseconds.
"""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from bnb.exact.labels import private_rows
from bnb.exact.problem import Ints
from bnb.jit import lean_kernel
from bnb.shared_memory import peek

Item = TypeVar("Item")
Value = TypeVar("Value")

LOOKS = 16_000_000


class Crew:
    """The calling thread and its helpers, which start when first needed."""

    def __init__(self, threads: int) -> None:
        self._helpers = [ThreadPoolExecutor(1) for _ in range(threads - 1)]
        self._looks = LOOKS if threads <= (os.cpu_count() or 1) else 0
        self._called, *self._answered = private_rows(threads, 16)  # the last round, for each

    def run(self, task: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """The task's value for each item. There must be no more items than threads."""
        if len(items) == 1:
            return [task(items[0])]
        number, helpers = int(self._called[0]) + 1, self._helpers[: len(items) - 1]
        others = [
            helper.submit(task, item) for helper, item in zip(helpers, items[1:], strict=True)
        ]
        for helper, answered in zip(helpers, self._answered, strict=False):
            helper.submit(self._answer, answered, number)
        self._called[0] = number
        first = task(items[0])
        for answered in self._answered[: len(helpers)]:
            linger(answered, number, self._looks)
        return [first, *(other.result() for other in others)]

    def close(self) -> None:
        self._called[0] += 2
        for helper in self._helpers:
            helper.shutdown()

    def _answer(self, answered: Ints, number: int) -> None:
        answered[0] = number
        linger(self._called, number + 1, self._looks)


@lean_kernel
def linger(counter: Ints, value: int, looks: int) -> None:
    """Return once another thread has raised `counter[0]` to `value`, or after so many looks."""
    for _ in range(looks):
        if peek(counter) >= value:
            return

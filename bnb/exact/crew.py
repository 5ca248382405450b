"""Threads that run kernels side by side, which they can because kernels release the interpreter.

Waking a sleeping thread can take most of a millisecond, as long as many a task. So a thread that
has nothing to do first lingers, awake, for a few milliseconds.
"""

import os
from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from bnb.exact.labels import private_rows
from bnb.exact.problem import Ints
from bnb.jit import lean_kernel
from bnb.shared_memory import peek

Value = TypeVar("Value")

LOOKS = 16_000_000


class Crew:
    """The calling thread and its helpers."""

    def __init__(self, threads: int) -> None:
        looks = LOOKS if threads <= (os.cpu_count() or 1) else 0
        self._helpers = [_Helper(looks) for _ in range(threads - 1)]

    def run(self, task: Callable[[int], Value], count: int) -> list[Value]:
        """`task(thread)` for the first `count` threads. All end before it returns or raises."""
        helpers = self._helpers[: count - 1]
        for thread, helper in enumerate(helpers, start=1):
            helper.tasks.send(partial(task, thread))
        try:
            first = task(0)
        finally:
            outcomes = [helper.outcomes.receive() for helper in helpers]
        for outcome in outcomes:
            if isinstance(outcome, BaseException):
                raise outcome
        return [first, *outcomes]

    def close(self) -> None:
        for helper in self._helpers:
            helper.tasks.send(None)
            helper.join()


class _Helper(Thread):
    def __init__(self, looks: int) -> None:
        super().__init__(daemon=True)
        self.tasks, self.outcomes = _Line(looks), _Line(looks)
        self.start()

    def run(self) -> None:
        while task := self.tasks.receive():
            try:
                self.outcomes.send(task())
            except BaseException as error:
                self.outcomes.send(error)
            del task  # it may hold tables that are to be freed


class _Line:
    """A queue from one thread to another, whose receiver lingers before it sleeps."""

    def __init__(self, looks: int) -> None:
        self._queue: SimpleQueue[Any] = SimpleQueue()
        self._looks, self._received, self._sent = looks, 0, private_rows(1, 1).ravel()

    def send(self, message: object) -> None:
        self._queue.put(message)
        self._sent[0] += 1

    def receive(self) -> Any:
        self._received += 1
        linger(self._sent, self._received, self._looks)
        return self._queue.get()


@lean_kernel
def linger(counter: Ints, value: int, looks: int) -> None:
    """Return once another thread has raised `counter[0]` to `value`, or after so many looks."""
    for _ in range(looks):
        if peek(counter) >= value:
            return

"""Threads that run kernels side by side, which they can because kernels release the interpreter.

Waking a sleeping thread can take most of a millisecond, as long as many a task. So a thread that
has nothing to do first spins for about a millisecond, in which it gives way to any other.
"""

from collections.abc import Callable
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

from bnb.exact.arrays import Ints, private_rows
from bnb.jit import CAN_GIVE_WAY, give_way, lean_kernel

Value = TypeVar("Value")

SPINS = 2_000 if CAN_GIVE_WAY else 0


class Threads:
    """The calling thread and its helpers, which start when first needed."""

    def __init__(self, count: int) -> None:
        self.count = count  # that the run may use
        self._helpers: list[_Helper] = []

    def run(self, task: Callable[[int], Value], count: int) -> list[Value]:
        """`task(thread)` for the first `count` threads. All end before it returns or raises."""
        while len(self._helpers) < count - 1:
            self._helpers.append(_Helper())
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
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.tasks, self.outcomes = _Channel(), _Channel()
        self.start()

    def run(self) -> None:
        while task := self.tasks.receive():
            try:
                self.outcomes.send(task())
            except BaseException as error:
                self.outcomes.send(error)
            del task  # it may hold tables that are to be freed


class _Channel:
    """A queue from one thread to another, whose receiver spins before it sleeps."""

    def __init__(self) -> None:
        self._queue: SimpleQueue[Any] = SimpleQueue()
        self._received, self._sent = 0, private_rows(1, 1).ravel()

    def send(self, message: object) -> None:
        self._queue.put(message)
        self._sent[0] += 1

    def receive(self) -> Any:
        self._received += 1
        spin_until(self._sent, self._received, SPINS)
        return self._queue.get()


@lean_kernel
def spin_until(counter: Ints, value: int, spins: int) -> None:
    """Return once another thread has raised `counter[0]` to `value`, or after so many spins."""
    for _ in range(spins):
        if counter[0] >= value:
            return
        give_way()  # being opaque to the compiler, it also forces a fresh read of the counter

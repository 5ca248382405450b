"""Ctrl-C lands between kernels, never inside one's return.

Numba runs Python code to build the arrays and named tuples that a kernel returns. A signal's
handler can run there, and if it raises, Numba goes on with a null pointer and crashes. So while
kernels run, what a handler raises is held back, and is raised once they have stopped.

`_signal` is the module that `signal` wraps. The wrapper's enums take a tenth of a small solve.
"""

import _signal as signal  # type: ignore[import-not-found]
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from threading import current_thread, main_thread
from types import FrameType
from typing import Concatenate, ParamSpec

from numba.core import event

from instances import Claim, Control, Instance

Options = ParamSpec("Options")

# Those with which people, timers and job schedulers stop a program. Looking at all takes too long.
_NAMES = ("INT", "BREAK", "TERM", "HUP", "QUIT", "ALRM", "VTALRM", "PROF", "XCPU", "USR1", "USR2")
_SIGNALS = [getattr(signal, f"SIG{name}") for name in _NAMES if hasattr(signal, f"SIG{name}")]


def interruptible(
    solve: Callable[Concatenate[Instance, Control, Options], Claim],
) -> Callable[..., Claim]:
    """On Ctrl-C, stop a solver through its `control`, and only then raise KeyboardInterrupt."""

    @wraps(solve)
    def guarded(
        instance: Instance, control: Control, *args: Options.args, **options: Options.kwargs
    ) -> Claim:
        with holding_signals(control):
            return solve(instance, control, *args, **options)

    return guarded


@contextmanager
def holding_signals(control: Control) -> Iterator[None]:
    """If a handler raises, set `control.interrupted` until the block ends, and raise it then."""
    if current_thread() is not main_thread():  # handlers run in no other
        yield
        return
    holder = _Holder(control)
    try:
        for number in holder.handlers:
            signal.signal(number, holder)
        yield
    finally:
        holder.close()


class _BetweenPasses(event.Listener):
    """Compiling takes long, so what is held is also raised between the compiler's passes."""

    held: BaseException | None = None

    def on_start(self, _: object) -> None:
        if self.held is not None and current_thread() is main_thread():
            raise self.held

    def on_end(self, _: object) -> None:
        pass


_BETWEEN_PASSES = _BetweenPasses()
event.register("numba:run_pass", _BETWEEN_PASSES)  # type: ignore[no-untyped-call]


class _Holder:
    """It stands in for the handlers."""

    def __init__(self, control: Control) -> None:
        found = ((number, signal.getsignal(number)) for number in _SIGNALS)
        self.handlers = {number: handler for number, handler in found if callable(handler)}
        self._control, self._was_interrupted = control, control.interrupted
        self._held: BaseException | None = None
        self._open = True

    def __call__(self, number: int, frame: FrameType | None) -> None:
        try:
            self.handlers[number](number, frame)
        except BaseException as error:
            if not self._open:
                raise
            self._held, self._control.interrupted = error, True
            _BETWEEN_PASSES.held = error

    def close(self) -> None:
        try:
            for number, handler in self.handlers.items():
                if signal.getsignal(number) is self:  # unless a handler has put in another
                    signal.signal(number, handler)
        finally:
            self._open = False
            if self._held is not None:
                _BETWEEN_PASSES.held = None
                self._control.interrupted = self._was_interrupted
                raise self._held from None

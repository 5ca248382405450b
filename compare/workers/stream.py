"""Inside a worker process: send incumbents and bounds as they come, without slowing the solver."""

from collections.abc import Callable
from threading import Lock, Timer
from time import perf_counter, thread_time
from typing import Any, BinaryIO

from compare.solvers.claimed_numbers import lower_bound
from compare.workers.wire import Kind, encode, pack

# Sending may take this many seconds of CPU time, plus this share of the run so far.
_ALLOWANCE = 0.002
_SHARE = 0.02


class Channel:
    """The pipe to the runner. Solvers may call back from several threads."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._lock = Lock()

    def send(self, kind: Kind, payload: object) -> None:
        line = encode(kind, payload)
        with self._lock:
            self._pipe.write(line)
            self._pipe.flush()


class _Unplugged:
    """What a pool's process gets when it is handed the `control`: its clock, but no line."""

    def offer(self, value: object) -> None:
        pass

    bound = offer


class Stream:
    """One run's incumbents and bounds."""

    def __init__(self, channel: Channel, started: float) -> None:
        self._incumbents = _Throttle(channel, Kind.INCUMBENT, pack, started)
        self._bounds = _Throttle(channel, Kind.BOUND, int, started)
        self._best_bound: int | None = None
        self.incumbent = self._incumbents.offer

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Unplugged, ()

    def bound(self, value: object) -> None:
        bound = lower_bound(value)
        if bound is not None and (self._best_bound is None or bound > self._best_bound):
            self._best_bound = bound
            self._bounds.offer(bound)

    def close(self) -> None:
        self._incumbents.close()
        self._bounds.close()


class _Throttle:
    """Sends at once while that is cheap, since the solver's next step may be a segfault.

    Beyond the allowance it holds the latest value only, and a timer sends that.
    """

    def __init__(
        self, channel: Channel, kind: Kind, convert: Callable[[Any], object], started: float
    ) -> None:
        self._channel, self._kind, self._convert, self._started = channel, kind, convert, started
        self._lock = Lock()
        self._held: tuple[float, object] | None = None
        self._timer: Timer | None = None
        self._spent = 0.0
        self._closed = False

    __reduce__ = Stream.__reduce__

    def offer(self, value: object) -> None:
        with self._lock:
            if self._closed:  # a thread that the solver left behind must not reach the next run
                return
            now = perf_counter() - self._started
            self._held = (now, value)
            wait = (self._spent - _ALLOWANCE) / _SHARE - now
            if wait <= 0:
                self._send()
            elif self._timer is None:
                self._timer = Timer(wait, self._send_late)
                self._timer.start()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._timer is not None:
                self._timer.cancel()
            self._send()

    def _send_late(self) -> None:
        with self._lock:
            self._timer = None
            self._send()

    def _send(self) -> None:
        if self._held is not None:
            before = thread_time()
            (seconds, value), self._held = self._held, None
            self._channel.send(self._kind, (seconds, self._convert(value)))
            self._spent += thread_time() - before

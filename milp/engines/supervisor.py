"""Run an engine in a thread of its own, so that the caller's thread stays in charge.

Ctrl-C and errors in the runner's callbacks are then raised in plain Python. Inside a native
callback, HiGHS would swallow them and report a solve error.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import TypeVar

from instances import Control

T = TypeVar("T")

POLL_SECONDS = 0.02


class Supervisor:
    """Carries an engine's news to the caller's thread, and the order to stop the other way."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self._news: SimpleQueue[Callable[[], None] | None] = SimpleQueue()

    def post(self, handle: Callable[[T], None], news: T) -> None:
        """From the engine's thread: have `handle(news)` called in the caller's."""
        self._news.put(partial(handle, news))

    def run(self, search: Callable[[], T], stop: Callable[[], None]) -> T:
        """`stop` is called repeatedly, as an engine can miss a call made while it starts up."""
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(search)
            running.add_done_callback(lambda _: self._news.put(None))
            try:
                while self._handle_news():
                    if self._control.due():
                        stop()
            finally:
                while not running.done():
                    stop()
                    with suppress(TimeoutError):
                        running.exception(POLL_SECONDS)
        return running.result()

    def _handle_news(self) -> bool:
        """False once the engine has ended."""
        try:
            handle = self._news.get(timeout=POLL_SECONDS)
        except Empty:
            return True
        if handle is not None:
            handle()
        return handle is not None

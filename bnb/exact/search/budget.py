"""What a search may spend: time, nodes, memory and threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cached_property

import psutil

from bnb.exact.arrays import Ints, private_rows
from bnb.exact.search.threads import Threads
from bnb.resources import free_memory
from instances import Control, Stop

DEFAULT_MEMORY = 1500 * 2**20  # for the relaxation and labels, so that the process stays under 2 GB
SMALL = 4 * 2**20  # needs no look at the machine
WATCH_SECONDS = 0.02  # between looks at the clock while a kernel runs


class Halt(Exception):
    """The run must end now. Everything found so far has already been recorded."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop


class Budget:
    def __init__(self, control: Control) -> None:
        self.control, self.threads = control, Threads(control.threads)
        self.nodes = 0  # labels expanded
        # Work is counted, not timed, so that a run repeats exactly. A unit is about 35 ns.
        self.work = 0
        self.report: Callable[[], None] = lambda: None  # called whenever work is spent
        # Handing over the solution takes about as long as it took to get this far.
        self.reserve = 3 * control.elapsed() + min(control.time_limit / 50, 0.1)
        self._abandoned = False  # by an exception in `watch`

    @cached_property
    def alarm(self) -> Ints:
        """[1] Kernels that may run long stop when this is set."""
        return private_rows(1, 1).ravel()

    @cached_property
    def _watched(self) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(1)

    @cached_property
    def memory(self) -> int:
        """The bytes that the relaxation and the labels may take together."""
        if self.control.memory_limit is None:
            return min(DEFAULT_MEMORY, free_memory() // 2)
        free = self.control.memory_limit - psutil.Process().memory_info().rss
        return max(free * 3 // 4, 2 * SMALL)

    def fits(self, size: int) -> bool:
        """Whether `size` bytes fit in the half of the memory that either of those has."""
        return size <= SMALL or size <= self.memory // 2

    def nodes_left(self) -> int:
        limit = self.control.node_limit
        return 2**62 if limit is None else min(limit - self.nodes, 2**62)

    def spend(self, work: int, nodes: int = 0) -> None:
        """Account for a kernel call, report progress, and halt if the run is due to stop."""
        self.work += work
        self.nodes += nodes
        self.report()
        if stop := self.due():
            raise Halt(stop)

    def due(self) -> Stop | None:
        """Why the search should stop now, if it should."""
        if not self.control.interrupted and self.control.remaining() <= self.reserve:
            return Stop.TIME_LIMIT
        return Stop.INTERRUPTED if self.control.interrupted or self._abandoned else None

    def watch(self, task: Callable[[], None]) -> None:
        """Run kernels that may take long, and so read the alarm, in another thread.

        This thread only watches the clock. It rings the alarm when the run is due to stop, or on
        a KeyboardInterrupt, which Python cannot raise in a thread that is inside a kernel.
        """
        try:
            running = self._watched.submit(task)
            while wait([running], WATCH_SECONDS).not_done:
                if self.due():
                    self.alarm[0] = 1
        except BaseException:
            self.alarm[0] = self._abandoned = True
            raise
        running.result()

    def close(self) -> None:
        """Wait for the threads that were started."""
        if "_watched" in vars(self):
            self._watched.shutdown()
        self.threads.close()

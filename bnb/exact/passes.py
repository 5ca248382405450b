"""One pass of the search: from the frontier to the end, keeping at most `width` labels a layer."""

from collections.abc import Callable

import numpy as np

from bnb.exact.budget import Budget, Halt
from bnb.exact.desk import new_desk
from bnb.exact.frontier import Frontier
from bnb.exact.incumbent import Incumbent
from bnb.exact.labels import (
    BEST,
    BEST_ORIGIN,
    CEILING,
    CRAMPED,
    DROPPED,
    NEVER,
    NODES,
    SIZE,
    STARVED,
    WORK,
    new_pool,
    private_rows,
)
from bnb.exact.layers import (
    BLOCK,
    END,
    NEXT,
    REMEMBERED,
    SAVED,
    SAVED_HISTORY,
    SKIP,
    Layers,
    advance,
    merge,
    retrace,
)
from bnb.exact.plan import Plan
from bnb.exact.relaxation import Relaxation
from bnb.exact.rules import FRONTIER
from instances import Stop

WORK_PER_CALL = 2_000_000  # between looks at the clock
SHARED_LAYER = 256  # smaller layers are not worth a second thread
WATCHED_STEPS = 1 << 21  # times the jobs; below that, no one label takes long


def widest(r: Relaxation, frontier: Frontier, budget: Budget, least: int, most: int) -> int:
    """The width up to `most` that fits in memory. Threads are given up before width is."""
    return max(least, _room(r, frontier, budget, most, pools=1))


def _room(r: Relaxation, frontier: Frontier, budget: Budget, width: int, pools: int) -> int:
    """`width` if its layer, checkpoint, pools and history fit, or else the width that does."""
    fields, remembered = frontier.layout.end, frontier.history.shape[1]
    each = 8 * (2 * fields + pools * (2 * fields + 8) + _most_layers(r) * remembered)
    if budget.fits(each * width + frontier.history.nbytes):
        return width
    return int((budget.memory // 2 - frontier.history.nbytes) // each)


def _most_layers(r: Relaxation) -> int:
    """Layers begin at different ticks, at least `p` apart."""
    return min(len(r.grid.after), int(r.grid.time[-1]) // r.problem.p + 1)


class Pass:
    """A pass that loses no label is a proof. Otherwise the least bound that it lost is valid."""

    def __init__(
        self,
        r: Relaxation,
        frontier: Frontier,
        incumbent: Incumbent,
        budget: Budget,
        width: int,
        patience: int = 1,
    ) -> None:
        """`patience` multiplies the steps that the sets of one batch may take."""
        self.r, self.frontier, self.incumbent, self.budget = r, frontier, incumbent, budget
        layout, (known, remembered) = frontier.layout, frontier.history.shape
        steps = (1024 + 64 * width) * patience
        shared = width > SHARED_LAYER and _room(r, frontier, budget, width, budget.threads) == width
        self.workers = [
            (new_pool(layout, width, incumbent.cost), new_desk(r, layout, steps, budget.alarm))
            for _ in range(budget.threads if shared else 1)
        ]
        self.pool, self.desk = self.workers[0]
        self.pool.labels[: len(frontier.labels)] = frontier.labels
        self.pool.tally[SIZE] = len(frontier.labels)
        # Fluid tables are too weak for their labels to be worth keeping as a frontier.
        checkpoint = width // 2 if r.tables.width and r.problem.rules & FRONTIER else 0
        self.layers = Layers(
            np.empty((width, layout.end), np.int64),
            np.empty((known + width * _most_layers(r), remembered), np.int64),
            np.empty((checkpoint, layout.end), np.int64),
            np.array([0, 0, known, known, 0, known, 0, 0]),
        )
        self.layers.history[:known] = frontier.history

    @property
    def starved(self) -> bool:
        """Whether more patience would have kept a label."""
        return bool(self.pool.tally[STARVED])

    def run(self) -> int:
        """Improve the incumbent and its bound, and move the frontier on. Returns the work done."""
        r, pool, layers = self.r, self.pool, self.layers
        work_before = self.budget.work
        while self._has_labels():
            self._call(self._advance)

        lost = int(pool.tally[DROPPED])
        self.incumbent.raise_bound(NEVER if lost == NEVER else r.scale.cost_at_least(lost))
        if layers.tally[SAVED_HISTORY] > len(self.frontier.history):
            self.frontier.labels = layers.checkpoint[: layers.tally[SAVED]]
            self.frontier.history = layers.history[: layers.tally[SAVED_HISTORY]].copy()
        if pool.tally[CRAMPED]:
            self.frontier.make_room(r.problem)
        return self.budget.work - work_before

    def step(self, count: int) -> None:
        """Move the frontier on by `count` layers, whatever is lost. It is then no true frontier."""
        r, layout, pool, layers = self.r, self.frontier.layout, self.pool, self.layers

        def open_and_expand() -> None:
            for solo in (0, -1):
                advance(
                    r, layout, pool, self.desk, layers, NEVER // 2, self.budget.nodes_left(), solo
                )

        for _ in range(count):
            self._call(open_and_expand)
        self.frontier.labels = pool.labels[: pool.tally[SIZE]]
        self.frontier.history = layers.history[: layers.tally[REMEMBERED]]

    def _call(self, kernels: Callable[[], None]) -> None:
        """Run them within the limits, offer the best schedule, and account for the work."""
        if self.budget.nodes_left() == 0:
            raise Halt(Stop.NODE_LIMIT)
        if self.desk.most_steps * len(self.r.problem.volume) < WATCHED_STEPS:
            kernels()
        else:
            self.budget.watch(kernels)
        tally = self.pool.tally
        if tally[BEST] < self.incumbent.cost:
            time, family, finish = retrace(self.r, self.layers.history, tally[BEST_ORIGIN])
            self.incumbent.offer(Plan(time.tolist(), family.tolist(), finish.tolist()))
        work, expanded = int(tally[WORK]), int(tally[NODES])
        tally[WORK] = tally[NODES] = 0
        self.budget.spend(work, expanded)

    def _has_labels(self) -> bool:
        return bool(self.pool.tally[SIZE] or self.layers.tally[NEXT] < self.layers.tally[END])

    def _advance(self) -> None:
        """Expand labels until it is time to look at the clock, or the node limit is reached."""
        r, layout, pool, layers = self.r, self.frontier.layout, self.pool, self.layers
        solo = SHARED_LAYER if len(self.workers) > 1 else NEVER
        while self._has_labels() and not self.budget.due():
            nodes = self.budget.nodes_left() - pool.tally[NODES]
            work = WORK_PER_CALL * len(self.workers) - pool.tally[WORK]
            if nodes == 0 or work <= 0:
                return
            if layers.tally[NEXT] == 0 and solo < layers.tally[END] <= nodes:
                self._share_layer()
            else:
                advance(r, layout, pool, self.desk, layers, work, nodes, solo)

    def _share_layer(self) -> None:
        """The threads take blocks of the layer in turn, and each has a pool of its own.

        Neighbours have many children in common, so blocks leave less to merge than single labels.
        """
        r, layout, tally = self.r, self.frontier.layout, self.layers.tally
        threads = len(self.workers)
        block = tally[END] // (16 * threads) + 1
        shares = private_rows(threads, len(tally) + 16)
        shares[:, : len(tally)] = tally
        shares[:, NEXT] = np.arange(threads) * block
        shares[:, BLOCK], shares[:, SKIP] = block, (threads - 1) * block

        def expand_share(thread: int) -> bool:
            (pool, desk), share = self.workers[thread], self.layers._replace(tally=shares[thread])
            while share.tally[NEXT] < share.tally[END] and not self.budget.due():
                advance(r, layout, pool, desk, share, WORK_PER_CALL, NEVER, -1)
            return bool(share.tally[NEXT] >= share.tally[END])

        for other, _ in self.workers[1:]:
            other.tally[CEILING] = self.pool.tally[CEILING]
        done = self.budget.crew.run(expand_share, threads)
        for other, _ in self.workers[1:]:
            merge(r, layout, self.pool, self.desk, other)
        if all(done):
            tally[NEXT] = tally[END]

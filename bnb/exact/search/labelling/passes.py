"""One pass of the search: from the frontier to the end, keeping at most `width` labels a layer."""

from typing import Any

import numpy as np

from bnb.exact.arrays import private_rows
from bnb.exact.search.budget import Budget, Halt
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.frontier import Frontier
from bnb.exact.search.labelling.history import compact, retrace
from bnb.exact.search.labelling.layers import (
    BLOCK,
    END,
    NEXT,
    REMEMBERED,
    SAVED,
    SAVED_HISTORY,
    SKIP,
    Layers,
    advance,
    is_full,
    merge,
)
from bnb.exact.search.labels import (
    BEST,
    BEST_ORIGIN,
    BOUND,
    CEILING,
    DROPPED,
    NEVER,
    NODES,
    ORIGIN,
    SIZE,
    TOO_LONG,
    TOO_SLOW,
    WORK,
    new_pool,
)
from instances import Stop

WORK_PER_CALL = 2_000_000  # between looks at the clock
SHARED_LAYER = 256  # smaller layers are not worth a second thread
WATCHED_STEPS = 1 << 21  # below this many of the quickest steps, no one label takes long
HISTORY_LAYERS = 8  # full ones that the history has room for
HISTORY_ROWS = 1 << 18  # beyond those, so that a narrow pass need forget nothing
FRONTIER_SHARE = 0.5  # of the width: the largest layer that can become the frontier


def fitting_width(
    problem: SearchProblem[Any], frontier: Frontier, budget: Budget, width: int, pools: int = 1
) -> int:
    """`width` if its layer, checkpoint, pools and history fit, or else the width that does."""
    fields, remembered = problem.shape.end, frontier.history.shape[1]
    layers = min(problem.most_layers, HISTORY_LAYERS) * (remembered + 1)
    each = 8 * (2 * fields + pools * (2 * fields + 8) + layers)
    if budget.fits(each * width + frontier.history.nbytes):
        return width
    return int((budget.memory // 2 - frontier.history.nbytes) // each)


class Pass:
    """A pass that loses no label is a proof. Otherwise the least bound that it lost is valid."""

    def __init__(
        self,
        problem: SearchProblem[Any],
        frontier: Frontier,
        incumbent: Incumbent[Any],
        budget: Budget,
        width: int,
        patience: int = 1,
        beam: int | None = None,
    ) -> None:
        """`patience` multiplies the steps that one label may take. Once a label is lost, the pass
        can be no proof, and narrows to `beam`."""
        self.problem, self.frontier = problem, frontier
        self.incumbent, self.budget = incumbent, budget
        shape, (known, remembered) = problem.shape, frontier.history.shape
        steps, threads = (1024 + 64 * width) * patience, budget.threads.count
        if (
            width <= SHARED_LAYER
            or fitting_width(problem, frontier, budget, width, threads) < width
        ):
            threads = 1  # threads are given up before width is
        self.workers = [
            (problem.new_context(), new_pool(shape, width, incumbent.cost, steps, budget.alarm))
            for _ in range(threads)
        ]
        self.context, self.pool = self.workers[0]
        self.pool.labels[: len(frontier.labels)] = frontier.labels
        self.pool.scalars[SIZE] = len(frontier.labels)
        rows = min(width * (problem.most_layers + 1), width * HISTORY_LAYERS + HISTORY_ROWS)
        self.layers = Layers(
            np.empty((width, shape.end), np.int64),
            np.empty((known + rows, remembered), np.int64),
            np.empty((int(width * FRONTIER_SHARE) if problem.strength else 0, shape.end), np.int64),
            problem.child_level,
            np.array([0, 0, known, known, 0, known, 0, 0, min(beam or width, width)]),
        )
        self.layers.history[:known] = frontier.history

    @property
    def too_slow(self) -> bool:
        """Whether more patience would have kept a label."""
        return bool(self.pool.scalars[TOO_SLOW])

    def run(self) -> int:
        """Improve the incumbent and its bound, and move the frontier on. Returns the work done."""
        problem, frontier, pool, layers = self.problem, self.frontier, self.pool, self.layers
        work_before = self.budget.work
        while self._has_labels():
            self._advance_within_limits()

        lost = int(pool.scalars[DROPPED])
        self.incumbent.raise_bound(NEVER if lost == NEVER else problem.cost_at_least(lost))
        if layers.scalars[SAVED_HISTORY] > len(frontier.history):
            frontier.labels = layers.checkpoint[: layers.scalars[SAVED]]
            frontier.history = layers.history[: layers.scalars[SAVED_HISTORY]].copy()
        if pool.scalars[TOO_LONG]:
            problem.lengthen_labels()
            more = problem.shape.end - frontier.labels.shape[1]
            frontier.labels = np.pad(frontier.labels, [(0, 0), (0, more)])
        return self.budget.work - work_before

    def run_for(self, work: int) -> Frontier:
        """Stop after about `work`, with the labels that then wait. Others may have been lost."""
        until, (layer, history, *_, scalars) = self.budget.work + work, self.layers
        while self._has_labels() and self.budget.work < until:
            self._advance_within_limits()
        waiting = self.pool.labels[: self.pool.scalars[SIZE]], layer[scalars[NEXT] : scalars[END]]
        return Frontier(np.concatenate(waiting), history[: scalars[REMEMBERED]].copy())

    def _advance_within_limits(self) -> None:
        """Then offer the best solution, and account for the work."""
        if self.budget.nodes_left() == 0:
            raise Halt(Stop.NODE_LIMIT)
        if self._is_stuck():
            self._make_room()
        if self.pool.most_steps * self.problem.step_work < WATCHED_STEPS:
            self._advance()
        else:
            self.budget.watch(self._advance)
        scalars = self.pool.scalars
        if scalars[BEST] < self.incumbent.cost:
            path = retrace(self.layers.history, int(scalars[BEST_ORIGIN]))
            self.incumbent.offer(self.problem.solution(*path))
        work, expanded = int(scalars[WORK]), int(scalars[NODES])
        scalars[WORK] = scalars[NODES] = 0
        self.budget.spend(work, expanded)

    def _has_labels(self) -> bool:
        return bool(self.pool.scalars[SIZE] or self.layers.scalars[NEXT] < self.layers.scalars[END])

    def _is_stuck(self) -> bool:
        return bool(self.layers.scalars[NEXT] >= self.layers.scalars[END] and is_full(self.layers))

    def _make_room(self) -> None:
        """Forget the dead ends. If that is not enough, lose the worse half of the labels."""
        pool, layers, scalars = self.pool, self.layers, self.layers.scalars
        while pool.scalars[SIZE]:
            labels = pool.labels[: pool.scalars[SIZE]]
            origins = [labels[:, ORIGIN], layers.checkpoint[: scalars[SAVED], ORIGIN]]
            kept = compact(
                layers.history[: scalars[REMEMBERED]], len(self.frontier.history), origins
            )
            scalars[SAVED_HISTORY], scalars[REMEMBERED] = (
                kept[: scalars[SAVED_HISTORY]].sum(),
                kept.sum(),
            )
            self.budget.spend(len(kept) // 4)
            if not self._is_stuck():
                return
            labels[:] = labels[labels[:, BOUND].argsort(kind="stable")]
            pool.scalars[SIZE] = half = len(labels) // 2
            pool.scalars[DROPPED] = min(pool.scalars[DROPPED], labels[half, BOUND])

    def _advance(self) -> None:
        """Expand labels until it is time to look at the clock, or the node limit is reached."""
        pool, layers = self.pool, self.layers
        solo = SHARED_LAYER if len(self.workers) > 1 else NEVER
        while self._has_labels() and not (self._is_stuck() or self.budget.due()):
            nodes = self.budget.nodes_left() - pool.scalars[NODES]
            work = WORK_PER_CALL * len(self.workers) - pool.scalars[WORK]
            if nodes == 0 or work <= 0:
                return
            if layers.scalars[NEXT] == 0 and solo < layers.scalars[END] <= nodes:
                self._share_layer()
            else:
                advance(self.context, pool, layers, work, nodes, solo)

    def _share_layer(self) -> None:
        """The threads take blocks of the layer in turn, and each has a pool of its own.

        Neighbours have many children in common, so blocks leave less to merge than single labels.
        """
        scalars, threads = self.layers.scalars, len(self.workers)
        block = scalars[END] // (16 * threads) + 1
        shares = private_rows(threads, len(scalars) + 16)
        shares[:, : len(scalars)] = scalars
        shares[:, NEXT] = np.arange(threads) * block
        shares[:, BLOCK], shares[:, SKIP] = block, (threads - 1) * block

        def expand_share(thread: int) -> bool:
            context, pool = self.workers[thread]
            share = self.layers._replace(scalars=shares[thread])
            while share.scalars[NEXT] < share.scalars[END] and not self.budget.due():
                advance(context, pool, share, WORK_PER_CALL, NEVER, -1)
            return bool(share.scalars[NEXT] >= share.scalars[END])

        for _, other in self.workers[1:]:
            other.scalars[CEILING] = self.pool.scalars[CEILING]
        done = self.budget.threads.run(expand_share, threads)
        for _, other in self.workers[1:]:
            merge(self.context, self.pool, other)
        if all(done):
            scalars[NEXT] = scalars[END]

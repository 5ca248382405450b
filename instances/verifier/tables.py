"""One family's Lagrangian relaxation (4), and the elimination of its starts (6)."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from instances.verifier.group import Family, Stage, State, ceil_div
from instances.verifier.limits import Limits
from instances.verifier.starts import Array, Starts, moves


class Prices(NamedTuple):
    """What the families' tables share. Costs and prices are in units of 1 / `scale`."""

    p: int
    scale: int
    cell: int  # the credits that one cell stands for, or 0 for fluid tables
    ticks: Array
    charge: Array  # the λ that a batch pays at each tick
    never: int  # stands for infinity. Any number would be valid, since none is higher
    dtype: Any


class Table:
    """`rest[stage][i, k]` is the least that the family pays from the end of start i on, batch's λ
    included, if it holds the credit of cell k and runs its next batch at start i or later."""

    def __init__(
        self, family: Family, starts: Starts, pi: Sequence[int], prices: Prices, limits: Limits
    ) -> None:
        self.family, self.starts, self.prices, self.limits = family, starts, prices, limits
        # A fluid table is one cell that holds every credit, and has no π.
        self.cell = prices.cell or family.before[-1] + 1
        self.pi = pi if prices.cell else [0] * len(pi)
        self.cells = ceil_div(max(family.volume), self.cell)  # credit stops at this volume (5)
        lowest = [k * self.cell * prices.scale for k in range(self.cells)]
        self.lowest: Array = np.array(lowest, prices.dtype)
        self.rest: dict[Stage, Array] = {}
        for stage in reversed(starts):
            self._fill(stage)

    def value(self, state: State, time: int) -> int:
        """π of the unfinished jobs, plus the least that the family pays from `time` on."""
        _, wait, rest = self._ahead(state.stage, time)
        return self._sure(state, wait) + int((self._entry(state) + rest).min())

    def lives(self, stage: Stage, time: int) -> bool:
        times = self._at(stage)[0]
        return bool(times[times.searchsorted(time)] == time < times[-1])

    def choices(self, state: State, start: int, count: int) -> Callable[[int, int], int]:
        """For a full batch with `count` waiting jobs: `least(i, credit)`, less π of the jobs that
        it finishes so far, bounds the `value` after it, whichever of the oldest i finish too."""
        after, volume = self.family.run(state.stage, start)
        _, wait, rest = self._ahead(after, start + self.prices.p)
        most, waiting = state.credit + volume, state.unfinished[:count]
        cell = self.prices.cell or ceil_div(most, 256)  # a fluid's one cell can be cut at will
        width = max(most // cell + 1, len(rest))
        self.limits.afford(width * count)
        row = self._never(width)
        if self.prices.cell:
            row[: len(rest)] = rest
            for j in waiting:  # beyond the table, jobs finish early (5)
                self._finish(row, j, cell)
            row[: len(rest)] = rest
        else:
            row[:] = rest
        row += np.arange(width).astype(row.dtype) * (cell * wait * self.prices.scale)
        rows = [row + self._sure(State(after, state.unfinished), wait)]
        for j in waiting:
            rows.append(self._finish(rows[-1].copy(), j, cell))
        return lambda i, credit: rows[i].item(credit // cell)

    def eliminate(self, sources: dict[tuple[State, int], int]) -> None:
        """Delete the starts on no path that costs 0 or less. A path sets out from a state and a
        time in `sources`, at the cost given there."""
        reach: dict[Stage, Array] = {}  # as `rest`, but the least that is paid before

        def reaching(stage: Stage) -> Array:
            if stage not in reach:
                reach[stage] = self._never(*self._at(stage)[1].shape)
            return reach[stage]

        for (state, time), cost in sources.items():
            first, wait, _ = self._ahead(state.stage, time)
            row = reaching(state.stage)[first]
            np.minimum(row, self._entry(state) + (cost + self._sure(state, wait)), out=row)
            self.limits.check()
        for stage, times in list(self.starts.items()):
            waiting = np.outer(times, self._rate(stage))
            paid = np.minimum.accumulate(reaching(stage) - waiting) + waiting
            alive = (paid + self.rest[stage]).min(axis=1) <= 0  # a first sieve, to save time
            places = np.flatnonzero(alive[:-1])
            for rows, after, volume in moves(self.family, stage, times[places]):
                chosen = places[rows]
                firsts, onward, rest = self._onward(after, times[chosen])
                row = self._never(len(chosen), self._span(volume))
                for shift in self._shifts(volume, self.cell):
                    landing = row[:, shift : shift + paid.shape[1]]
                    np.minimum(landing, paid[chosen], out=landing)
                self._finish_any(row[:, ::-1], stage, times[chosen])
                arrival = row[:, : rest.shape[1]] + onward
                alive[chosen] = (arrival + rest).min(axis=1) <= 0
                np.minimum.at(reaching(after), firsts, arrival)
            alive[-1] = True
            self.starts[stage], self.rest[stage] = times[alive], self.rest[stage][alive]
            if not alive[:-1].any():
                del self.starts[stage], self.rest[stage]
            del reach[stage]
            self.limits.check()

    def _fill(self, stage: Stage) -> None:
        times, rate = self.starts[stage], self._rate(stage)
        run = self._never(len(times), len(rate))
        for rows, after, volume in moves(self.family, stage, times[:-1]):
            _, onward, rest = self._onward(after, times[rows])
            row = self._never(len(rest), self._span(volume))
            row[:, : rest.shape[1]] = onward + rest
            self._finish_any(row, stage, times[rows])
            for shift in self._shifts(volume, self.cell):
                np.minimum(run[rows], row[:, shift : shift + len(rate)], out=run[rows])
        waiting = np.outer(times, rate)
        self.rest[stage] = np.minimum.accumulate((run + waiting)[::-1])[::-1] - waiting
        self.limits.check()

    def _finish_any(self, rows: Array, stage: Stage, times: Array) -> None:
        """The knapsack: each row's batch may finish any released jobs from a on."""
        if self.prices.cell:
            firsts = times.searchsorted(self.family.release[stage[0] :]).tolist()
            for j, first in enumerate(firsts, stage[0]):
                if first < len(times):
                    self._finish(rows[first:], j, self.cell)

    def _finish(self, rows: Array, j: int, cell: int) -> Array:
        """Let each entry collect π[j] and take the entry that lies v[j] to its left, if lower."""
        collected = rows - self.pi[j]
        for shift in self._shifts(self.family.volume[j], cell):
            target = rows[..., shift:]
            np.minimum(target, collected[..., : target.shape[-1]], out=target)
        self.limits.check()
        return rows

    def _entry(self, state: State) -> Array:
        """What it costs a state to enter each cell. Beyond the table, jobs finish early (5)."""
        k, cells = state.credit // self.cell, self._width(state.stage)
        row = self._never(max(k + 1, cells))
        row[k] = 0
        for j in state.unfinished[: len(state.credits)] if k >= cells else ():
            self._finish(row[::-1], j, self.cell)
        return row[:cells]

    def _sure(self, state: State, wait: int) -> int:
        """π in advance, and the exact unfinished volume until the next batch can end."""
        volume = self.family.unprocessed(state.stage) + state.credit
        return sum(self.pi[j] for j in state.unfinished) + volume * wait * self.prices.scale

    def _ahead(self, stage: Stage, time: int) -> tuple[int, int, Array]:
        """The first start from `time` on, the time until its batch would end, and its row."""
        times, rest = self._at(stage)
        first = int(times.searchsorted(time))
        return first, times.item(first) + self.prices.p - time, rest[first]

    def _onward(self, after: Stage, begun: Array) -> tuple[Array, Array, Array]:
        """The same after batches `begun` at these times, but with the cost of their λ and wait."""
        times, rest = self._at(after)
        first = times.searchsorted(begun + self.prices.p)
        charge = self.prices.charge[self.prices.ticks.searchsorted(begun), None]
        return first, charge + np.outer(times[first] - begun, self._rate(after)), rest[first]

    def _at(self, stage: Stage) -> tuple[Array, Array]:
        if stage in self.rest:
            return self.starts[stage], self.rest[stage]
        rest = self._never(1, self._width(stage))  # no start is left, which suits only the end
        return self.prices.ticks[-1:], rest if self.family.unprocessed(stage) else rest * 0

    def _rate(self, stage: Stage) -> Array:
        """What a unit of time costs in each cell, which charges for its lowest credit."""
        unprocessed = self.family.unprocessed(stage) * self.prices.scale
        return self.lowest[: self._width(stage)] + unprocessed

    def _width(self, stage: Stage) -> int:
        return self.cells if stage[1] else 1  # a cleared queue leaves no credit

    def _span(self, volume: int) -> int:
        return self.cells + ceil_div(volume, self.cell)

    def _never(self, *shape: int) -> Array:
        return np.full(shape, self.prices.never, self.prices.dtype)

    @staticmethod
    def _shifts(volume: int, cell: int) -> set[int]:
        """By how many cells a volume can move a credit."""
        return {volume // cell, ceil_div(volume, cell)}

"""One family's Lagrangian relaxation (4), and the elimination of its starts (6)."""

from collections.abc import Sequence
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
    """Let the family hold the credit of cell k, and run its next batch at start i or later.
    `rest[stage][i, k]` is the least that it pays, less its unfinished volume until p after start i.
    """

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
        self._extended: dict[object, Array] = {}  # rows that `choices` will need again
        for stage in reversed(starts):
            self._fill(stage)

    def value(self, state: State, time: int) -> int:
        """π of the unfinished jobs, plus the least that the family pays from `time` on."""
        _, wait, rest = self._ahead(state.stage, time)
        k = state.credit // self.cell
        least = rest[k] if k < len(rest) else (self._entry(state) + rest).min()
        return self._sure(state, wait) + int(least)

    def lives(self, stage: Stage, time: int) -> bool:
        times = self._at(stage)[0]
        return bool(times[times.searchsorted(time)] == time < times[-1])

    def choices(self, state: State, start: int, count: int) -> tuple[int, list[Array]]:
        """A cell's size, and `least`, for a full batch while `count` jobs wait. Let some of those
        finish, and leave a credit in cell k. Then `least[i][k]`, less their π, is at most the
        `value` after the batch, whichever of the i oldest finish too."""
        after, volume = self.family.run(state.stage, start)
        _, wait, rest = self._ahead(after, start + self.prices.p)
        most, waiting = state.credit + volume, state.unfinished[:count]
        cell = self.prices.cell or ceil_div(most, 256)  # a fluid's one cell can be cut at will
        width = max(most // cell + 1, len(rest))
        self.limits.afford(width * count)
        if (row := self._extended.get((after, start, cell, width))) is None:
            row = self._never(width) if self.prices.cell else rest.repeat(width)
            row[: len(rest)] = rest
            self._finish_any(row[None], after, np.array([start]))  # early, beyond the table (5)
            row[: len(rest)] = rest
            row += np.arange(width).astype(row.dtype) * (cell * wait * self.prices.scale)
            self._extended[after, start, cell, width] = row
        least = [row + self._sure(State(after, state.unfinished), wait)]
        for j in waiting:
            least.append(self._finish(least[-1].copy(), j, cell))
        return cell, least

    def eliminate(self, sources: dict[tuple[State, int], int], unpaid: Array) -> None:
        """Delete the starts on no path that costs 0 or less with their tick's `unpaid`. A path sets
        out from a state and a time in `sources`, at the cost given there."""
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
            allowed = -unpaid[self.prices.ticks.searchsorted(times)]
            alive = (paid + self.rest[stage]).min(axis=1) <= allowed  # a first sieve, to save time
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
                alive[chosen] = kept = (arrival + rest).min(axis=1) <= allowed[chosen]
                np.minimum.at(reaching(after), firsts[kept], arrival[kept])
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
        return sum([self.pi[j] for j in state.unfinished]) + volume * wait * self.prices.scale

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

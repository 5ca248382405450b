"""A label's bound under one step's prices (G3, G4)."""

from collections.abc import Iterable
from functools import lru_cache, partial
from math import inf

from instances.verifier.general.group import Group, Job, Label
from instances.verifier.general.paths import Paths, family_paths, table_rows
from instances.verifier.general.prices import Grid, Kind, Prices, fill
from instances.verifier.group import State
from instances.verifier.hints import Step
from instances.verifier.limits import Limits, affordable_rows


class Bounds:
    """Tells which labels can still lead to a cost below `claim`."""

    def __init__(self, group: Group, claim: int, grid: Grid, step: Step, limits: Limits) -> None:
        self.group, self.claim, self.grid, self.limits = group, claim, grid, limits
        self.prices = prices = Prices(group, claim, grid, step)
        self.scale = prices.scale
        # For each tick and living kind: the tick at which the reactor is free, and the two gains.
        self.arcs: list[dict[Kind, tuple[int, int, int]]] = [{} for _ in range(grid.count)]
        for kind in grid.living:
            for k, plain, raised in prices.gains(kind, limits):
                self.arcs[k][kind] = min(k + kind[1] // grid.tick, grid.count), plain, raised
        self.plain, self.raised = [0] * (grid.count + 1), [0] * (grid.count + 1)  # two values
        for k in limits.each(reversed(range(grid.count))):
            for i, value in enumerate((self.plain, self.raised), start=1):
                value[k] = min([value[k + 1]] + [value[a[0]] - a[i] for a in self.arcs[k].values()])

        most = affordable_rows(grid.count, prices.dtype is not object)
        sets = table_rows(group, most, limits) if group.splitting and step.time_prices else []
        self.shares = []
        for f, jobs in limits.each(enumerate(group.members)):
            paths = family_paths(f, sets[f], prices, limits) if sets else {}
            self.shares.append(lru_cache(50_000)(partial(_share, jobs, prices, paths)))

    def margins(self, label: Label) -> list[int]:
        """The plain bound, the raised one, and that of the families' paths if there are any, each
        less the highest cost below the claim."""
        (free, states), refund = label.states, self.prices.refund
        parts = [share(state, free[0]) for share, state in zip(self.shares, states, strict=True)]
        parts += [(self.plain[k], self.raised[k], -refund[k]) for k in map(self.grid.at, free)]
        allowed = (self.claim - 1 - label.cost) * self.scale
        return [sum(column) - allowed for column in zip(*parts, strict=False)]

    def margin(self, label: Label) -> int:
        """If it is positive, the label is hopeless."""
        return max(self.margins(label))

    def allows(self, kind: Kind, k: int, paid: float) -> bool:
        """Whether the start lives, and `paid` plus the best path from its batch on is 0 or less."""
        if arc := self.arcs[k].get(kind):
            return paid - arc[1] + self.plain[arc[0]] <= 0
        return kind[1] < self.grid.tick

    def eliminate(self, labels: Iterable[Label]) -> None:
        """Delete the starts through which none of these labels can stay below the claim (G5)."""
        reach: list[float] = [inf] * len(self.plain)  # the least margin, but for the path ahead
        for label in self.limits.each(labels):
            margin = self.margins(label)[0]
            for k in map(self.grid.at, label.states[0]):
                reach[k] = min(reach[k], margin - self.plain[k])
        for k, arcs in self.limits.each(enumerate(self.arcs)):
            reach[k + 1] = min(reach[k + 1], reach[k])
            for kind, (to, gain, _) in [*arcs.items()]:
                reach[to] = min(reach[to], reach[k] - gain)
                if not self.allows(kind, k, reach[k]):
                    self.grid.living[kind].remove(k)
                    del arcs[kind]


def _share(
    jobs: list[Job], prices: Prices, paths: Paths, state: State, now: int
) -> tuple[int, ...]:
    """What the family of these jobs adds to each of the bounds."""
    left = [jobs[j] for j in state.unfinished]
    gain = fill(prices.rates(left[: len(state.credits)], now, jobs[0].time), state.credit)
    plain = sum(prices.price[job] for job in left) - gain
    raised = plain - sum(min(prices.profit(job, now, job.time), 0) for job in left)
    if not paths:
        return plain, raised
    row_of, rest = paths[state.stage]
    return (
        plain,
        raised,
        rest.item(row_of[sum(2**j for j in state.unfinished)], prices.grid.at(now)),
    )

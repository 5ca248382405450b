"""Runs held against a table of published values and bounds, which it matches by name."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from compare.campaign.results import Campaign
from compare.presentation.formatting import listing
from compare.runs.run import CLAIMED_OPTIMUM
from compare.runs.verdicts import Comparison
from instances.display import counted
from instances.formats.best_known import BestKnown

if TYPE_CHECKING:
    from compare.presentation.table import Table

_MOST_NAMES = 5


class Finding(StrEnum):
    CONTRADICTION = "contradiction"
    NEW_OPTIMUM = "new optimum"  # a new best that is proved optimal
    NEW_BEST = "new best"
    CLOSED = "gap closed"  # the published value is now known to be optimal
    MATCH = "match"
    BEHIND = "behind"


class Held(NamedTuple):
    """One instance. The fields are the columns of the table."""

    name: str
    finding: Finding
    best: int | None
    bound: int | None
    published_best: int
    published_bound: int | None
    source: str
    conflict: str


def hold(comparison: Comparison, theirs: BestKnown) -> Held:
    best, their_bound = comparison.best, theirs.bound or 0
    bound = None if comparison.conflicts else comparison.bound  # one that lied may lie again
    lower = max(their_bound, bound or 0)
    conflict = next(_conflicts(comparison, theirs), "")
    if conflict:
        finding = Finding.CONTRADICTION
    elif best is not None and best < theirs.best:
        finding = Finding.NEW_OPTIMUM if lower == best else Finding.NEW_BEST
    elif their_bound < lower == theirs.best:
        finding = Finding.CLOSED
    else:
        finding = Finding.MATCH if best == theirs.best else Finding.BEHIND
    return Held(comparison.name, finding, best, bound, *theirs, conflict)


def _conflicts(comparison: Comparison, theirs: BestKnown) -> Iterator[str]:
    for run in comparison.runs:
        floor = max(run.bound or 0, int(run.measures.get(CLAIMED_OPTIMUM, 0)))
        if floor > theirs.best:
            yield f"{run.solver} gives a bound of {floor}, above the published value"
        if run.objective is not None and run.objective < (theirs.bound or 0):
            yield f"{run.solver} has a schedule of {run.objective}, below the published bound"


@dataclass(frozen=True)
class Standing:
    """How a campaign stands against the table."""

    campaign: Campaign
    published: Mapping[str, BestKnown]

    @cached_property
    def _namesakes(self) -> list[str]:
        """Names that several instances came with. A row could mean any of them."""
        names = {each.name for each in self.campaign.comparisons} - self.published.keys()
        return [name for name in self.published if f"{name} (2)" in names]

    @cached_property
    def rows(self) -> list[Held]:
        """Those that need attention come first."""
        known = self.published.keys() - self._namesakes
        held = (
            hold(each, self.published[each.name])
            for each in self.campaign.comparisons
            if each.name in known
        )
        return sorted(held, key=lambda row: list(Finding).index(row.finding))

    @property
    def failed(self) -> bool:
        return any(row.conflict for row in self.rows)

    @property
    def sentence(self) -> str:
        counts = Counter(row.finding for row in self.rows)
        tally = ", ".join(f"{count:,} {finding}" for finding, count in counts.items())
        held = counted(len(self.rows), "instance")
        return f"{held} held against published values: {tally or 'no finding'}."

    def unmatched(self) -> Iterator[str]:
        """A sentence for each kind of name that was held against nothing."""
        ours = dict.fromkeys(each.name for each in self.campaign.comparisons)
        kinds = {
            "Instances with no published value": [n for n in ours if n not in self.published],
            "Published names that match no instance": [n for n in self.published if n not in ours],
            "Published names that several instances share": self._namesakes,
        }
        for kind, names in kinds.items():
            if names:
                more = [f"{len(names) - _MOST_NAMES:,} more"] * (len(names) > _MOST_NAMES)
                yield f"{kind}: {listing([*names[:_MOST_NAMES], *more])}."

    def table(self) -> "Table":
        from compare.presentation.table import Column, Table  # `compare` should start quickly

        numbers = ("Best", "Bound", "Published value", "Published bound")
        columns = [Column("Instance"), Column("Finding"), *(Column(h, "d") for h in numbers)]
        columns += [Column("Source"), Column("Conflict")]
        kept = [k for k in range(len(columns)) if k < 6 or any(row[k] for row in self.rows)]
        note = "A finding is relative to the table given, whose rows are matched by name alone."
        if any(each.instance.units for each in self.campaign.comparisons):
            note += " Values are the whole numbers that the checker sees, and have no unit."
        return Table(
            [columns[k] for k in kept],
            [[row[k] for k in kept] for row in self.rows],
            "Runs against published values.",
            note,
        )

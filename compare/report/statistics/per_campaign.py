"""A campaign, scored and grouped: what the tables, the figures and the page all start from."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cached_property

from compare.campaign.results import Campaign
from compare.report.published import Standing
from compare.report.statistics.per_pair import Pair, compare_pairs
from compare.report.statistics.per_run import (
    NO_SET,
    Score,
    by_solver,
    grouped,
    on_common_cases,
    score,
)
from compare.report.statistics.per_solver import Summary, summarise
from instances import InputError

DEFAULT_SHIFT = 1.0
_SHIFTS = (1e-6, 1e6)


class Analysis:
    """`solvers` chooses and orders the entries to compare. Verdicts always use every run."""

    def __init__(
        self,
        campaign: Campaign,
        shift: float = DEFAULT_SHIFT,
        solvers: Sequence[str] = (),
        standing: Standing | None = None,
    ) -> None:
        if not campaign.runs:
            raise InputError("the campaign has no finished runs yet")
        if not _SHIFTS[0] <= shift <= _SHIFTS[1]:
            raise InputError(
                f"the shift must be from {_SHIFTS[0]:f} to {_SHIFTS[1]:,.0f} seconds, not {shift}"
            )
        stored = list(campaign.solvers)
        self.campaign, self.shift, self.standing = campaign, shift, standing
        self.failed = campaign.failed or (standing is not None and standing.failed)
        self.solvers = chosen(solvers, stored, "solver") or stored
        self.scores = score(campaign, self.solvers)
        self.by_solver = by_solver(self.scores, self.solvers)
        self.common = on_common_cases(self.by_solver)
        self.cases = len({each.case for each in self.scores})
        self.overall = summarise(self.by_solver, shift)
        sets = grouped(self.scores, lambda each: each.set)
        self.sets = {name: self._summaries(sets[name]) for name in sorted(sets, key=_by_size)}
        sizes = grouped(self.scores, lambda each: len(each.comparison.instance.jobs))
        self.sizes = {jobs: self._summaries(sizes[jobs]) for jobs in sorted(sizes)}

    @cached_property
    def pairs(self) -> list[Pair]:
        return compare_pairs(self.by_solver, self.shift)

    def spelling(self, solver: str) -> str:
        """The solver and options that a label stands for."""
        return self.campaign.spellings.get(solver, solver)

    def _summaries(self, scores: list[Score]) -> list[Summary]:
        return summarise(by_solver(scores, self.solvers), self.shift)


def chosen(names: Sequence[str], known: list[str], what: str) -> list[str]:
    """`names` without repeats, or an error for the first that is not `known`."""
    for name in names:
        if name not in known:
            near = known if len(known) <= 12 else get_close_matches(name, known, cutoff=0)
            has = "it has" if len(near) == len(known) else "the nearest are"
            raise InputError(
                f"the campaign has no {what} {name!r}: {has} {', '.join(map(repr, near))}"
            )
    return list(dict.fromkeys(names))


def _by_size(name: str) -> tuple[bool, list[int], str]:
    """Puts J20/F4 before J100/F2, and the instances of no set last."""
    return name == NO_SET, [int(number) for number in re.findall(r"\d+", name)], name

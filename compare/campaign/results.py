"""What a campaign has found: a comparison for each instance."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from compare.presentation.formatting import listing
from compare.runs.machine import Machine
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison
from instances.display import counted
from instances.fields import tuple_of

_SHORT_OF_THE_OPTIMUM = {
    "refuted": "a claim is refuted on {:,}",
    "lower bound": "only a lower bound is verified on {:,}",
    "undecided": "the verifier is undecided on {:,}",
    "no claim": "there is no claim to verify on {:,}",
    None: "the best bound has no certificate on {:,}",
}


@dataclass(frozen=True)
class Campaign:
    """A comparison for each instance. Names of instances and labels of entries are unique."""

    comparisons: tuple[Comparison, ...]
    # What only `load` knows: each label's solver with its options, and the runs that were rerun.
    spellings: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    superseded: int = field(default=0, compare=False, repr=False)

    def __post_init__(self) -> None:
        comparisons = tuple_of(Comparison, self.comparisons, "comparisons")
        object.__setattr__(self, "comparisons", comparisons)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        return tuple(run for comparison in self.comparisons for run in comparison.runs)

    @property
    def solvers(self) -> dict[str, Limits]:
        """The entries' labels, with their limits."""
        return {run.solver: run.limits for run in self.runs}

    @property
    def seeds(self) -> list[int]:
        return sorted({run.seed for run in self.runs})

    @property
    def machines(self) -> list[Machine]:
        return list(dict.fromkeys(run.machine for run in self.runs if run.machine is not None))

    @property
    def failed(self) -> bool:
        """Whether there is a contradiction or a solver error."""
        return any(comparison.failed for comparison in self.comparisons)

    @property
    def verification(self) -> str | None:
        """What is verified, in a sentence, if the verifier was asked."""
        counts = Counter(comparison.verification for comparison in self.comparisons)
        if counts[None] == counts.total():
            return None
        rest = [text.format(counts[k]) for k, text in _SHORT_OF_THE_OPTIMUM.items() if counts[k]]
        total = counted(counts.total(), "instance")
        sentence = f"The optimum is verified on {counts['optimum']:,} of {total}"
        return f"{sentence}; {listing(rest)}." if rest else f"{sentence}."

    def _repr_html_(self) -> str:
        shown = self.comparisons[:10]
        more = len(self.comparisons) - len(shown)
        tables = "".join(comparison._repr_html_() for comparison in shown)
        return tables + (f"<p>and {more} more instances</p>" if more else "")

"""Run the cases until one fails, then shrink that one and look at it from both sides."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

from compare.campaign.launch import run_entries
from compare.presentation.formatting import listing
from compare.runs.identity import fingerprint
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.runs.verdicts import Comparison, Verdict
from compare.solvers.entry import Entry
from compare.solvers.registry import CPSAT
from compare.solvers.spelling import spell
from compare.validation.shrink import shrink
from instances import Feature, Instance
from instances.display import counted
from instances.features import in_words

_FIRST_ROUND, _LARGEST_ROUND = 16, 256  # instances between looks at the verdicts


@dataclass(frozen=True)
class Counterexample:
    original: Comparison
    shrunk: Comparison
    entries: list[Entry]  # enough of the entries to show the fault
    without_presolve: Comparison | None  # where an engine with a presolve is a party to it


@dataclass
class Outcome:
    verdicts: Counter[Verdict] = field(default_factory=Counter)
    proofs: Counter[str] = field(default_factory=Counter)  # by solver
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    counterexample: Counterexample | None = None
    kinds: Counter[tuple[Feature, ...]] = field(default_factory=Counter)  # of the instances
    refusals: Counter[str] = field(default_factory=Counter)  # by solver
    reasons: dict[str, str] = field(default_factory=dict)  # for each solver's first refusal

    @property
    def drawn(self) -> str:
        """What kinds of instance were tried."""
        parts = [f"{self.kinds[()]:,} of the thesis's problem"] * bool(self.kinds[()])
        if general := [kind for kind in self.kinds if kind]:
            counts = {each: sum(self.kinds[k] for k in general if each in k) for each in Feature}
            having = listing(f"{n:,} with {in_words([each])}" for each, n in counts.items() if n)
            parts.append(
                f"{self.kinds.total() - self.kinds[()]:,} of the general problem, in "
                f"{counted(len(general), 'combination')} of features: {having}"
            )
        return f"Drawn: {', and '.join(parts)}."

    @property
    def untested(self) -> str:
        """Word of the solvers that refused every instance, on which a clean run says nothing."""
        return " ".join(
            f"{solver} refused every instance: {self.reasons[solver]}."
            for solver, count in self.refusals.items()
            if count == self.verdicts.total()
        )

    def __str__(self) -> str:
        if (found := self.counterexample) is None:
            return (
                f"No contradiction in {counted(self.verdicts.total(), 'instance')}. "
                f"On {self.verdicts[Verdict.CONFIRMED]} of them, two proofs confirm the optimum. "
                f"{self.drawn} {self.untested}"
            ).strip()
        fault = "Refuted" if found.shrunk.conflicts else "A solver fails"
        size = counted(len(found.shrunk.instance.jobs), "job")
        return f"{fault} on {found.original.name}. The shrunk counterexample has {size}."

    def _repr_html_(self) -> str:
        html = f"<p><b>{self}</b></p>"
        if (found := self.counterexample) is not None:
            html += found.shrunk.instance._repr_html_() + found.shrunk._repr_html_()
        return html


def hunt(
    instances: Iterator[Instance],
    entries: list[Entry],
    workers: int,
    progress: Progress,
    outcome: Outcome,
) -> None:
    """Fill in `outcome`, which after Ctrl-C has what was done so far."""
    entries = [replace(entry, is_measured=False) for entry in entries]
    quiet = _Rounds(progress)
    size = _FIRST_ROUND
    while chunk := list(islice(instances, size)):
        size = min(2 * size, _LARGEST_ROUND)
        campaign = run_entries(chunk, entries, workers=workers, progress=quiet, schedules=False)
        for comparison in campaign.comparisons:
            outcome.verdicts[comparison.verdict] += 1
            outcome.kinds[comparison.instance.features] += 1
            outcome.proofs.update(run.solver for run in comparison.proofs)
            for run in comparison.runs:
                outcome.seconds[run.solver] += run.seconds
                if run.refusal is not None:
                    outcome.refusals[run.solver] += 1
                    outcome.reasons.setdefault(run.solver, run.refusal)
            if comparison.failed:
                outcome.counterexample = Counterexample(comparison, comparison, entries, None)
                progress.notice(f"{comparison.name} fails; shrinking it.")
                _investigate(comparison, entries, quiet, outcome)
                return


def _investigate(
    original: Comparison, entries: list[Entry], progress: "_Rounds", outcome: Outcome
) -> None:
    progress.counting = False

    def same_fault(comparison: Comparison) -> bool:
        return bool(comparison.conflicts) if original.conflicts else comparison.failed

    def run(instance: Instance, chosen: list[Entry]) -> Comparison:
        return run_entries([instance], chosen, progress=progress).comparisons[0]

    # Shrinking takes hundreds of runs, so drop the solvers that it does not need, slowest first.
    needed = original.runs
    for spare in sorted(needed, key=lambda run: -run.seconds):
        fewer = tuple(run for run in needed if run is not spare)
        if same_fault(Comparison(original.instance, fewer)):
            needed = fewer
    names = {run.solver for run in needed}
    party = [entry for entry in entries if names & {entry.label, entry.spelling}]

    def fails(instance: Instance) -> bool:
        comparison = run(instance, party)
        if same_fault(comparison):
            outcome.counterexample = Counterexample(original, comparison, party, None)
        return same_fault(comparison)

    smallest = shrink(original.instance, fails)
    smallest = replace(smallest, name=f"failure-{fingerprint(smallest)[:8]}")
    shrunk = run(smallest, entries)
    if not same_fault(shrunk):  # it comes and goes: keep a case where it was seen
        progress.notice("The fault did not show on a second try, so it depends on chance or time.")
        return
    plain = list({entry.settings: entry for entry in map(_without_presolve, entries)}.values())
    # Every solver is a party to a disagreement, but not to another's invalid schedule.
    suspects = plain != entries and (len(party) > 1 or _has_presolve(party[0]))
    outcome.counterexample = Counterexample(
        original, shrunk, entries, run(smallest, plain) if suspects else None
    )


def _has_presolve(entry: Entry) -> bool:
    return entry.is_linear or (entry.built_in and entry.engine == CPSAT)


def _without_presolve(entry: Entry) -> Entry:
    if not _has_presolve(entry):
        return entry
    options = entry.options | {"presolve": False}
    shown = ",".join(f"{key}={spell(value)}" for key, value in sorted(options.items()))
    spelling = f"{entry.name}[{shown}]"
    return replace(entry, options=options, label=spelling, spelling=spelling)


class _Rounds(Progress):
    """Makes many small campaigns look like one."""

    def __init__(self, whole: Progress) -> None:
        self._whole = whole
        self._said: set[str] = set()
        self.counting = True

    def advanced(
        self, instance: str, solver: str, objective: int | None, bound: int | None
    ) -> None:
        self._whole.advanced(instance, solver, objective, bound)

    def finished(self, run: Run) -> None:
        if self.counting:
            self._whole.finished(run)

    def notice(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self._whole.notice(text)

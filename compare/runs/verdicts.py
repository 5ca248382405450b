"""The cross-check: what several runs on one instance prove, or how they disagree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from compare.presentation.formatting import listing, percent
from compare.runs.display import run_notes, run_rows
from compare.runs.optima import stored_optimum
from compare.runs.run import CLAIMED_OPTIMUM, Run
from instances import Instance, Result, Schedule, Status
from instances.display import html_table
from instances.fields import require, tuple_of


class Verdict(StrEnum):
    CONTRADICTION = "contradiction"
    CONFIRMED = "confirmed"  # two proofs differ in both engine and formulation
    PROVED = "proved"  # there is a proof, but no such pair
    OPEN = "open"


class _Statement(NamedTuple):
    """Somebody's word that the optimum is at least, or at most, `value`."""

    value: int
    words: str


@dataclass(frozen=True)
class Answer:
    """What the verifier made of the claim that no schedule costs less than `claimed`."""

    claimed: int | None  # None if there was no such claim
    reason: str
    bound: int | None = None  # the one that it verified, which may be lower
    better: Schedule | None = None  # it refutes the claim
    cost: int | None = None  # the checker's figure for `better`

    @property
    def is_final(self) -> bool:
        return self.better is not None or (self.bound is not None and self.bound == self.claimed)


@dataclass(frozen=True)
class Comparison:
    """The runs on one instance, and the verdict that follows from them."""

    instance: Instance
    runs: tuple[Run, ...]
    answer: Answer | None = None  # the verifier's, if it was asked

    def __post_init__(self) -> None:
        require(Instance, self.instance, "the instance")
        runs = tuple_of(Run, self.runs, "runs")
        if self.instance.units is not None:
            runs = tuple(run.in_terms(self.instance.terms) for run in runs)
        object.__setattr__(self, "runs", runs)

    @property
    def name(self) -> str:
        return self.instance.name

    @cached_property
    def stored_optimum(self) -> int | None:
        """The optimum that ships with the package. It can contradict, but never confirms."""
        return stored_optimum(self.instance)

    @cached_property
    def best(self) -> int | None:
        """The least objective of a checked schedule."""
        return min((run.objective for run in self.runs if run.objective is not None), default=None)

    @cached_property
    def best_known(self) -> int | None:
        """The least of `best`, the stored optimum and the cost of the verifier's schedule."""
        known = (self.best, self.stored_optimum, self.answer.cost if self.answer else None)
        return min((cost for cost in known if cost is not None), default=None)

    @cached_property
    def bound(self) -> int | None:
        """The greatest bound that no checked schedule or stored optimum refutes."""
        bounds = (run.bound for run in self.runs if run.bound is not None)
        return max((bound for bound in bounds if not self._refutes(bound)), default=None)

    @property
    def claimant(self) -> Run | None:
        """The run whose bound is put to the verifier: the greatest that no run refutes."""
        if (best := self.best) is None:
            return None
        runs = (run for run in self.runs if run.bound is not None and run.bound <= best)
        return max(runs, key=lambda run: (run.bound, run.limits.time_limit), default=None)

    def answered_by(self, answers: Sequence[Answer]) -> "Comparison":
        """With the first of `answers` that refutes the present claim, or else is about it."""
        if not answers or (run := self.claimant) is None:
            return self
        fitting = [a for a in answers if a.cost is not None and a.cost < (run.bound or 0)]
        fitting += [a for a in answers if a.claimed == run.bound]
        return replace(self, answer=fitting[0]) if fitting else self

    @property
    def verified_bound(self) -> int | None:
        """The verifier has shown that no schedule costs less."""
        return None if self.answer is None else self.answer.bound

    @property
    def verified(self) -> bool:
        """Whether the verifier has shown that `best` is the optimum."""
        return self.best is not None and self.verified_bound == self.best

    @property
    def verification(self) -> str | None:
        """What is verified, in a word or two, if the verifier was asked."""
        if self.answer is None:
            return None
        if self.answer.better is not None:
            return "refuted"
        if self.answer.bound is None:
            return "no claim" if self.answer.claimed is None else "undecided"
        return "optimum" if self.verified else "lower bound"

    @cached_property
    def conflicts(self) -> tuple[str, ...]:
        """Every reason for a contradiction, each as a clause."""
        own = (f"{_who(run)}: {fault}" for run in self.runs for fault in run.violations)
        return tuple(dict.fromkeys([*self._disagreements(), *own]))

    @cached_property
    def verdict(self) -> Verdict:
        if self.conflicts:
            return Verdict.CONTRADICTION
        # Proofs that are of several engines and several formulations have such a pair among them.
        if self.proofs and not self._shared():
            return Verdict.CONFIRMED
        return Verdict.PROVED if self.proofs else Verdict.OPEN

    def _shared(self) -> list[str]:
        """What all the proofs have in common. A fault in that would mislead them all alike."""
        kinds = ("formulation", "engine")
        return [kind for kind in kinds if len({getattr(run, kind) for run in self.proofs}) == 1]

    @property
    def optimum(self) -> int | None:
        """The true optimum where it is known, from these runs or from the stored optima."""
        if self.verdict is Verdict.CONTRADICTION:
            return None
        return self.stored_optimum if self.verdict is Verdict.OPEN else self.best

    @property
    def failed(self) -> bool:
        """Whether there is a contradiction or a solver error."""
        return bool(self.conflicts) or any(run.status is Status.ERROR for run in self.runs)

    def excess(self, run: Run) -> float | None:
        """How far a run's schedule is above the true optimum, as a fraction of the optimum."""
        require(Result, run, "the run")
        if self.optimum is None or run.objective is None:
            return None
        if self.optimum == 0:  # nothing else is a fraction of 0
            return None if run.objective else 0.0
        return (run.objective - self.optimum) / self.optimum

    @property
    def sentence(self) -> str:
        """The verdict in plain words."""
        return f"{self.verdict}: {self._reason()}.{self._verifiers_word()}"

    def _verifiers_word(self) -> str:
        answer, cost = self.answer, self.instance.terms.cost
        if answer is None or answer.better is not None:  # a refutation is among the conflicts
            return ""
        if answer.bound is None:
            return f" Nothing is verified: {answer.reason}."
        if self.verified:
            return f" The optimum of {cost(answer.bound)} is verified."
        why = f"; {cost(answer.claimed or 0)} is undecided: {answer.reason}" * (not answer.is_final)
        return f" Only a lower bound of {cost(answer.bound)} is verified{why}."

    def _reason(self) -> str:
        if self.conflicts:
            more = len(self.conflicts) - 1
            return self.conflicts[0] + (f" (and {more} more)" if more else "")
        stored, terms = self.stored_optimum, self.instance.terms
        best = terms.objective(self.best or 0)
        if self.proofs:
            solvers = dict.fromkeys(run.solver for run in self.proofs)
            agrees = "" if stored is None else ", and it matches the stored optimum"
            reason = f"the optimum is {best}, proved by {listing(solvers)}{agrees}"
            if len(solvers) > 1 and (shared := self._shared()):
                reason += f"; they share one {listing(shared)}, so they do not confirm each other"
            return reason
        known = "" if stored is None else f"; the stored optimum is {terms.cost(stored)}"
        if self.best is None:
            return f"no solver found a schedule{known}"
        found = f"no solver proved an optimum; the best schedule costs {best}"
        if self.bound is None:
            return f"{found} and there is no bound{known}"
        gap = percent((self.best - self.bound) / max(self.best, 1))
        return f"{found} and the best bound is {terms.cost(self.bound)}, a gap of {gap}{known}"

    @cached_property
    def proofs(self) -> list[Run]:
        """The optimal runs, but for those that a checked schedule or stored optimum refutes."""
        optimal = (run for run in self.runs if run.status is Status.OPTIMAL)
        return [run for run in optimal if not self._refutes(run.objective or 0)]

    def _refutes(self, bound: int) -> bool:
        return self.best_known is not None and self.best_known < bound

    def _disagreements(self) -> Iterator[str]:
        """Each word that the optimum is at least x, against the least y that it is at most."""
        floors: list[_Statement] = []
        ceilings: list[_Statement] = []

        def statement(before: str, value: int, after: str = "") -> _Statement:
            return _Statement(value, f"{before} {self.instance.terms.cost(value)}{after}")

        for run in self.runs:
            if run.objective is not None:
                ceilings.append(statement(f"{_who(run)} has a checked schedule of", run.objective))
        if self.answer is not None and (cost := self.answer.cost) is not None:
            ceilings.append(statement("the verifier has a checked schedule of", cost))
        if self.stored_optimum is not None:
            stored = statement("the stored optimum is", self.stored_optimum)
            floors.append(stored)
            ceilings.append(stored)
        for run in self.runs:
            for value in _claimed_optima(run):
                claim = statement(f"{_who(run)} calls", value, " optimal")
                floors.append(claim)
                ceilings.append(claim)
            if run.bound is not None and run.status is not Status.OPTIMAL:
                floors.append(statement(f"{_who(run)} gives a bound of", run.bound))
        for floor in floors:
            # Checked schedules come first in `ceilings`, and are the best witnesses.
            witness = next((ceiling for ceiling in ceilings if ceiling.value < floor.value), None)
            if witness is not None:
                yield f"{floor.words}, but {witness.words}"

    def _repr_html_(self) -> str:
        headings, *rows = run_rows(self.runs, self.excess, self.instance.terms)
        notes = [*run_notes(self.runs), self.sentence]
        return html_table(self.name, headings, rows, len(rows), notes)


def _claimed_optima(run: Run) -> list[int]:
    if run.status is Status.OPTIMAL and run.objective is not None:
        return [run.objective]
    if CLAIMED_OPTIMUM in run.measures:
        return [int(run.measures[CLAIMED_OPTIMUM])]
    return []


def _who(run: Run) -> str:
    return f"{run.solver} (seed {run.seed})" if run.seed else run.solver

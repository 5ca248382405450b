"""`--verify`: which claims of a campaign lack an answer, and keeping the answers that come."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from threading import Event, Lock
from typing import TYPE_CHECKING

from compare.runs.identity import fingerprint
from compare.runs.progress import Progress
from compare.runs.run import Run
from compare.runs.verdicts import Answer, Comparison
from compare.workers.certificates.steps import Case, Certified, case_of
from instances import Certificate

if TYPE_CHECKING:
    from compare.campaign.store.writer import Store
    from compare.workers.cluster.client import Cluster
    from compare.workers.local import Local


class Verifying:
    def __init__(self, answers: defaultdict[str, list[Answer]], stop: Event) -> None:
        """`answers` are by fingerprint, and the new ones are added to them."""
        self._answers, self._stop = answers, stop
        self._best: dict[str, Run] = {}  # a campaign need not keep the other runs' schedules
        self._saving = Lock()

    def see(self, content: str, run: Run) -> None:
        best = self._best.get(content, run)
        if run.objective is not None and run.objective <= (best.objective or 0):
            self._best[content] = run

    def run(
        self,
        comparisons: Iterable[Comparison],
        backend: "Local | Cluster",
        store: "Store | None",
        progress: Progress,
    ) -> None:
        """This comes after all the runs, so that it slows none of them."""
        cases: dict[str, Case] = {}
        for each in comparisons:
            if (run := each.claimant) is not None and not (each.answer and each.answer.is_final):
                content = fingerprint(each.instance)
                schedule = self._best[content].schedule
                assert schedule is not None
                claim = Certificate(run.bound or 0, schedule)
                cases[content] = case_of(each.instance, claim, run.limits)
        done = 0

        def deliver(case: Case, found: Certified) -> None:
            nonlocal done
            with self._saving:
                done += 1
                self._keep(case, found, store)
            doing = f"certificate {done:,} of {len(cases):,}"
            progress.advanced(case.instance.name, doing, None, None)

        if cases and not self._stop.is_set():
            backend.certify(list(cases.values()), deliver)

    def _keep(self, case: Case, found: Certified, store: "Store | None") -> None:
        """A second try replaces the first, unless it verified less."""
        answers, new = self._answers[fingerprint(case.instance)], found.answer
        tried = (old.bound or 0 for old in answers if old.claimed == new.claimed)
        if new.is_final or not (self._stop.is_set() or max(tried, default=0) > (new.bound or 0)):
            if store is not None:
                store.save_certificate(case.instance, found.certificate, new)
            answers.insert(0, new)

    def answered(self, comparison: Comparison) -> Comparison:
        """Where there is no answer, one that says why."""
        if comparison.answer is not None:
            return comparison
        if (run := comparison.claimant) is not None:
            return replace(comparison, answer=Answer(run.bound, "it was interrupted"))
        lacking = "a schedule" if comparison.best is None else "a bound that stands"
        return replace(comparison, answer=Answer(None, f"no run has {lacking}"))

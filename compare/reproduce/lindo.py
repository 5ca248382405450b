"""`reproduce lindo`: section 4.3.4 again, with HiGHS in LINDO's place."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from compare.campaign.exports import write_csv
from compare.campaign.launch import run_entries
from compare.campaign.results import Campaign
from compare.presentation.charts.gantt.chart import gantt
from compare.presentation.charts.progress import progress as progress_chart
from compare.presentation.folder import write_page
from compare.presentation.formatting import duration, listing, percent
from compare.presentation.table import Cell, Column, Table
from compare.reproduce.exhibits import (
    LINDO_ITERATIONS,
    LINDO_OBJECTIVE,
    LINDO_SECONDS,
    lindo_schedule,
)
from compare.runs.progress import Progress
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison
from compare.solvers.entry import parse_entry
from instances import Status, Stop, check, sample

_TEMPLATE = Path(__file__).parent / "templates" / "lindo.html"
STAND_IN = "milp-thesis"
SEARCHES = ("bnb-filb", "bnb-fdlb")
SOLVERS = (STAND_IN, "milp", "cpsat", *SEARCHES, "bnb")
CAVEAT = (
    "HiGHS stands in for LINDO, which was not run. Their iterations are not the same work: HiGHS "
    "also presolves, adds cuts and runs heuristics, and it checks its count only now and then. "
    "The thesis's times are from a computer of 2004."
)


def run_lindo(limits: Limits, progress: Progress) -> "Lindo":
    """Each solver on the sample, one at a time. Only the stand-in has the iteration limit."""
    plain = replace(limits, iteration_limit=None)
    entries = [parse_entry(name, limits if name == STAND_IN else plain) for name in SOLVERS]
    return Lindo(run_entries([sample()], entries, progress=progress).comparisons[0])


@dataclass(frozen=True)
class Lindo:
    comparison: Comparison

    def table(self) -> Table:
        printed = check(sample(), lindo_schedule())
        rows: list[tuple[Cell, ...]] = [
            ("2004: the thesis's search", "restricted", 7942, None, None, None, "< 0.5 s"),
            (
                *("2004: LINDO", "feasible (iteration-limit)", LINDO_OBJECTIVE, None),
                *(LINDO_ITERATIONS, None, f"{LINDO_SECONDS / 60:.2f} min"),
            ),
            ("2004: LINDO's schedule, checked", "feasible", printed, None, None, None, None),
        ]
        for run in self.comparison.runs:
            status = str(run.status) if run.stop is Stop.DONE else f"{run.status} ({run.stop})"
            work = _iterations(run), run.nodes, run.seconds
            rows.append((run.solver, status, run.objective, run.bound, *work))
        counts = Column("Iterations", ","), Column("Nodes", ",")
        costs = Column("Objective", "d"), Column("Bound", "d")
        columns = "Solver", "Status", *costs, *counts, Column("Time", duration)
        return Table(columns, rows, "The 12-job sample, in 2004 and now", CAVEAT)

    def conclusion(self) -> list[str]:
        if self.comparison.failed:
            errors = (run for run in self.comparison.runs if run.status is Status.ERROR)
            faults = [*self.comparison.conflicts, *(f"{r.solver}: {r.message}" for r in errors)]
            return [f"No conclusion can be drawn: {'; '.join(dict.fromkeys(faults))}"]
        verdict = self.comparison.sentence
        return [verdict[0].upper() + verdict[1:], self._stand_in(), *self._search(), *self._exact()]

    def write(self, folder: Path) -> Path:
        runs, optimum = self.comparison.runs, self.comparison.optimum
        printed = lindo_schedule()
        end = printed.batches[-1].start + sample().processing_time
        title = f"LINDO's schedule: {check(sample(), printed)}"
        drawn = {"lindo-schedule": gantt(sample(), printed, title, until=end)}
        best = next(run for run in runs if run.objective == self.comparison.best)
        if best.schedule is not None:
            kind = "An optimal schedule" if best.objective == optimum else "The best schedule found"
            title = f"{kind}: {best.objective}"
            drawn["best-schedule"] = gantt(sample(), best.schedule, title, until=end)
        drawn["incumbents"] = progress_chart(runs, optimum=optimum)
        write_csv(Campaign((self.comparison,)), folder / "runs.csv")
        return write_page(folder, _TEMPLATE, {"lindo": self.table()}, drawn, lindo=self)

    @property
    def _runs(self) -> dict[str, Run]:
        return {run.solver: run for run in self.comparison.runs}

    def _stand_in(self) -> str:
        run = self._runs[STAND_IN]
        count = _iterations(run)
        spent = duration(run.seconds) + ("" if count is None else f" and {count:,} iterations")
        if run.status is Status.OPTIMAL:
            outcome = f"proves {run.objective} optimal in {spent}"
        elif run.objective is None:
            outcome = f"has no schedule after {spent} ({run.stop})"
        else:
            gap = "no bound" if run.gap is None else f"a gap of {percent(run.gap)}"
            outcome = f"stops at {run.objective} with {gap} after {spent} ({run.stop})"
        return f"On the thesis's model HiGHS {outcome}, where LINDO stopped at {LINDO_OBJECTIVE}."

    def _search(self) -> Iterator[str]:
        """The thesis's claim: that its search is superior to a general solver on its model."""
        general = self._runs[STAND_IN]
        ended = [run for run in map(self._runs.__getitem__, SEARCHES) if run.stop is Stop.DONE]
        if not ended:
            yield "The thesis's search did not finish, so its claim is not tested."
            return
        search = min(ended, key=lambda run: (run.objective, run.seconds))
        assert search.objective is not None
        reached = (p for p in general.trace if p.objective and p.objective <= search.objective)
        matched = next((point.seconds for point in reached), None)
        if matched is None:
            rival = "HiGHS did not match that"
        else:
            rival = f"HiGHS first matched that after {duration(matched)}"
        holds = "holds" if matched is None or search.seconds < matched else "does not hold"
        yield (
            f"The thesis's claim that its search beats a general solver {holds} here: the search "
            f"ends at {search.objective} in {duration(search.seconds)}, and {rival}. The search "
            "proves nothing, though, since its tree can miss the optimum."
        )

    def _exact(self) -> Iterator[str]:
        proofs = sorted(self.comparison.proofs, key=lambda run: run.seconds)
        if proofs:
            times = listing(f"{run.solver} in {duration(run.seconds)}" for run in proofs)
            yield f"The proofs, fastest first: {times}."


def _iterations(run: Run) -> int | None:
    count = run.measures.get("iterations")
    return None if count is None else int(count)

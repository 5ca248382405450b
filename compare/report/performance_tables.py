"""The tables that compare solvers."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import median

from compare.presentation.formatting import hundredths, per_cent, three_digits
from compare.presentation.table import Cell, Column, Table
from compare.report.statistics.formulas import ratio
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_run import Outcome
from compare.report.statistics.per_solver import Summary, spread
from compare.solvers.entry import VIRTUAL_BEST

_MEASURES = [
    Column("Runs", ","),
    Column("Solved", ","),
    Column("Time (s)", three_digits),
    Column("Relative time", three_digits),
    Column("Gap (%)", hundredths),
    Column("Excess (%)", hundredths),
    Column("Best found", ","),
    Column("No schedule", ","),
    Column("Primal integral (s)", three_digits),
]


def solvers(analysis: Analysis) -> Table:
    scope = "the runs that all have in common" if analysis.common else "their own runs"
    whole = all(summary.cases == analysis.cases for summary in analysis.overall)
    caption = "Results by solver." if whole else f"Results by solver, on {scope}."
    return Table(["Solver", *_MEASURES], _rows(analysis.overall), caption, _key(analysis))


def brief(analysis: Analysis) -> Table:
    """What fits in a terminal."""
    columns = [Column("Solver"), *_MEASURES[:6]]
    rows = [row[: len(columns)] for row in _rows(analysis.overall)]
    return Table(columns, rows, "Results by solver.", time_key(analysis))


def sets(analysis: Analysis) -> Table:
    rows = [(name, *row) for name, group in analysis.sets.items() for row in _rows(group)]
    return Table(["Set", "Solver", *_MEASURES], rows, "Results by set.", _key(analysis))


def sizes(analysis: Analysis) -> Table:
    rows = [(jobs, *row) for jobs, group in analysis.sizes.items() for row in _rows(group)]
    return Table(["Jobs", "Solver", *_MEASURES], rows, "Results by size.", _key(analysis))


def sets_solved(analysis: Analysis) -> Table:
    return _across(analysis, lambda summary: summary.solved, ",", "Runs solved, by set.")


def sets_time(analysis: Analysis) -> Table:
    caption = "Time by set, in seconds."
    return _across(analysis, lambda s: s.seconds, three_digits, caption, time_key(analysis))


def outcomes(analysis: Analysis) -> Table:
    occurring = {Outcome.SOLVED} | {each.outcome for each in analysis.scores}
    kinds = [kind for kind in Outcome if kind in occurring]
    rows: list[Sequence[Cell]] = []
    for solver, scores in analysis.by_solver.items():
        counts, used = Counter(s.outcome for s in scores), [s.run.seconds for s in scores]
        tally = [len(scores), *(counts[kind] for kind in kinds), analysis.cases - len(scores)]
        rows.append((solver, *tally, median(used), max(used)))
    counted = [Column(name.capitalize(), ",") for name in ("runs", *kinds, "missing")]
    timed = [Column(f"{which} time used (s)", three_digits) for which in ("Median", "Longest")]
    note = "Times here are as measured, whatever the outcome."
    return Table(["Solver", *counted, *timed], rows, "How the runs ended.", note)


def seeds(analysis: Analysis) -> Table:
    spreads = {name: spread(scores) for name, scores in analysis.by_solver.items()}
    return Table(
        [
            "Solver",
            *(Column(h, ",") for h in ("Seeds", "Instances")),
            *(Column(h, three_digits) for h in ("Median ratio", "Worst ratio")),
            *(Column(h, ",") for h in ("Solved by some seeds", "Objective varies")),
        ],
        [(solver, *found) for solver, found in spreads.items() if found],
        "Spread over seeds.",
        "A ratio is an instance's slowest seed over its fastest, where any solves it. The last two "
        "columns count instances. This is each solver's own noise, and ranks no solvers.",
    )


def _rows(summaries: list[Summary]) -> list[tuple[Cell, ...]]:
    # Without a virtual best there is one solver, or the solvers ran different cases.
    *real, last = summaries
    fastest = min(s.seconds for s in real) if real and last.solver == VIRTUAL_BEST else None
    return [
        (
            s.solver,
            s.cases,
            s.solved,
            s.seconds,
            None if fastest is None else ratio(s.seconds, fastest),
            per_cent(s.gap),
            per_cent(s.excess),
            s.best_found,
            s.no_schedule,
            s.primal_integral,
        )
        for s in summaries
    ]


def _across(
    analysis: Analysis,
    measure: Callable[[Summary], float],
    shown: str | Callable[[float], str],
    caption: str,
    note: str = "",
) -> Table:
    """One measure, with a row for each set and a column for each solver."""
    names = list(analysis.solvers) + [VIRTUAL_BEST] * (len(analysis.solvers) > 1)
    rows = []
    for name, summaries in analysis.sets.items():
        values = {summary.solver: measure(summary) for summary in summaries}
        counts = {summary.cases for summary in summaries}
        rows.append((name, counts.pop() if len(counts) == 1 else "varies", *map(values.get, names)))
    columns = [Column("Set"), Column("Runs", ","), *(Column(name, shown) for name in names)]
    return Table(columns, rows, caption, note)


def time_key(analysis: Analysis) -> str:
    limits = {each.limit for each in analysis.scores}
    limit = f"{limits.pop():,g} s" if len(limits) == 1 else "the longest limit on their instance"
    return (
        f"Time to a proof is the geometric mean shifted by {analysis.shift:g} s, "
        f"with unsolved runs counted at {limit}."
    )


def _key(analysis: Analysis) -> str:
    zeros = sum(each.best_known == 0 for each in analysis.campaign.comparisons)
    return (
        f"{time_key(analysis)} Gap (schedule to bound), excess (schedule over the best known) "
        "and primal integral are arithmetic means. Relative time counts a mean under 1 ms as 1 ms."
    ) + (f" Excess leaves out the instances whose optimum is 0: {zeros:,} in all." if zeros else "")

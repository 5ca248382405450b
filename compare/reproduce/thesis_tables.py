"""Tables 4.1 to 4.21 and Appendices A to C, with the published figures beside ours."""

from collections.abc import Iterable, Iterator
from itertools import product

from compare.presentation.table import Cell, Column, Table
from compare.reproduce.measures import (
    BOUNDS,
    HEURISTIC,
    MEASURES,
    NODES,
    ROOT,
    SECONDS,
    STATISTICS,
    Results,
    published,
)
from instances.generator import THESIS_SETS, parse_set

VOLUMES = {"S": "Small", "B": "Big", "M": "Mixed"}
ARRIVALS = {"F": "Frequent", "A": "Average", "L": "Loose"}

# By the table's number in chapter 4: the measure, and the number of jobs.
_GRIDS = {
    **{1: (SECONDS, 50), 5: (SECONDS, 33), 7: (SECONDS, 25), 9: (SECONDS, 20), 11: (SECONDS, 16)},
    **{2: (NODES, 50), 6: (NODES, 33), 8: (NODES, 25), 10: (NODES, 20), 12: (NODES, 16)},
    **{14: (HEURISTIC, 50), 15: (HEURISTIC, 33), 16: (HEURISTIC, 16)},
    **{17: (ROOT, 50), 18: (ROOT, 33), 19: (ROOT, 25), 20: (ROOT, 20), 21: (ROOT, 16)},
}
_NOTES = {
    2: "The thesis's table has 780,122 for J50/F2/M/F with FDLB; this is its Appendix A's figure.",
    15: "The thesis's table has 3.0 for J33/F3/B/F with FILB; this is its Appendix A's figure.",
}


def chapter_4(ours: Results) -> dict[str, Table]:
    """By the name of their files. A table has no rows if none of its sets was run."""
    tables = {number: _grid(number, *content, ours) for number, content in _GRIDS.items()}
    for number, name in (3, "J50/F2/S/A"), (4, "J50/F2/B/L"):
        tables[number] = _details(f"Table 4.{number}. Every measure of {name}", [name], ours)
    tables[13] = _heuristic_at_16_jobs(ours)
    return {f"table-4.{number}": tables[number] for number in sorted(tables)}


def appendices(ours: Results) -> dict[str, Table]:
    at_limit: list[tuple[Cell, ...]] = []
    unbeaten = []
    for name, here in ours.items():
        start, there = (THESIS_SETS.index(name) + 1, name, here.instances), published()[name]
        counts = (each.at_node_limit[bound] for bound in BOUNDS for each in (there, here))
        at_limit.append((*start, *counts))
        unbeaten.append((*start, there.heuristic_is_best, here.heuristic_is_best))
    first, note = ["No.", "Set", "Instances here"], "The published counts are of ten instances."
    sides = [f"{bound}, {source}" for bound in BOUNDS for source in ("published", "here")]
    return {
        "appendix-a": _details("Appendix A. Every measure of every set", ours, ours),
        "appendix-b": Table([*first, *sides], at_limit, "Appendix B. Runs at the node limit", note),
        "appendix-c": Table(
            [*first, "Published", "Here"],
            unbeaten,
            "Appendix C. Instances where no search beat the heuristic",
            note,
        ),
    }


def _sources(ours: Results) -> list[tuple[str, Results]]:
    return [("published", published()), ("here", ours)]


def _column(heading: str, measure: str) -> Column:
    if measure == SECONDS:  # the thesis gives whole seconds
        return Column(heading, lambda seconds: f"{seconds:,.{0 if seconds % 1 == 0 else 3}f}")
    return Column(heading, ".1f" if measure.endswith("_pct") else ",.0f")


def _grid(number: int, measure: str, jobs: int, ours: Results) -> Table:
    classes = [f"{volumes}/{arrivals}" for volumes, arrivals in product(VOLUMES, ARRIVALS)]
    families = sorted({s.families for s in map(parse_set, ours) if s.jobs == jobs})
    rows = []
    for bound, count, (source, results) in product(BOUNDS, families, _sources(ours)):
        names = (f"J{jobs}/F{count}/{each}" for each in classes)
        means = (results[name].mean(measure, bound) if name in results else None for name in names)
        rows.append((bound, count, source, *means))
    return Table(
        ["Bound", "Families", "Source", *(_column(each, measure) for each in classes)],
        rows,
        f"Table 4.{number}. {MEASURES[measure]}, mean, with {jobs} jobs",
        _NOTES.get(number, ""),
    )


def _details(caption: str, names: Iterable[str], ours: Results) -> Table:
    def rows() -> Iterator[tuple[Cell, ...]]:
        for name, bound, statistic in product(filter(ours.get, names), BOUNDS, STATISTICS):
            for source, results in _sources(ours):
                figures = (results[name].statistics.get((bound, statistic, m)) for m in MEASURES)
                yield name, bound, statistic, source, *figures

    measures = (_column(heading, measure) for measure, heading in MEASURES.items())
    return Table(["Set", "Bound", "Statistic", "Source", *measures], rows(), caption)


def _heuristic_at_16_jobs(ours: Results) -> Table:
    def count(results: Results, ending: str) -> str | None:
        sets = [results[s] for s in ours if s.startswith("J16/") and s.endswith(ending)]
        unbeaten, of = sum(s.heuristic_is_best for s in sets), sum(s.instances for s in sets)
        return f"{unbeaten} of {of}" if sets else None

    rows = [
        (word, source, *(count(results, f"{volumes}/{arrivals}") for volumes in VOLUMES))
        for (arrivals, word), (source, results) in product(ARRIVALS.items(), _sources(ours))
    ]
    return Table(
        ["Arrivals", "Source", *VOLUMES.values()],
        [row for row in rows if any(row[2:])],
        "Table 4.13. Instances of 16 jobs where no search beat the heuristic",
    )

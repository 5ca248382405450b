"""The tables of a paper on formulations: size, LP gap and effort, and each on each engine."""

from collections.abc import Callable, Sequence
from statistics import fmean

from compare.presentation.formatting import hundredths, per_cent, three_digits
from compare.presentation.table import Cell, Column, Table
from compare.report.performance_tables import time_key
from compare.report.statistics.formulas import shifted_geometric_mean
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_run import Score, by_solver, grouped, on_common_cases
from compare.report.statistics.per_solver import Summary
from compare.solvers.registry import OWN, known_engine
from compare.solvers.spelling import spell, split_options
from instances import InputError

_SIZES = ("rows", "columns", "integers", "nonzeros")
_NODE_SHIFT = 10
_COLUMNS = [
    *(Column(size.capitalize(), ",.0f") for size in _SIZES),
    Column("LP gap (%)", hundredths),
    Column("Nodes", ",.0f"),
    Column("Build (s)", three_digits),
    Column("Solve (s)", three_digits),
]


def formulations(analysis: Analysis) -> Table:
    groups = _models(analysis, analysis.scores)
    rows = [(name, *_measures(scores)) for name, scores in groups.items()]
    return Table(["Formulation", *_COLUMNS], rows, "Formulations.", _key([groups]))


def formulations_by_set(analysis: Analysis) -> Table:
    scores = grouped(analysis.scores, lambda each: each.set)
    sets = {name: _models(analysis, scores[name]) for name in analysis.sets}
    rows = [(name, model, *_measures(own)) for name in sets for model, own in sets[name].items()]
    key = _key(list(sets.values()))
    return Table(["Set", "Formulation", *_COLUMNS], rows, "Formulations by set.", key)


def _models(analysis: Analysis, scores: list[Score]) -> dict[str, list[Score]]:
    """The solvers that hand a model to an engine, on the cases that all of them have run."""
    engines = {name for name in {s.run.engine for s in scores} - {OWN} if known_engine(name)}
    names = {s.run.solver for s in scores if s.run.engine in engines or "rows" in s.run.measures}
    solvers = by_solver(scores, [name for name in analysis.solvers if name in names])
    return solvers and (on_common_cases(solvers) or solvers)


def _measures(scores: list[Score]) -> list[Cell]:
    instances = grouped(scores, lambda each: each.run.instance).values()

    def by_instance(measure: Callable[[Score], float | None]) -> float | None:
        return _mean([_mean(list(map(measure, seeds))) for seeds in instances])

    def size(name: str) -> float | None:
        return by_instance(lambda each: each.run.measures.get(name))

    nodes = [max(each.run.nodes, 0) for each in scores if each.run.nodes is not None]
    timed = [each.run for each in scores if "build_seconds" in each.run.measures]
    return [
        *map(size, _SIZES),
        per_cent(by_instance(_lp_gap)),
        shifted_geometric_mean(nodes, _NODE_SHIFT) if nodes else None,
        _mean([run.measures["build_seconds"] for run in timed]),
        _mean([max(0, run.seconds - run.measures["build_seconds"]) for run in timed]),
    ]


def _lp_gap(score: Score) -> float | None:
    """Negative if the relaxation cuts off the optimum, which must not be hidden."""
    best, bound = score.comparison.best_known, score.run.measures.get("lp_bound")
    if best is None or bound is None:
        return None
    if best == 0:  # no cost is negative, so there is no gap to close
        return -1.0 if bound > 1e-6 else 0.0
    return round((best - bound) / best, 7) + 0.0


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def _key(groups: list[dict[str, list[Score]]]) -> str:
    scores = [each for group in groups for own in group.values() for each in own]
    bounded = [each for each in scores if _lp_gap(each) is not None]
    unproved = {each.run.instance for each in bounded if each.comparison.optimum is None}
    key = (
        "Sizes (before presolve) and the LP gap, (optimum - LP bound) / optimum, are means over "
        f"instances. Nodes are a geometric mean shifted by {_NODE_SHIFT}. Times to build and to "
        "solve are arithmetic means of the time used. Unsolved runs count as far as they got."
    )
    if unproved:
        key += (
            f" On {len(unproved):,} of {len({each.run.instance for each in bounded}):,} instances "
            "no optimum is established, so the LP gap is against the best known value and may be "
            "overstated."
        )
    measured = {(each.run.solver, each.run.instance) for each in bounded}
    solvers = {solver for solver, _ in measured}
    lacking = {(s.run.solver, s.run.instance) for s in scores if s.run.solver in solvers} - measured
    for solver in sorted({solver for solver, _ in lacking}):
        count = sum(name == solver for name, _ in lacking)
        key += f" The LP gap of {solver} leaves out {count:,} of its instances, which have none."
    return key


def engines(analysis: Analysis) -> Table:
    """A row for each formulation with its options, and two columns for each engine."""
    modelled = _models(analysis, analysis.scores)
    grid: dict[str, dict[str, Summary]] = {}
    for summary in analysis.overall:
        if summary.solver in modelled:
            engine = modelled[summary.solver][0].run.engine
            name = _without_engine(analysis.spelling(summary.solver))
            is_taken = engine in grid.get(name, {})  # by the same entry under other limits
            grid.setdefault(summary.solver if is_taken else name, {})[engine] = summary
    names = list(dict.fromkeys(engine for row in grid.values() for engine in row))
    rows, note = [], time_key(analysis)
    for name, row in grid.items():
        cells = ((row[e].solved, row[e].seconds) if e in row else (None, None) for e in names)
        labels = {e: s.solver for e, s in row.items() if s.solver != analysis.spelling(s.solver)}
        if len(row) == len(labels) == 1:
            name = labels.popitem()[1]
        note += "".join(f" On {engine}, {name} is {label}." for engine, label in labels.items())
        rows.append((name, *(cell for two in cells for cell in two)))
    columns = [
        column
        for name in names
        for column in (Column(f"{name} solved", ","), Column(f"{name} time (s)", three_digits))
    ]
    runs = {summary.cases for row in grid.values() for summary in row.values()}
    caption = f"Formulations by engine{f', in {runs.pop():,} runs each' if len(runs) == 1 else ''}."
    return Table(["Formulation", *columns], rows if len(names) > 1 else [], caption, note)


def _without_engine(spelling: str) -> str:
    try:
        name, options = split_options(spelling)
    except InputError:  # a function's name may only look as if it had options
        return spelling
    kept = [f"{k}={spell(value)}" for k, value in options.items() if k not in ("engine", "label")]
    return f"{name}[{','.join(kept)}]" if kept else name

"""What the thesis could not see: how far its "optimal" lies above the true optimum."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from compare.presentation.charts.style import Chart, drawing, legend, line_style
from compare.presentation.table import Cell, Column, Table
from compare.reproduce.measures import searches, thesis_value
from compare.runs.verdicts import Comparison
from instances import Status
from instances.generator import parse_set

Sets = Mapping[str, Sequence[Comparison]]

_COLUMNS = [
    *(Column(name, ",") for name in ("Optimum known", "Above it")),
    *(Column(name, ".2f") for name in ("Mean excess (%)", "Largest excess (%)")),
    *(Column(name, ",") for name in ("Tree exhausted", "Exhausted and above", "Not proved")),
]
_NOTE = (
    "The thesis's value is the better of its two searches. Where a tree was exhausted, the node "
    "limit is not to blame. Instances whose optimum is not proved count in the last column only."
)


def excess_by_set(sets: Sets) -> Table:
    rows = [(name, *_cells(comparisons)) for name, comparisons in sets.items()]
    return Table(["Set", *_COLUMNS], rows, "Excess over the true optimum, by set", _NOTE)


def excess_by_class(sets: Sets) -> Table:
    classes: dict[str, list[Comparison]] = defaultdict(list)
    for name, comparisons in sets.items():
        classes[_class(name)] += comparisons
    classes["All"] = _everything(sets)
    rows = [(name, *_cells(comparisons)) for name, comparisons in classes.items()]
    return Table(["Volumes/arrivals", *_COLUMNS], rows, "Excess over the true optimum", _NOTE)


def excess_sentences(sets: Sets) -> list[str]:
    everything = _everything(sets)
    excesses, sentences = _excesses(everything), []
    if excesses:
        ended = _excesses([each for each in everything if _exhausted(each)])
        sentences.append(
            f'The thesis\'s "optimal" is above the true optimum on {_above(excesses):,} of '
            f"{len(excesses):,} instances, by {fmean(excesses):.2f}% on average over all of them "
            f"and by {max(excesses):.2f}% at most. Of the {len(ended):,} whose tree was "
            f"exhausted, {_above(ended):,} are above it."
        )
    if unproved := [each for each in everything if each.optimum is None]:
        beaten = sum(each.best != thesis_value(each) for each in unproved)
        sentences.append(
            f"The optimum is not proved on {len(unproved):,} of {len(everything):,} instances, "
            f"which are left out; bnb beat the thesis's value on {beaten:,} of them."
        )
    ends = [tuple(searches(each).values()) for each in everything]
    both = [(a, b) for a, b in ends if a.status is b.status is Status.RESTRICTED]
    if cut_off := sum((fdlb.objective or 0) > (filb.objective or 0) for fdlb, filb in both):
        sentences.append(
            f"FDLB cut off the best leaf on {cut_off:,} of the {len(both):,} instances where both "
            "searches ran to their end, so it is not a lower bound even on the thesis's tree."
        )
    return sentences


def excess_chart(sets: Sets) -> Chart:
    classes = list(dict.fromkeys(map(_class, sets)))
    sizes = sorted({parse_set(name).jobs for name in sets})
    with drawing(7.0, 3.2) as chart:
        axes = chart.subplots()
        handles = []
        for index, jobs in enumerate(sizes):
            offset = 0.14 * (index - (len(sizes) - 1) / 2)
            x, y = [], []
            for name, comparisons in sets.items():
                if parse_set(name).jobs == jobs and (excesses := _excesses(comparisons)):
                    x.append(classes.index(_class(name)) + offset)
                    y.append(fmean(excesses))
            handles += axes.plot(x, y, ls="", label=f"{jobs} jobs", **line_style(index))
        axes.set_xticks(range(len(classes)), classes)
        axes.grid(axis="x", visible=False)
        axes.set(xlabel="Volumes/arrivals", ylabel="Mean excess (%)")
        legend(chart, handles)
    return chart


def _class(name: str) -> str:
    design = parse_set(name)
    return f"{design.volumes}/{design.arrivals}"


def _everything(sets: Sets) -> list[Comparison]:
    return [each for comparisons in sets.values() for each in comparisons]


def _exhausted(comparison: Comparison) -> bool:
    return any(run.status is Status.RESTRICTED for run in searches(comparison).values())


def _excesses(comparisons: Sequence[Comparison]) -> list[float]:
    """In per cent, where the optimum is known."""
    return [100 * (thesis_value(c) - c.optimum) / c.optimum for c in comparisons if c.optimum]


def _above(excesses: Sequence[float]) -> int:
    return sum(excess > 0 for excess in excesses)


def _cells(comparisons: Sequence[Comparison]) -> tuple[Cell, ...]:
    excesses = _excesses(comparisons)
    ended = _excesses([each for each in comparisons if _exhausted(each)])
    return (
        *(len(excesses), _above(excesses)),
        *((fmean(excesses), max(excesses)) if excesses else (None, None)),
        *(len(ended), _above(ended), len(comparisons) - len(excesses)),
    )

"""Pairs of solvers in sentences, tables and scatter plots."""

from collections.abc import Iterator, Sequence
from math import ceil, floor, log10

from matplotlib.axes import Axes

from compare.presentation.charts.style import COLOURS, INK, Chart, Plate, drawing, literal
from compare.presentation.formatting import listing, three_digits
from compare.presentation.table import Cell, Column, Table
from compare.report.statistics.paired_test import LEVEL, fewest_instances
from compare.report.statistics.per_campaign import Analysis
from compare.report.statistics.per_pair import Pair, seeks_proofs
from instances.display import counted

_ACROSS, _DOWN = 3, 4  # scatter plots on a sheet, which then fits a page
_MOST_VECTOR_POINTS = 200  # more are drawn as an image, to keep the page small
_TIMES = "\N{MULTIPLICATION SIGN}"


def summary(analysis: Analysis) -> list[str]:
    """What the paired tests show, and who is missing from them."""
    tested, sentences = analysis.pairs, []
    if len(tested) == 1:
        sentences.append(sentence(tested[0], 1))
    elif tested:
        shown, needed = sum(pair.difference.shown for pair in tested), fewest_instances(len(tested))
        few = not shown and all(len(pair.first.instances) < needed for pair in tested)
        sentences.append(
            f"A difference in time is shown for {shown or 'none'} of the {len(tested)} pairs of "
            f"solvers, at the {LEVEL:.0%} level for all pairs together"
            + (f": that would take at least {needed} instances." if few else ".")
        )
    idle = [name for name, scores in analysis.by_solver.items() if not seeks_proofs(scores)]
    if idle and len(analysis.solvers) > 1:
        sentences.append(f"Not compared in pairs, having no time to a proof: {listing(idle)}.")
    return sentences


def sentence(pair: Pair, pairs: int) -> str:
    """Whether the difference is shown. `pairs` is the number that were tested."""
    a, b, (ratio, interval, p) = pair.first.solver, pair.second.solver, pair.difference
    wins, ties, losses = pair.record
    instances, needed = counted(wins + ties + losses, "instance"), fewest_instances(pairs)
    span = interval and f"from {factor(interval[0])} to {factor(interval[1])}"
    figures = f"{factor(ratio)} times as long ({1 - LEVEL:.0%} interval {span}, p = {_p(p)})"
    claim = f"No difference is shown between {a} and {b}"
    if pair.difference.shown:
        claim, reason = (
            f"{a} is shown to be faster than {b}",
            f"on {instances}, {b} takes {figures}",
        )
    elif not any(each.solved for side in pair[:2] for each in side.instances.values()):
        return f"{claim}: neither solves any of {instances}."
    elif not wins + losses:
        reason = f"they tie on all of {instances}"
    elif wins + losses < needed or interval is None:
        reason = f"their times differ on {counted(wins + losses, 'instance')}, "
        reason += f"and the test needs at least {needed}"
    else:
        reason = f"on {instances}, {b} takes {figures}, which may be chance"
    return "; ".join([f"{claim}: {reason}", *_reservations(pair)]) + "."


def _reservations(pair: Pair) -> Iterator[str]:
    for side in (pair.first, pair.second):
        if side.unsolved:
            failed = f" ({side.failed:,} failed, refused or refuted)" if side.failed else ""
            runs = counted(side.unsolved, "unsolved run")
            yield f"{side.solver} is charged the limit for {runs}{failed}"
    if pair.first.floored or pair.second.floored:
        yield "the 1 ms floor decides the ratio"


def factor(value: float) -> str:
    """Three digits, or as many as show on which side of 1 it lies."""
    if value == 1 or abs(value - 1) > 0.01:
        return three_digits(value)
    return f"{value:.{-floor(log10(abs(value - 1)))}f}"


def _p(value: float) -> str:
    """Rounded up, so that it never seems to pass a level that it misses."""
    return f"{ceil(round(1000 * value, 9)) / 1000:.3f}"


def pairs(analysis: Analysis) -> Table:
    rows: list[Sequence[Cell]] = []
    for pair in analysis.pairs:
        ratio, interval, p = pair.difference
        marks = "*" * (pair.first.floored or pair.second.floored)
        marks += "+" * bool(pair.first.unsolved or pair.second.unsolved)
        shown = f"{'yes' if pair.difference.shown else 'no'} {marks}".strip()
        names = pair.first.solver, pair.second.solver
        low, high = interval or (None, None)
        rows.append((*names, *pair.record, ratio, low, high, p, shown))
    columns = [Column(heading, ",") for heading in ("Wins", "Ties", "Losses")]
    columns += [Column(heading, factor) for heading in ("Ratio", "From", "To")]
    return Table(
        ["Solver A", "Solver B", *columns, Column("p", _p), "Shown"],
        rows,
        "Pairs of solvers.",
        "Wins, ties and losses are A's, and count instances with their seeds pooled. The ratio is "
        f"B's time over A's, as geometric means shifted by {analysis.shift:g} s. Its "
        f"{1 - LEVEL:.0%} interval and the p-value come from a paired permutation test, corrected "
        f"for {counted(len(rows), 'pair')} (Bonferroni); a dash means too few instances. "
        "*: the 1 ms floor decides the ratio. +: unsolved runs are charged the limit.",
    )


def findings(analysis: Analysis) -> Table:
    rows = [(sentence(pair, len(analysis.pairs)),) for pair in analysis.pairs]
    return Table(["Finding"], rows, "Each pair of solvers in a sentence.")


def speed_ups(analysis: Analysis) -> Table:
    """All pairs at a glance. The solvers are numbered, since their names would not fit on top."""
    shown = {
        (pair.first.solver, pair.second.solver): pair.difference.ratio
        for pair in analysis.pairs
        if pair.difference.shown
    }
    tested = {side.solver for pair in analysis.pairs for side in (pair.first, pair.second)}
    ranked = sorted(analysis.overall, key=lambda each: each.seconds)
    names = [each.solver for each in ranked if each.solver in tested]
    rows = [(n, a, *(shown.get((a, b)) for b in names)) for n, a in enumerate(names, 1)]
    return Table(
        ["No.", "Solver", *(Column(str(n), factor) for n in range(1, len(names) + 1))],
        rows if shown and len(names) > 2 else [],
        "Differences that are shown.",
        "A number is the column's time over the row's, where the paired test shows the row to be "
        "faster. A dash does not mean that two solvers are equal.",
    )


def scatter_plots(analysis: Analysis) -> dict[str, Plate]:
    """Every pair, a dozen to a sheet and all on one scale."""
    sides = [side for pair in analysis.pairs for side in (pair.first, pair.second)]
    logs = [log10(each.seconds) for side in sides for each in side.instances.values()]
    size = _ACROSS * _DOWN
    sheets = [analysis.pairs[k : k + size] for k in range(0, len(analysis.pairs), size)]
    caption = (
        "Time to a proof in seconds, with a point for each instance and its seeds pooled. Above "
        "the diagonal, the solver on the horizontal axis is faster. A cross on a dashed edge is "
        "an instance that a solver never solved, and a ring one that it solved with some seeds. "
        "Each title gives the ratio of shifted means, and whether the paired test shows it."
    )
    return {
        f"scatter-{n}": Plate(
            _sheet(sheet, min(logs) - 0.2, max(logs) + 0.3),
            f"Pairs of solvers{f', sheet {n} of {len(sheets)}' * (len(sheets) > 1)}. {caption}",
        )
        for n, sheet in enumerate(sheets, 1)
    }


def _sheet(pairs: Sequence[Pair], low: float, edge: float) -> Chart:
    across, down = min(len(pairs), _ACROSS), ceil(len(pairs) / _ACROSS)
    cell = 2.1 if len(pairs) > 1 else 3.6  # inches
    side = cell - 0.68
    with drawing(cell * across, cell * down) as chart:
        chart.set_layout_engine("none")  # laying out a dozen plots is most of their cost
        for k, pair in enumerate(pairs):
            left, bottom = cell * (k % across) + 0.56, cell * (down - 1 - k // across) + 0.42
            box = (left / across, bottom / down, side / across, side / down)
            x, y, width, height = (inches / cell for inches in box)
            _scatter(chart.add_axes((x, y, width, height)), pair, low, edge, int(20 * side))
    return chart


def _scatter(axes: Axes, pair: Pair, low: float, edge: float, longest: int) -> None:
    """Logarithms go on plain axes, which are far quicker to draw than logarithmic ones."""
    points: dict[str, list[list[float]]] = {"all": [], "some": [], "none": []}
    for both in zip(pair.first.instances.values(), pair.second.instances.values(), strict=True):
        kind = "all" if all(each.solved == each.runs for each in both) else "some"
        place = [log10(each.seconds) if each.solved else edge for each in both]
        points["none" if edge in place else kind].append(place)
    many = len(pair.first.instances) > _MOST_VECTOR_POINTS
    for kind, marker, colour in (("all", "o", 0), ("some", "o", 4), ("none", "x", 2)):
        if points[kind]:
            (line,) = axes.plot(*zip(*points[kind], strict=True), marker, color=COLOURS[colour])
            line.set(ms=1.5 if many else 3.2, mew=0.8, alpha=0.8, clip_on=False, rasterized=many)
            line.set_fillstyle("full" if kind == "all" else "none")
    axes.plot([low, edge], [low, edge], color=INK, lw=0.6, zorder=1)
    for name in ("top", "right"):
        axes.spines[name].set(visible=True, linestyle=(0, (4, 3)), color=COLOURS[2])
    powers = range(ceil(low), floor(edge) + 1)
    ticks = [10.0**power for power in powers[:: 1 + (len(powers) > 5)]]
    if len(ticks) < 2:
        steps = (m * 10.0**power for power in range(floor(low), ceil(edge)) for m in (1, 2, 5))
        ticks = [tick for tick in steps if low <= log10(tick) <= edge]
    for axis, side in ((axes.xaxis, pair.first), (axes.yaxis, pair.second)):
        axis.set_ticks(list(map(log10, ticks)), [f"{tick:g}" for tick in ticks])
        axis.set_label_text(literal(side.solver, longest), fontsize=8)
        axis.labelpad = 1
    axes.tick_params(labelsize=7, length=2, pad=1.5)
    axes.set(xlim=(low, edge), ylim=(low, edge))
    verdict = "shown" if pair.difference.shown else "not shown"
    axes.set_title(f"{factor(pair.difference.ratio)}{_TIMES}, {verdict}", fontsize=8, y=1, pad=4)

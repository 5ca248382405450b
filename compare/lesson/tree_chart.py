"""The search tree as a picture: a card for each node, and a line on it for each branch."""

from collections import Counter
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from bnb.thesis.tree import Fate
from compare.lesson.branches import Card, Line
from compare.presentation.charts.shapes import ems
from compare.presentation.charts.style import INK, Chart, drawing, legend, literal

_BLUE, _RED, _GREY = "#1f66ad", "#bd1f01", "#6b7178"
_WASH, _GOLD = "#e9ecef", "#ffd98a"
_INKS: dict[Fate | None, str] = {Fate.TAKEN: _BLUE, Fate.CUT: _RED, Fate.UNEXPLORED: INK}
_SIZE = 9  # points; all other measures are in inches
_LINE, _PAD, _GAP_ACROSS, _GAP_DOWN = 0.175, 0.06, 0.12, 0.26


def tree_chart(nodes: Sequence[Card]) -> Chart:
    cards = {node.number: _card(node) for node in nodes}
    widest = max(ems(line.name + line.text) for card in cards.values() for line in card)
    width = (widest + 1.6) * _SIZE / 72 + 2 * _PAD
    places = _places(nodes)
    tops = [0.0]
    for level in range(1 + max(depth for _, depth in places.values())):
        tallest = max(len(cards[n]) for n, (_, depth) in places.items() if depth == level)
        tops.append(tops[-1] + tallest * _LINE + _GAP_DOWN)
    corners = {n: (column * (width + _GAP_ACROSS), tops[d]) for n, (column, d) in places.items()}
    across = max(4.5, max(x for x, _ in corners.values()) + width)
    down = tops[-1] - _GAP_DOWN
    best = _path_to_best(nodes)

    with drawing(across + 0.2, down + 0.3) as chart:
        axes = chart.subplots()
        axes.set(xlim=(-0.03, across + 0.03), ylim=(down + 0.03, -0.03))
        axes.set_axis_off()
        for node in nodes:
            (x, y), on_path = corners[node.number], node.number in best
            _draw_card(axes, x, y, width, cards[node.number], on_path)
            if node.parent is not None:
                left, top = corners[node.parent]
                foot, bend = top + len(cards[node.parent]) * _LINE, y - _GAP_DOWN + 0.03
                xs = [left + width / 2, left + width / 2, x + width / 2]
                axes.plot(xs, [foot, max(foot, bend - 0.03), y], color=_BLUE, lw=0.8 + on_path)
        key = [
            Patch(color=_BLUE, label="taken: bound → next node"),
            Patch(color=_RED, label="pruned: bound ≥ incumbent"),
        ]
        if any(line.fate not in _INKS for node in nodes for line in node.lines):
            key.append(Patch(color=_GREY, label="no such branch, and why"))
        legend(chart, key + [Patch(color=_GOLD, label="path to the best leaf")] * bool(best))
    return chart


def _card(node: Card) -> list[Line]:
    lines = [Line(f"Node {node.number}", node.note, Fate.UNEXPLORED)]
    if node.cost is not None:
        return [*lines, Line("new incumbent", node.cost, Fate.UNEXPLORED)]
    for line in node.lines:
        text = line.text.replace(">=", "≥") + ("" if line.child is None else f" → {line.child}")
        lines.append(line._replace(name=literal(line.name, 34), text=text))
    return lines


def _places(nodes: Sequence[Card]) -> dict[int, tuple[int, int]]:
    """Each node's column and depth. In depth-first order, no two edges cross."""
    places: dict[int, tuple[int, int]] = {}
    free: Counter[int] = Counter()
    stack = [(nodes[0], 0, 0)]
    while stack:
        node, column, depth = stack.pop()
        column = max(column, free[depth])
        places[node.number], free[depth] = (column, depth), column + 1
        stack += [(nodes[x.child - 1], column, depth + 1) for x in reversed(node.lines) if x.child]
    return places


def _path_to_best(nodes: Sequence[Card]) -> set[int]:
    number = max((node.number for node in nodes if node.cost is not None), default=None)
    path = set()
    while number is not None:
        path.add(number)
        number = nodes[number - 1].parent
    return path


def _draw_card(axes: Axes, x: float, y: float, width: float, lines: list[Line], best: bool) -> None:
    axes.add_patch(Rectangle((x, y), width, _LINE, color=_GOLD if best else _WASH, lw=0))
    axes.add_patch(Rectangle((x, y), width, len(lines) * _LINE, fill=False, color=_GREY, lw=0.6))
    for row, line in enumerate(lines):
        middle, ink = y + (row + 0.5) * _LINE, _INKS.get(line.fate, _GREY)
        for text, at, side in (line.name, _PAD, "left"), (line.text, width - _PAD, "right"):
            label = axes.text(x + at, middle, text, size=_SIZE, color=ink, ha=side)
            label.set(va="center_baseline", in_layout=False)

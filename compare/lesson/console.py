"""A lesson in the terminal."""

from collections.abc import Iterator, Sequence

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.rule import Rule
from rich.text import Text

from bnb.thesis.tree import Fate
from compare.lesson import blocks
from compare.lesson.branches import Card
from compare.lesson.formulation import Formula
from compare.lesson.outline import Part
from compare.lesson.wording import contents
from compare.presentation.escaping import one_line
from compare.presentation.table import Cell, Table
from compare.presentation.terminal import aligned, cells_of
from instances import Batch
from instances.checker import ends

MOST_BATCHES = 25
_WIDEST, _TIME_AXIS = 100, 24  # characters
_STYLES = {"finding": "bold blue", "fault": "red", "cap": "dim"}


def show(part: Part) -> None:
    console = Console(highlight=False)
    console.width = min(console.width, _WIDEST)
    console.print(Rule(_text(part.title, "bold"), align="left", characters="="), "", sep="")
    for block in part.blocks:
        if isinstance(block, blocks.Tree):  # wrapping would break the drawing
            console.print(_text(block.caption, "bold"))
            for line in _tree(block.cards, block.cards[0], ""):
                console.print(line, soft_wrap=True)
        elif (shown := _shown(block, console.width)) is None:
            continue
        else:
            console.print(shown)
        console.print()


def _shown(block: blocks.Block, width: int) -> RenderableType | None:
    match block:
        case str():
            return _text(block)
        case blocks.Heading():
            return _text(block.text, "bold underline")
        case blocks.Callout():
            text = _text("Note: " * (block.kind == "cap") + block.text, _STYLES[block.kind])
            return Group(text, *(_indented(f"- {point}") for point in block.points))
        case Formula():
            return Group(_indented(_text(block.plain, "cyan")), "", _text(block.meaning))
        case blocks.Legend():
            width = max(len(symbol.plain) for symbol in block.symbols)
            return Group(*(_indented(f"{s.plain:{width}}  {s.meaning}") for s in block.symbols))
        case blocks.Listing():
            return Group(_text(f"{block.caption}:"), *map(_indented, block.lines))
        case blocks.Gantt():
            return _shown(_gantt(block), width)
        case Table():
            heading, *rows = aligned(*cells_of(block), width - 2)
            table = Group(Text(heading, "bold"), *map(Text, rows))
            caption, note = _text(block.caption, "bold"), _text(block.note, "dim")
            return Group(caption, _indented(table), *[note] * bool(block.note))
    return None


def _text(text: str, style: str = "") -> Text:
    return Text(one_line(text), style, overflow="fold")


def _indented(inner: RenderableType) -> Padding:
    return Padding(_text(inner) if isinstance(inner, str) else inner, (0, 0, 0, 2), expand=False)


def _gantt(chart: blocks.Gantt) -> Table:
    """A row for each batch, with a bar at its place in time."""
    instance, several = chart.instance, chart.instance.reactors > 1
    timed = zip(chart.schedule.batches, ends(instance, chart.schedule), strict=True)
    batches = sorted(timed, key=lambda pair: pair[0].start)
    shown, rest = batches[:MOST_BATCHES], batches[MOST_BATCHES:]
    first = min([*(batch.start for batch, _ in shown), *(job.release for job in instance.jobs)])
    span = max((end for _, end in shown), default=first + 1) - first

    def row(batch: Batch, end: int) -> list[Cell]:
        left = (batch.start - first) * _TIME_AXIS // span
        right = max(left + 1, (end - first) * _TIME_AXIS // span)
        bar = ("." * left + "#" * (right - left)).ljust(_TIME_AXIS, ".")
        held = (batch.family, batch.volume, contents(instance, batch))
        return [*[batch.reactor] * several, batch.start, bar, *held]

    return Table(
        (*["Reactor"] * several, "Start", "Time", "Family", "Fill", "Jobs (volume)"),
        [row(*each) for each in shown],
        chart.title,
        f"The page has the other {len(rest):,} batches." if rest else "No batches." * (not shown),
    )


def _tree(cards: Sequence[Card], card: Card, margin: str) -> Iterator[Text]:
    if card.parent is None:
        yield _text(f"node 1, {card.note}")
    for line in card.lines:
        last = line is card.lines[-1]
        child = None if line.child is None else cards[line.child - 1]
        text, style = f"{line.name}: {line.text}", "dim"
        if child is not None:
            text, style = f"{text} -> node {child.number}, {child.note}", ""
            text += "" if child.cost is None else ", new incumbent"
        elif line.fate is Fate.CUT:
            text, style = f"{text}, pruned", "red"
        yield _text(margin + ("`-" if last else "+-")) + _text(text, style)
        if child is not None:
            yield from _tree(cards, child, margin + ("  " if last else "| "))

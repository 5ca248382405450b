"""A node of any search as a card, with the few short lines that a drawing has room for."""

from collections.abc import Sequence
from typing import NamedTuple

from bnb.thesis.tree import Fate, Node
from compare.lesson.wording import branch_name

_MOST_CUTS = 3

_CLOSED = {
    Fate.NO_WORK: "none waiting",
    Fate.NO_RELEASE: "none to come",
    Fate.TOO_IDLE: "idle too long",
}


class Line(NamedTuple):
    name: str
    text: str
    fate: Fate | None  # None for a branch with no solution
    child: int | None = None


class Card(NamedTuple):
    number: int  # from 1, and higher than its parent's
    parent: int | None
    note: str
    lines: Sequence[Line]
    cost: str | None = None  # of a leaf, which is a new incumbent


def card_of(node: Node) -> Card:
    """A node of the thesis's search, with its branches in the order that it tries them."""
    lines = []
    for branch in sorted(node.branches, key=lambda branch: branch.bound or 0):
        text = _CLOSED.get(branch.fate, str(branch.bound))
        text += f" >= {branch.incumbent}" * (branch.fate is Fate.CUT)
        lines.append(Line(branch_name(branch.family), text, branch.fate, branch.child))
    cost = None if node.branches else str(node.cost)
    return Card(node.number, node.parent, f"time {node.time}", folded(lines), cost)


def folded(lines: Sequence[Line]) -> list[Line]:
    """Given in order of bound. Many branches with one fate share the line of the lowest."""
    kept: list[Line] = []
    for fate in Fate.TAKEN, Fate.UNEXPLORED, Fate.CUT, *_CLOSED, None:
        suffix = ", still open" * (fate is Fate.UNEXPLORED)
        group = [line._replace(text=line.text + suffix) for line in lines if line.fate is fate]
        room = len(group) if fate is Fate.TAKEN else 1 if fate is Fate.NO_WORK else _MOST_CUTS
        if len(group) > room:
            group[room - 1 :] = [group[room - 1]._replace(name=f"{len(group) - room + 1} others")]
        kept += group
    return kept

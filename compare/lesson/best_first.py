"""Branch-and-bound at its plainest: always take up the open node with the lowest bound."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import inf
from typing import Generic, TypeVar

from bnb.thesis.tree import Fate
from compare.lesson.blocks import Tree
from compare.lesson.branches import Card, Line, folded
from instances.display import counted

State = TypeVar("State")


@dataclass(eq=False)
class Step(Generic[State]):
    """A node, and the branch that leads to it."""

    state: State
    bound: float  # infinite if it has no solution
    solved: bool  # it is a schedule, and its bound is its cost
    branch: str
    note: str
    children: list["Step[State]"] = field(default_factory=list)  # by bound, once it is taken up


@dataclass
class Proof(Generic[State]):
    taken: list[Step[State]]  # in order, from the root
    optimum: float


def best_first(
    root: Step[State],
    branch: Callable[[State], Iterable[Step[State]]],
    incumbent: float = inf,
) -> Proof[State]:
    """A schedule that has the lowest bound of all is optimal."""
    taken: list[Step[State]] = []
    waiting = [root]
    while waiting:
        step = min(reversed(waiting), key=lambda each: (each.bound, not each.solved))
        waiting.remove(step)
        taken.append(step)
        if step.solved:
            return Proof(taken, step.bound)
        step.children = sorted(branch(step.state), key=lambda child: child.bound)
        waiting += [child for child in step.children if child.bound < incumbent]
    return Proof(taken, incumbent)


def tree(search: Proof[State], most: int, title: str) -> Tree:
    """A drawing of the first `most` nodes."""
    number = {step: k for k, step in enumerate(search.taken[:most], start=1)}
    parent = {child: k for step, k in number.items() for child in step.children}
    whole = len(number) == len(search.taken)

    def line(child: Step[State]) -> Line:
        if child in number:
            return Line(child.branch, figure(child.bound), Fate.TAKEN, number[child])
        if child.bound == inf:
            return Line(child.branch, "infeasible", None)
        if child.bound < search.optimum or not whole:
            return Line(child.branch, figure(child.bound), Fate.UNEXPLORED)
        return Line(child.branch, f"{figure(child.bound)} >= {figure(search.optimum)}", Fate.CUT)

    cards = [
        Card(
            *(k, parent.get(step), step.note, folded([line(child) for child in step.children])),
            cost=figure(step.bound) if step.solved else None,
        )
        for step, k in number.items()
    ]
    size = f"the first {most} of " * (not whole) + counted(len(search.taken), "node")
    return Tree(cards, f"{title}: {size}, numbered as taken up.")


def figure(bound: float) -> str:
    """A whole number as it is, and any other to one decimal."""
    return str(int(bound)) if bound == int(bound) else f"{bound:.1f}"

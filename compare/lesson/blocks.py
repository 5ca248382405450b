"""What a lesson is made of. No text in a block is markup; a plain `str` is a paragraph."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from compare.lesson.branches import Card
from compare.lesson.formulation import Formula
from compare.presentation.table import Table
from instances import Instance, Schedule

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Callout:
    """A conclusion, something that went wrong, or word that a cap applies."""

    kind: Literal["finding", "fault", "cap"]
    text: str
    points: Sequence[str] = ()


@dataclass(frozen=True)
class Legend:
    """Symbols, each beside its meaning."""

    symbols: Sequence[Formula]


@dataclass(frozen=True)
class Listing:
    caption: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Gantt:
    instance: Instance
    schedule: Schedule
    title: str
    until: int | None = None


@dataclass(frozen=True)
class Tree:
    cards: Sequence[Card]
    caption: str


@dataclass(frozen=True)
class Picture:
    """On the page only: the text beside it must make the point without it."""

    draw: Callable[[], "Figure"]
    caption: str


@dataclass(frozen=True)
class Aside:
    """On the page only, and folded away."""

    summary: str
    blocks: Sequence["Block"]


Block = (
    str | Heading | Callout | Formula | Legend | Listing | Table | Gantt | Tree | Picture | Aside
)
Blocks = Iterator[Block]

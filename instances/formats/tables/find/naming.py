"""Which headings name a field: the caller's choice, else its own names, else an order book's."""

from collections.abc import Collection, Sequence

from instances.formats.tables.shape import Shape
from instances.formats.values.names import key, places_in_a_book, places_of


def headed(cells: Sequence[str], heading: str) -> list[int]:
    """The places of a heading that the caller typed. Its unit and punctuation may be left out."""
    for form in (str.split, lambda text: text.casefold().split(), key):
        if form(heading) and (
            found := [p for p, c in enumerate(cells) if form(c) == form(heading)]
        ):
            return found
    return []


def ignored(cells: Sequence[str], shape: Shape) -> set[int]:
    """The places of the columns that the caller leaves out."""
    return {place for heading in shape.choices.ignore for place in headed(cells, heading)}


def candidates(cells: Sequence[str], field: str, shape: Shape) -> list[int]:
    """The places of the best names for the field."""
    choices = shape.choices
    if field in choices.columns:
        return headed(cells, choices.columns[field][0])
    if taken := {place for heading in choices.headings() for place in headed(cells, heading)}:
        cells = ["" if place in taken else cell for place, cell in enumerate(cells)]
    return places_of(field, cells) or (places_in_a_book(field, cells) if shape.is_book else [])


def named(cells: Sequence[str], fields: Collection[str], shape: Shape) -> set[str]:
    """Which of the fields the cells name. One that the caller fills in needs no name."""
    return {f for f in fields if f in shape.choices.fill or candidates(cells, f, shape)}

"""Readers report what they assume or skip through a callback, one line at a time."""

from collections.abc import Callable, Collection
from itertools import islice

from instances.text import brief

Notify = Callable[[str], None]

_MAX_LISTED = 12


def ignore(notice: str) -> None:
    """The callback for those who want no notices."""


def listed(names: Collection[str]) -> str:
    """The first few names, quoted."""
    return some(names, brief)


def some(items: Collection[str], spell: Callable[[str], str] = str) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - _MAX_LISTED:,} more" if len(items) > _MAX_LISTED else ""
    return ", ".join(map(spell, islice(items, _MAX_LISTED))) + more

"""The names under which data cannot be dropped, since that would solve another problem."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from instances.formats.values.names import LONGEST, RARE, is_set_aside, key, places_in_a_book


class Concern(NamedTuple):
    """Why the data under a name cannot just be dropped."""

    text: str
    field: str | None = None  # that it may be


MAY_BE = {
    field: Concern(f"would change the problem; if it is {meaning}", field)
    for field, meaning in {
        "weight": "a job's cost for each unit of time, higher for an urgent job",
        "due": "a time after which a job may still end, at a cost",
        "processing_time": "the time that a job takes",
    }.items()
}
_SET_UPS = Concern("would change the problem: it has no set-ups or precedences")
_SHARED = Concern(
    "would change the problem: all jobs share the settings capacity, reactors and splitting, and "
    "any may run anywhere"
)
# A pattern in the name's key, and whole words of the name.
_ANYWHERE = (
    (r"setup|changeover|cleaning|preced|predecess|successor", "", _SET_UPS),
    (r"weight(?!edflow)|priori[td]|penalt|^wj?$", "wt prio", MAY_BE["weight"]),
    (r"deadline|tardi|duedate|duetime|^dj?$", "due", MAY_BE["due"]),
    (r"processing|proctime|duration|^pj?$", "", MAY_BE["processing_time"]),
    (r"capacit|splitt", "machine machines reactor reactors vessel vessels", _SHARED),
)
_IN_A_BOOK = (
    (r"rustzeit|reinigung|washout", "", _SET_UPS),
    (r"urgen|gewicht", "rush importance rank fee poids peso", MAY_BE["weight"]),
    (
        r"workcent|arbeitsplatz|(batch|lot)size|(min|max)(imum)?(batch|lot|fill)"
        r"|^(prod|production|filling)?line$",
        "tank kettle mixer resource equipment split kessel reaktor anlage linie cuve",
        _SHARED,
    ),
)


def concern_about(name: str, absent: Collection[str], in_a_book: bool = False) -> Concern | None:
    """Whether the data under `name` matters: a misspelt `absent` field, or another problem's."""
    if is_set_aside(name):
        return None
    keyed = key(name)
    for field in absent:
        if field in MAY_BE and places_in_a_book(field, [name]):
            return MAY_BE[field]
        if field in RARE and (field[0] != keyed[:1] or field == f"{keyed}s"):
            continue  # `height` is no slip for `weight`, nor a job's `reactor` for `reactors`
        if get_close_matches(keyed, [key(field)], cutoff=0.83 if field in RARE else 0.8):
            return Concern(f"is unknown: did you mean {field!r}? If so", field)
    words = {keyed, *(word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", name[:LONGEST]))}
    for pattern, signs, concern in (*_ANYWHERE, *_IN_A_BOOK) if in_a_book else _ANYWHERE:
        if re.search(pattern, keyed) or words.intersection(signs.split()):
            return concern
    return None

"""The option `--published`, which `compare` and `report` share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from compare.presentation.terminal import say_captioned, tell
from instances import InputError
from instances.formats.best_known import BestKnown, read_best_known

if TYPE_CHECKING:
    from compare.report.published import Standing

Published = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="Hold the runs against a table of published values, with the columns name, best "
        "and, if known, bound and source.",
    ),
]
_MOST_ROWS = 40


def read_published(path: Path, names: Sequence[str]) -> dict[str, BestKnown]:
    """A table that has none of the `names` checks nothing, and must not seem to."""
    table = read_best_known(path, tell)
    if names and table.keys().isdisjoint(names):
        raise InputError(
            f"{path} names none of the instances: it has {next(iter(table))!r}, for example, "
            f"and the first instance is {names[0]!r}"
        )
    return table


def say_standing(standing: "Standing") -> None:
    table = standing.table().head(_MOST_ROWS)
    if len(standing.rows) > _MOST_ROWS:
        table.note += f" These are the first {_MOST_ROWS} rows; a report's files have all."
    say_captioned(table)

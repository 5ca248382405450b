"""What a kind of table looks like."""

from collections.abc import Sequence
from typing import NamedTuple

from instances.formats.limits import MAX_HEADING_ROW, check_limit
from instances.formats.values.choices import Choices


class Shape(NamedTuple):
    record: str  # what one row is
    most: int
    required: Sequence[str]
    optional: Sequence[str]
    time: str  # with the volume, the field that holds a number in every record
    owner: str  # the field that ties a record to its whole, and that a total would leave out
    settings: Sequence[str] = ()  # the fields that notes around the table can give
    is_book: bool = False  # the headings of order books count too
    choices: Choices = Choices()

    def check_rows(self, count: int) -> None:
        """Stop a reader as soon as it has more rows than records, titles and totals explain."""
        check_limit(count - MAX_HEADING_ROW - 1, self.most, f"{self.record}s")

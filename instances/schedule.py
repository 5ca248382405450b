"""Schedules. Only their shape is enforced here; `instances.checker` judges their content."""

from collections.abc import Sequence
from dataclasses import dataclass

from instances.display import counted, html_table, short_repr
from instances.fields import MAX_NUMBER, is_plain, label, tuple_of, whole

MAX_START = MAX_NUMBER**2  # beyond the end of any instance, however long its batches


@dataclass(frozen=True, slots=True)
class Portion:
    """The part of a job that one batch processes."""

    job: str
    volume: int

    def __post_init__(self) -> None:
        if is_plain(self.job, self.volume):
            return
        object.__setattr__(self, "job", label(self.job, "a portion's job"))
        object.__setattr__(self, "volume", whole(self.volume, f"job {self.job!r}: portion"))


@dataclass(frozen=True, slots=True)
class Batch:
    """One run of the reactor."""

    start: int
    family: str
    portions: Sequence[Portion]

    def __post_init__(self) -> None:
        if not is_plain(self.family, self.start):
            object.__setattr__(self, "start", whole(self.start, "a batch's start", most=MAX_START))
            object.__setattr__(self, "family", label(self.family, "a batch's family"))
        object.__setattr__(self, "portions", tuple_of(Portion, self.portions, "portions"))

    @property
    def volume(self) -> int:
        return sum(portion.volume for portion in self.portions)


@dataclass(frozen=True)
class Schedule:
    """The batches of a solution."""

    batches: Sequence[Batch]

    def __post_init__(self) -> None:
        object.__setattr__(self, "batches", tuple_of(Batch, self.batches, "batches"))

    _repr_pretty_ = short_repr

    def _repr_html_(self) -> str:
        rows = (
            (
                number,
                batch.start,
                batch.family,
                batch.volume,
                ", ".join(f"{portion.job} ({portion.volume})" for portion in batch.portions),
            )
            for number, batch in enumerate(self.batches, start=1)
        )
        headings = ("batch", "start", "family", "volume", "jobs (portions)")
        count = len(self.batches)
        return html_table(counted(count, "batch", "batches"), headings, rows, count)

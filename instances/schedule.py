"""Schedules. Only their shape is enforced here; `instances.checker` judges their content."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from instances.display import counted, html_table, repr_without, short_repr
from instances.fields import MAX_NUMBER, is_plain, label, tuple_of, whole
from instances.terms import Worded

MAX_START = MAX_NUMBER**2  # beyond the end of any instance, however long its batches


@dataclass(frozen=True, slots=True, init=False)
class Portion:
    """The part of a job that one batch processes."""

    job: str
    volume: int

    def __init__(self, job: str, volume: int) -> None:
        if not is_plain(job, volume):
            job = label(job, "a portion's job")
            volume = whole(volume, f"job {job!r}: portion")
        _set_job(self, job)
        _set_volume(self, volume)


@dataclass(frozen=True, slots=True, init=False, repr=False)
class Batch:
    """One run of a reactor. Reactors are counted from 1."""

    start: int
    family: str
    portions: Sequence[Portion]
    reactor: int

    def __init__(
        self, start: int, family: str, portions: Sequence[Portion], reactor: int = 1
    ) -> None:
        if not is_plain(family, start):
            start = whole(start, "a batch's start", most=MAX_START)
            family = label(family, "a batch's family")
        _set_start(self, start)
        _set_family(self, family)
        _set_portions(self, tuple_of(Portion, portions, "portions"))
        _set_reactor(self, reactor if type(reactor) is int else whole(reactor, "a batch's reactor"))

    def __repr__(self) -> str:
        return repr_without(self, {"reactor": 1})

    def __setstate__(self, state: Sequence[Any]) -> None:
        Batch.__init__(self, *state)  # older pickles have no reactor

    @property
    def volume(self) -> int:
        return sum(portion.volume for portion in self.portions)


# The quickest way to set a frozen field. Building a schedule is much of the time of a small proof.
_set_job, _set_volume = (vars(Portion)[name].__set__ for name in ("job", "volume"))
_set_start, _set_family, _set_portions, _set_reactor = (
    vars(Batch)[name].__set__ for name in ("start", "family", "portions", "reactor")
)


@dataclass(frozen=True)
class Schedule(Worded):
    """The batches of a solution."""

    batches: Sequence[Batch]

    def __post_init__(self) -> None:
        object.__setattr__(self, "batches", tuple_of(Batch, self.batches, "batches"))

    _repr_pretty_ = short_repr

    def _repr_html_(self) -> str:
        several, terms = any(batch.reactor != 1 for batch in self.batches), self.terms
        rows = (
            (
                number,
                *[batch.reactor] * several,
                terms.time(batch.start),
                batch.family,
                terms.volume(batch.volume),
                ", ".join(f"{part.job} ({terms.volume(part.volume)})" for part in batch.portions),
            )
            for number, batch in enumerate(self.batches, start=1)
        )
        headings = ("batch", *["reactor"] * several, "start", "family", "volume", "jobs (portions)")
        count = len(self.batches)
        return html_table(counted(count, "batch", "batches"), headings, rows, count)

"""Jobs and instances. Bad data is refused here, so solvers can trust their input."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, partial
from itertools import zip_longest
from math import gcd
from operator import mul
from typing import Any

from instances.display import counted, html_table, repr_without, short_repr
from instances.errors import InputError
from instances.features import Feature
from instances.fields import TooLarge, flag, label, require, tuple_of, whole
from instances.terms import Terms
from instances.text import brief
from instances.units import Units

DEFAULT_CAPACITY = 100
DEFAULT_PROCESSING_TIME = 10
OPTIONAL_FIELDS = {"processing_time": 1, "weight": 0, "due": 0}  # of a job, with their least values

MAX_JOBS = 100_000
MAX_BATCHES = 1_000_000
# Total volume, or weight, times horizon in the coarsest units. It leaves int64 a factor of 90.
MAX_COST = 10**17


class Objective(StrEnum):
    FLOW_TIME = "flow-time"  # the sum of weight * (completion - release)
    TARDINESS = "tardiness"  # the sum of weight * max(0, completion - due)


@dataclass(frozen=True, slots=True, repr=False)
class Job:
    """An order: `volume` units of `family` that can be processed from time `release` on.

    Unless they are given, it takes the instance's processing time, weighs as much as its volume,
    and is never late. `Instance.time_of`, `weight_of` and `due_of` apply those defaults.
    """

    id: str
    release: int
    volume: int
    family: str
    processing_time: int | None = None
    weight: int | None = None
    due: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "id", label(self.id, "a job's id"))
        job = f"job {self.id!r}"
        object.__setattr__(self, "release", whole(self.release, f"{job}: release", least=0))
        object.__setattr__(self, "volume", whole(self.volume, f"{job}: volume", least=1))
        object.__setattr__(self, "family", label(self.family, f"{job}: family"))
        for field, least in OPTIONAL_FIELDS.items():
            if (value := getattr(self, field)) is not None:
                object.__setattr__(self, field, whole(value, f"{job}: {field}", least))

    def __repr__(self) -> str:
        return repr_without(self, dict.fromkeys(OPTIONAL_FIELDS))

    def __setstate__(self, state: Sequence[object]) -> None:
        for field, value in zip_longest(self.__match_args__, state):  # older pickles are shorter
            object.__setattr__(self, field, value)


@dataclass(frozen=True, repr=False, eq=False)
class Instance:
    """Jobs for `reactors` reactors that each hold `capacity` units.

    Jobs keep the order given. With `splitting`, a job may be shared among batches, and so be
    larger than a reactor. The objective is tardiness if any job has a due date, and otherwise
    flow time, unless it is given. The defaults are the problem of Korkmaz (2004).

    Every number is whole. `units` says what the numbers stand for, and no solver needs it.

    Instances are equal if they say the same, whether a job's time and weight are given or implied.
    """

    jobs: Sequence[Job]
    capacity: int = DEFAULT_CAPACITY
    processing_time: int = DEFAULT_PROCESSING_TIME  # of a job that has none of its own
    name: str = "instance"
    reactors: int = 1
    splitting: bool = True
    objective: str | None = None  # an `Objective` once the instance is made
    units: Units | None = None

    def __post_init__(self) -> None:
        put = partial(object.__setattr__, self)
        put("jobs", tuple_of(Job, self.jobs, "jobs"))
        put("name", label(self.name, "name"))
        put("capacity", whole(self.capacity, "capacity", least=1))
        check_job_count(len(self.jobs))
        put("processing_time", _common_time(self))
        put("reactors", whole(self.reactors, "reactors", least=1))
        put("splitting", flag(self.splitting, "splitting"))
        put("objective", _objective(self))
        if self.units is not None:
            require(Units, self.units, "units")
        _refuse_duplicate_ids(self.jobs)
        _refuse_contradictions(self)
        _refuse_large_numbers(self)
        if self.is_plain:  # so that the thesis's problem has one form, however it was given
            put("jobs", tuple(map(_without_defaults, self.jobs)))

    def time_of(self, job: Job) -> int:
        return job.processing_time or self.processing_time

    def weight_of(self, job: Job) -> int:
        return job.volume if job.weight is None else job.weight

    def due_of(self, job: Job) -> int | None:
        """The time from which the job costs its weight for each unit of time, if there is one."""
        return job.due if self.objective == Objective.TARDINESS else job.release

    @property
    def families(self) -> tuple[str, ...]:
        """The families, in order of first appearance."""
        return tuple(dict.fromkeys(job.family for job in self.jobs))

    @property
    def terms(self) -> Terms:
        """Its times, volumes and costs in words."""
        return Terms(self.units, self.objective == Objective.TARDINESS)

    @cached_property
    def features(self) -> tuple[Feature, ...]:
        """What a solver must understand beyond the thesis's problem."""
        present = {
            Feature.WEIGHTS: any(self.weight_of(job) != job.volume for job in self.jobs),
            Feature.DUE_DATES: self.objective == Objective.TARDINESS,
            Feature.OWN_TIMES: any(self.time_of(job) != self.processing_time for job in self.jobs),
            Feature.REACTORS: self.reactors > 1,
            Feature.WHOLE_JOBS: not self.splitting,
        }
        return tuple(feature for feature, there in present.items() if there)

    @property
    def is_plain(self) -> bool:
        """Whether it has no feature, nor even due dates that its objective ignores."""
        return not self.features and all(job.due is None for job in self.jobs)

    def _content(self) -> tuple[object, ...]:
        jobs = tuple(
            (j.id, j.release, j.volume, j.family, self.time_of(j), self.weight_of(j), j.due)
            for j in self.jobs
        )
        settings = self.capacity, self.reactors, self.splitting, self.objective
        return self.name, *settings, jobs, self.units

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self is other or self._content() == other._content()

    def __hash__(self) -> int:
        return hash(self._content())

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"objective": Objective.FLOW_TIME, **state})  # older pickles lack it

    def __repr__(self) -> str:
        usual = {"reactors": 1, "splitting": True, "objective": "flow-time", "units": None}
        return repr_without(self, usual)

    _repr_pretty_ = short_repr

    def _repr_html_(self) -> str:
        given = [f for f in OPTIONAL_FIELDS if any(getattr(j, f) is not None for j in self.jobs)]
        terms = self.terms
        words: dict[str, Callable[[Any], str]] = {
            "release": terms.time,
            "volume": terms.volume,
            "family": str,
            "processing_time": terms.duration,
            "weight": partial(terms.figure, "weight"),
            "due": terms.time,
        }
        fields = ["release", "volume", "family", *given]
        rows = (
            (job.id, *(None if (v := getattr(job, f)) is None else words[f](v) for f in fields))
            for job in self.jobs
        )
        caption = f"{self.name:.80}: {describe(self)}"
        return html_table(caption, ("job", *fields), rows, len(self.jobs))


def refined(instance: Instance, time: int = 1, volume: int = 1) -> Instance:
    """The same problem in steps of time and of volume that are so many times finer."""
    units = instance.units or Units()
    # A weight that is left out is the volume, so it cannot keep its step.
    weight = volume if any(job.weight is None for job in instance.jobs) else 1
    factors = {"release": time, "due": time, "processing_time": time}
    factors |= {"volume": volume, "weight": weight}

    def finer(job: Job) -> Job:
        given = {field: value for field in factors if (value := getattr(job, field)) is not None}
        return replace(job, **{field: value * factors[field] for field, value in given.items()})

    scales = units.time.finer(time), units.volume.finer(volume), units.weight.finer(weight)
    return replace(
        instance,
        jobs=[finer(job) for job in instance.jobs],
        capacity=instance.capacity * volume,
        processing_time=instance.processing_time * time,
        units=Units(*scales, units.origin),
    )


def describe(instance: Instance) -> str:
    """Its size and settings."""
    families = counted(len(instance.families), "family", "families")
    return f"{counted(len(instance.jobs), 'job')} in {families}, {settings_in_words(instance)}"


def settings_in_words(instance: Instance) -> str:
    """One of the thesis's problem needs no word of what it lacks."""
    own_times = Feature.OWN_TIMES in instance.features
    time = instance.terms.duration(instance.processing_time)
    parts = [
        f"capacity {instance.terms.volume(instance.capacity)}",
        "own processing times" if own_times else f"processing time {time}",
    ]
    if not instance.is_plain:
        parts += [
            counted(instance.reactors, "reactor"),
            "splitting" if instance.splitting else "no splitting",
            f"least {objective_in_words(instance)}",
        ]
    return ", ".join(parts)


def objective_in_words(instance: Instance) -> str:
    weighted = "weighted" if Feature.WEIGHTS in instance.features else "volume-weighted"
    return f"{weighted} {str(instance.objective).replace('-', ' ')}"


def check_job_count(count: int) -> None:
    """Refuse no jobs or too many. Readers ask before they build any."""
    if count == 0:
        raise InputError("the instance has no jobs")
    if count > MAX_JOBS:
        raise InputError(f"the instance has {count:,} jobs; the limit is {MAX_JOBS:,}")


def _refuse_duplicate_ids(jobs: Sequence[Job]) -> None:
    commonest, count = Counter(job.id for job in jobs).most_common(1)[0]
    if count > 1:
        raise InputError(f"duplicate job id {commonest!r}: it is used {count} times")


def _common_time(instance: Instance) -> int:
    """If all jobs have the same time of their own, that is the instance's."""
    own = {job.processing_time for job in instance.jobs}
    given: object = instance.processing_time
    if given is None and None not in own:
        given = DEFAULT_PROCESSING_TIME
    time = whole(given, "processing_time", least=1)
    return (own.pop() or time) if len(own) == 1 else time


def _objective(instance: Instance) -> Objective:
    has_due_dates = any(job.due is not None for job in instance.jobs)
    if instance.objective is None:
        return Objective.TARDINESS if has_due_dates else Objective.FLOW_TIME
    if not isinstance(instance.objective, str) or instance.objective not in list(Objective):
        raise InputError(
            f"the objective must be flow-time or tardiness, not {brief(instance.objective)}"
        )
    if instance.objective == Objective.TARDINESS and not has_due_dates:
        raise InputError(
            "the objective is tardiness, but no job has a due date; give due dates, or use "
            "--objective flow-time"
        )
    return Objective(instance.objective)


def _without_defaults(job: Job) -> Job:
    if job.processing_time is None and job.weight is None:
        return job
    return Job(job.id, job.release, job.volume, job.family)


def _refuse_contradictions(instance: Instance) -> None:
    first: dict[str, Job] = {}  # of each family
    time, volume = instance.terms.duration, instance.terms.volume
    for job in instance.jobs if instance.features else ():
        other = first.setdefault(job.family, job)
        if instance.splitting and instance.time_of(job) != instance.time_of(other):
            raise InputError(
                f"jobs {other.id!r} and {job.id!r} of family {job.family!r} take "
                f"{time(instance.time_of(other))} and {time(instance.time_of(job))}, but with "
                "splitting a family has one processing time; make them equal, or use --no-splitting"
            )
        if not instance.splitting and job.volume > instance.capacity:
            raise InputError(
                f"job {job.id!r} has volume {volume(job.volume)}, over the capacity of "
                f"{volume(instance.capacity)}, so it cannot run whole; allow splitting, or "
                "divide the job"
            )


def _refuse_large_numbers(instance: Instance) -> None:
    jobs, capacity = instance.jobs, instance.capacity
    largest = max(jobs, key=lambda job: job.volume)
    latest = max(jobs, key=lambda job: job.release)

    batches = [-(-job.volume // capacity) for job in jobs]
    if sum(batches) > MAX_BATCHES:
        amount, room = map(instance.terms.volume, (largest.volume, capacity))
        raise InputError(
            f"job {largest.id!r}: volume {amount} is too large for capacity {room}: "
            f"the jobs could take {sum(batches):,} batches, and the limit is {MAX_BATCHES:,}"
        )

    times, weights = list(map(instance.time_of, jobs)), list(map(instance.weight_of, jobs))
    dates = [job.release for job in jobs]
    dates += [due for job in jobs if (due := instance.due_of(job)) is not None]
    first, p = min(dates), max(times)
    time_unit = gcd(*times, *(date - first for date in dates))
    horizon = (latest.release - first + sum(map(mul, times, batches)) + p) // time_unit
    volume = max(capacity, sum(job.volume for job in jobs))
    sizes = {
        "volume": volume // gcd(capacity, *(job.volume for job in jobs)),
        "weight": sum(weights) // (gcd(*weights) or 1),
    }
    for what, size in sizes.items():
        if horizon * size > MAX_COST:
            job = largest if what == "volume" else max(jobs, key=instance.weight_of)
            raise TooLarge(
                f"the numbers are too large: {what} times horizon is {horizon * size:.1e} and the "
                f"limit is {MAX_COST:.0e} (job {latest.id!r} has release {latest.release}, job "
                f"{job.id!r} has {what} {getattr(job, what) or job.volume}, capacity is "
                f"{capacity}, processing_time is {p}); use coarser units"
            )

"""Making a failing instance as small as it can be while it still fails."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

from instances import Feature, InputError, Instance, Job
from instances.problem import OPTIONAL_FIELDS

Fails = Callable[[Instance], bool]
Candidates = Iterator[Callable[[], Instance]]  # not built yet, since building can fail

_TRY_ALL_BELOW = 128  # failing is not monotone, so small numbers try every smaller value
_SETTINGS = ("capacity", "processing_time", "reactors")
_LEAST = {"release": 0, "volume": 1, **OPTIONAL_FIELDS}
_FIELD_OF = {
    Feature.WEIGHTS: "weight",
    Feature.DUE_DATES: "due",
    Feature.OWN_TIMES: "processing_time",
}


def shrink(instance: Instance, fails: Fails) -> Instance:
    """An instance that fails, from which no feature or job can go and no number can fall."""
    fails = cache(fails)
    while True:
        before = instance
        for candidates in (_fewer_features, _fewer_jobs, _fewer_families, _coarser_units):
            while smaller := _first(candidates(instance), instance, fails):
                instance = smaller
        lowerings = [partial(_lower_setting, field) for field in _SETTINGS]
        lowerings += [partial(_lower, k, f) for k in range(len(instance.jobs)) for f in _LEAST]
        for lowering in reversed(lowerings):
            while smaller := _first(lowering(instance), instance, fails):
                instance = smaller
        if instance == before:
            return instance


def _first(candidates: Candidates, now: Instance, fails: Fails) -> Instance | None:
    for build in candidates:
        try:
            candidate = build()
        except InputError:  # such as an instance with no jobs
            continue
        # A far smaller capacity makes a far harder instance. One less always passes this test.
        is_simpler = _batches(candidate) <= 2 * _batches(now) and candidate != now
        if is_simpler and {*candidate.features} <= {*now.features} and fails(candidate):
            return candidate
    return None


def _batches(instance: Instance) -> int:
    return sum(-(-job.volume // instance.capacity) for job in instance.jobs)


def _with_jobs(instance: Instance, jobs: Sequence[Job], **more: Any) -> Callable[[], Instance]:
    return partial(replace, instance, jobs=jobs, **more)


def _fewer_features(instance: Instance) -> Candidates:
    """Due dates that the objective ignores can go as well."""
    for feature in Feature:
        yield partial(_without, instance, feature)
    for place in range(len(instance.jobs)):
        yield _with_jobs(instance, _changed(instance.jobs, [place], due=None))


def _without(instance: Instance, feature: Feature) -> Instance:
    settings: dict[Feature, dict[str, Any]] = {
        Feature.DUE_DATES: {"objective": None},
        Feature.OWN_TIMES: {"processing_time": max(map(instance.time_of, instance.jobs))},
        Feature.REACTORS: {"reactors": 1},
        Feature.WHOLE_JOBS: {"splitting": True},
    }
    cleared = {_FIELD_OF[feature]: None} if feature in _FIELD_OF else {}
    jobs = _changed(instance.jobs, range(len(instance.jobs)), **cleared)
    return replace(instance, jobs=jobs, **settings.get(feature, {}))


def _fewer_jobs(instance: Instance) -> Candidates:
    for gone in instance.jobs:
        yield _with_jobs(instance, [job for job in instance.jobs if job is not gone])


def _fewer_families(instance: Instance) -> Candidates:
    families = sorted(instance.families)
    for place, job in enumerate(instance.jobs):
        for family in families[: families.index(job.family)]:
            yield _with_jobs(instance, _changed(instance.jobs, [place], family=family))


def _coarser_units(instance: Instance) -> Candidates:
    """Numbers that depend on each other cannot fall far one at a time."""
    jobs, capacity = instance.jobs, instance.capacity
    p, first = max(map(instance.time_of, jobs)), min(job.release for job in jobs)
    for time in [p] * bool(first) + _coarser(p):
        early = [_retimed(job, first if time == p else 0, time, p) for job in jobs]
        common = max(1, instance.processing_time * time // p)
        yield _with_jobs(instance, early, processing_time=common)
    for room in _coarser(capacity):
        small = [replace(job, volume=max(1, job.volume * room // capacity)) for job in jobs]
        yield _with_jobs(instance, small, capacity=room)


def _retimed(job: Job, origin: int, new: int, old: int) -> Job:
    return replace(
        job,
        release=(job.release - origin) * new // old,
        processing_time=job.processing_time and max(1, job.processing_time * new // old),
        due=job.due and max(0, job.due - origin) * new // old,
    )


def _coarser(unit: int) -> list[int]:
    return sorted({size for size in (*range(1, 13), unit // 10, unit // 2) if 0 < size < unit})


def _lower_setting(field: str, instance: Instance) -> Candidates:
    for value in _below(getattr(instance, field), 1):
        yield _with_jobs(instance, instance.jobs, **{field: value})


def _lower(place: int, field: str, instance: Instance) -> Candidates:
    jobs, job, places = instance.jobs, instance.jobs[place], [place]
    if field == "processing_time" and instance.splitting:  # a family has one
        places = [k for k, other in enumerate(jobs) if other.family == job.family]
    for value in _below(getattr(job, field) or 0, _LEAST[field]):
        yield _with_jobs(instance, _changed(jobs, places, **{field: value}))


def _below(value: int, least: int) -> Iterator[int]:
    """Smaller values, the boldest first and `value - 1` last."""
    if value <= _TRY_ALL_BELOW:
        yield from range(least, value)
        return
    step = value - least
    while step:
        yield value - step
        step //= 2


def _changed(jobs: Sequence[Job], places: Collection[int], **fields: Any) -> list[Job]:
    return [replace(job, **fields) if k in places else job for k, job in enumerate(jobs)]

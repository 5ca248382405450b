"""Cases of the general problem: which features to draw, and how."""

from collections.abc import Collection, Iterator
from itertools import chain, combinations, count, cycle, islice
from threading import Event
from typing import Any

from compare.solvers.entry import Entry
from compare.validation.cases import Draw, build, cases, drawing, random_case
from compare.workers.supervisor import vet
from instances import Feature, InputError, Instance, Job
from instances.features import parse_features
from instances.fields import whole

Features = tuple[Feature, ...]


def _edge(name: str, rows: list[tuple[Any, ...]], **settings: Any) -> Instance:
    """Of one family. A row has a release and a volume, and then a time, a weight and a due date."""
    jobs = [Job(str(k), r, v, "1", *own) for k, (r, v, *own) in enumerate(rows, start=1)]
    return Instance(jobs, name=f"edge-{name}", **settings)


_EDGES = (
    _edge("all-on-time", [(0, 60, None, None, 20), (0, 60, None, None, 10)]),
    _edge("weightless", [(0, 60, None, 0), (5, 60, None, 0)]),
    _edge("twins-but-for-weight", [(0, 60, None, 1), (0, 60, None, 9), (0, 60, None, 3)]),
    _edge("on-three-reactors-at-once", [(0, 250), (1, 50)], reactors=3),
    # The last job fits in beside the second, but ends sooner if it waits for the other reactor.
    _edge("not-maximal", [(0, 100, 1), (0, 60, 9), (0, 30, 2)], reactors=2, splitting=False),
)


def combinations_of(features: Collection[Feature]) -> list[Features]:
    """None, then each alone, then each two, and so on."""
    ordered = [feature for feature in Feature if feature in features]
    return [each for size in range(len(ordered) + 1) for each in combinations(ordered, size)]


def parse_kind(kind: str) -> list[Features]:
    """The combinations of features that a kind's name, or a list of features, stands for."""
    every = combinations_of(list(Feature))
    named = {
        "thesis": every[:1],
        "split": [each for each in every[1:] if Feature.WHOLE_JOBS not in each],
        "whole": [each for each in every if Feature.WHOLE_JOBS in each],
        "general": every[1:],
        "all": every,
    }
    try:
        return named.get(str(kind)) or [parse_features(kind)]
    except InputError as error:
        raise InputError(f"the kind is {', '.join(named)} or a list of features; {error}") from None


def cases_for(
    entries: list[Entry], kind: str | None, number: int, seed: int, most_jobs: int
) -> Iterator[Instance]:
    """The cases of that kind or, if none is given, of the features that every entry takes."""
    number, seed = whole(number, "count", least=1), whole(seed, "seed", least=0)
    most_jobs = whole(most_jobs, "jobs", least=1)
    if kind is not None:
        return cases_of(parse_kind(kind), number, seed, most_jobs)
    common = set(Feature).intersection(*(vet(entry, Event()).features for entry in entries))
    return cases_of(combinations_of(common), number, seed, most_jobs)


def cases_of(wanted: list[Features], number: int, seed: int, most_jobs: int) -> Iterator[Instance]:
    """Edge cases, then each combination in turn. The thesis's problem has every other case."""
    if most_jobs == 1:
        wanted = [each for each in wanted if Feature.OWN_TIMES not in each]
        if not wanted:
            raise InputError("own processing times need instances of at least 2 jobs")
    streams = [cases(number, seed, most_jobs)] if () in wanted else []
    if general := list(filter(None, wanted)):
        turns = enumerate(cycle(general), start=1)
        drawn = (_case(f"general-{seed}-{k}", each, most_jobs) for k, each in turns)
        edges = (e for e in _EDGES if e.features in general and len(e.jobs) <= most_jobs)
        streams.append(chain(edges, drawn))
    return islice(map(next, cycle(streams)), number)


def _case(name: str, features: Features, most_jobs: int) -> Instance:
    """One of the thesis's random cases with exactly these features, which chance can undo."""
    draws = (drawing(f"{name}|{'+'.join(features)}|{attempt}") for attempt in count())
    drawn = (_extended(build(name, random_case(d, most_jobs)), features, d) for d in draws)
    return next(instance for instance in drawn if instance.features == features)


def _extended(plain: Instance, features: Features, draw: Draw) -> Instance:
    """The choices make ties, weights of 0, hopeless due dates and idle reactors common."""

    def choose(*values: int) -> int:
        return values[draw(0, len(values) - 1)]

    p, splitting = plain.processing_time, Feature.WHOLE_JOBS not in features
    reactors = choose(2, 2, 2, 2, 3, len(plain.jobs) + 1) if Feature.REACTORS in features else 1
    first, slack = min(job.release for job in plain.jobs), choose(0, p, p, 2 * p, 4 * p)
    lengths = [choose(p, 2 * p, draw(1, p), draw(1, 3 * p), draw(1, 3 * p)) for _ in range(9)]
    has_dues = Feature.DUE_DATES in features or draw(1, 12) == 1  # which flow time must ignore
    jobs = []
    for job in plain.jobs:
        release = first + (job.release - first) // reactors  # so that reactors are still scarce
        volume = job.volume if splitting else 1 + (job.volume - 1) % plain.capacity
        time = weight = due = None
        if Feature.OWN_TIMES in features:
            time = lengths[int(job.family) % len(lengths)] if splitting else choose(*lengths)
        if Feature.WEIGHTS in features and draw(1, 10) > 1:
            weight = choose(0, 1, 1, 2, 3, draw(1, 10), draw(1, 100))
        if has_dues and draw(1, 8) > 1:
            early, exact = max(0, release - draw(1, p)), release + (time or p)
            due = choose(early, release, exact, exact + draw(0, slack), release + draw(0, slack))
        own = {"processing_time": time, "weight": weight, "due": due}
        jobs.append(Job(job.id, release, volume, job.family, **own))
    objective = None if Feature.DUE_DATES in features else "flow-time"
    return Instance(jobs, plain.capacity, p, plain.name, reactors, splitting, objective)

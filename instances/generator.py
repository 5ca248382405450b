"""Random instances by the design of Korkmaz (2004), section 4.1.

Every draw is a SHA-256 hash of what is being drawn, so an instance depends on its set, number
and seed alone, and on no library's random stream.
"""

import re
from dataclasses import dataclass
from hashlib import sha256

from instances.errors import InputError
from instances.fields import require, whole
from instances.problem import (
    DEFAULT_CAPACITY,
    DEFAULT_PROCESSING_TIME,
    MAX_JOBS,
    Instance,
    Job,
)

_SET = r"J(\d{1,9})[/-]F(\d{1,9})[/-]([SBM])[/-]([FAL])((?:[/-](?:R\d{1,9}|[PWTN]))*)"
_FACTORS = "PWTN"  # own Processing times, Weights, Tardiness, No splitting
_THIRDS_OF_THE_SPAN = {"F": 1, "A": 2, "L": 3}
_FAMILY_COUNTS = {50: (2, 1), 33: (1, 2, 3), 25: (2, 3, 4), 20: (3, 4, 5), 16: (6, 8, 10)}


@dataclass(frozen=True)
class InstanceSet:
    """A cell of the design, written `J25/F4/B/F`, or with more factors `J25/F4/B/F/R2/W/T`."""

    jobs: int
    families: int
    volumes: str  # Small, Big or Mixed
    arrivals: str  # Frequent, Average or Loose
    reactors: int = 1
    factors: str = ""  # some of `_FACTORS`, in that order

    def __str__(self) -> str:
        more = [f"R{self.reactors}"] * (self.reactors != 1) + list(self.factors)
        return "/".join([f"J{self.jobs}", f"F{self.families}", self.volumes, self.arrivals, *more])


THESIS_SETS = tuple(
    str(InstanceSet(jobs, families, volumes, arrivals))
    for jobs, family_counts in _FAMILY_COUNTS.items()
    for volumes in "SBM"
    for arrivals in "FAL"
    for families in family_counts
)


def parse_set(name: str) -> InstanceSet:
    """The set that `name` spells, with slashes or hyphens and in either case."""
    require(str, name, "the name of the set")
    match = re.fullmatch(_SET, name.upper())
    if match is None:
        raise InputError(
            f"{name!r} is not a set name: write J<jobs>/F<families>/<S|B|M>/<F|A|L>, "
            "such as J25/F4/B/F, and then any of /R<reactors>, /P (own processing times), "
            "/W (weights), /T (tardiness) and /N (no splitting)"
        )
    design = _set_in(match)
    if not 1 <= design.jobs <= MAX_JOBS:
        raise InputError(f"set {name}: the number of jobs must be from 1 to {MAX_JOBS:,}")
    for what in ("families", "reactors"):
        if getattr(design, what) < 1:
            raise InputError(f"set {name}: the number of {what} must be at least 1")
    if match[5].count("R") > 1:
        raise InputError(f"set {name} gives the number of reactors twice")
    return design


def _set_in(match: re.Match[str]) -> InstanceSet:
    reactors = re.search(r"\d+", match[5])
    factors = "".join(factor for factor in _FACTORS if factor in match[5])
    return InstanceSet(
        int(match[1]),
        int(match[2]),
        match[3],
        match[4],
        int(reactors[0]) if reactors else 1,
        factors,
    )


def set_of(instance_name: str) -> str | None:
    """The set that a generated instance's name begins with, if any."""
    match = re.match(_SET + r"(-|$)", instance_name)
    return str(_set_in(match)) if match else None


def generate(
    set_name: str,
    count: int = 10,
    seed: int = 0,
    *,
    capacity: int = DEFAULT_CAPACITY,
    processing_time: int = DEFAULT_PROCESSING_TIME,
) -> list[Instance]:
    """The first `count` instances of a set such as `J25/F4/B/F`."""
    design = parse_set(set_name)
    count, seed = whole(count, "count", least=1), whole(seed, "seed", least=0)
    capacity = whole(capacity, "capacity", least=1)
    processing_time = whole(processing_time, "processing_time", least=1)
    return [
        _instance(design, number, seed, capacity, processing_time) for number in range(1, count + 1)
    ]


def _instance(design: InstanceSet, number: int, seed: int, capacity: int, p: int) -> Instance:
    def uniform(field: str, job: int, low: int, high: int) -> int:
        digest = sha256(f"{design}|{seed}|{number}|{job}|{field}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    half = capacity // 2
    volumes = {"S": (1, max(1, half)), "B": (half + 1, capacity), "M": (1, capacity)}
    last_release = design.jobs * p * _THIRDS_OF_THE_SPAN[design.arrivals] // (3 * design.reactors)
    releases = sorted(uniform("release", job, 0, last_release) for job in range(design.jobs))
    jobs, splitting = [], "N" not in design.factors
    for job, release in enumerate(releases):
        family = uniform("family", job, 1, design.families)
        time = weight = due = None
        if "P" in design.factors:  # with splitting, a family has one
            time = uniform("time", family if splitting else job, 1, 2 * p - 1)
        if "W" in design.factors:
            weight = uniform("weight", job, 1, 10)
        if "T" in design.factors:
            due = release + (time or p) + uniform("slack", job, 0, 2 * p)
        volume = uniform("volume", job, *volumes[design.volumes])
        jobs.append(Job(str(job + 1), release, volume, str(family), time, weight, due))
    name = f"{design}-{number:02}".replace("/", "-") + (f"-seed{seed}" if seed else "")
    return Instance(jobs, capacity, p, name, design.reactors, splitting)

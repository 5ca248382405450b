"""Small instances that are quick to solve and likely to expose a fault."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from hashlib import sha256
from itertools import chain, count, cycle, islice
from math import gcd

from instances import InputError, Instance, Job

Row = tuple[int, int, int]  # release, volume, family
Case = tuple[Sequence[Row], int, int]  # rows, capacity, processing time
Draw = Callable[[int, int], int]

SCALES = ("volume", "time", "cost")

_UNIX_TIME = 1_700_000_000

_EDGES: dict[str, Case] = {
    "one-job": ([(0, 1, 1)], 1, 1),
    "one-late-job": ([(7, 100, 1)], 100, 10),
    "one-family": ([(0, 60, 1), (3, 70, 1), (9, 20, 1), (25, 90, 1)], 100, 10),
    "a-family-each": ([(0, 10, 1), (1, 90, 2), (2, 50, 3), (3, 50, 4)], 100, 10),
    "equal-releases": ([(5, 51, 1), (5, 52, 1), (5, 53, 1), (5, 40, 2)], 100, 10),
    "equal-jobs": ([(0, 67, 1)] * 4, 100, 10),
    "capacity-one": ([(0, 1, 1), (0, 1, 2), (1, 2, 1), (4, 1, 1)], 1, 3),
    "processing-time-one": ([(0, 7, 1), (1, 6, 1), (1, 9, 2), (2, 3, 1)], 10, 1),
    "exact-fit": ([(0, 40, 1), (0, 60, 1), (10, 100, 2), (10, 1, 2)], 100, 10),
    "worth-waiting": ([(0, 1, 1), (1, 99, 1), (10, 100, 2)], 100, 10),
    "far-apart": ([(0, 30, 1), (1000, 80, 2), (1001, 80, 2), (50_000, 5, 1)], 100, 10),
    "oversize": ([(0, 250, 1), (4, 30, 1), (12, 101, 2)], 100, 10),
    "roomy-reactor": ([(0, 1, 1), (2, 2, 1), (3, 1, 2)], 10**6, 10),
    "large-units": ([(0, 6007, 1), (911, 5003, 1), (4001, 9973, 2)], 10_000, 3600),
    "timestamps": ([(_UNIX_TIME, 60, 1), (_UNIX_TIME + 7, 70, 1), (_UNIX_TIME, 9, 2)], 100, 60),
}


# With no guard on their range, CP-SAT 9.15 and HiGHS 1.16 (`milp-thesis`) make false claims here.
_TRAPS: dict[str, Case] = {
    "32-bit-sum": ([(4, 1318228659, 1), (5, 1318228660, 1), (5, 690144768, 1)], 2008373428, 2),
    "tiny-beside-huge": ([(4, 1906905, 1), (3, 1, 1), (2, 1906905, 1)], 1906906, 1),
}

# Just inside the engines' ranges, and where 32-bit integers and floats give out.
_BANDS = (
    *(("volume", power) for power in (18, 23, 31, 32, 33)),
    *(("cost", power) for power in (16, 28, 53)),
    ("time", 32),
)


def cases(number: int, seed: int, most_jobs: int) -> Iterator[Instance]:
    """`number` instances: the edge cases, then random ones that depend on `seed`."""
    return islice(chain(_fixed(_EDGES, most_jobs), _drawn(seed, most_jobs)), number)


def _fixed(named: dict[str, Case], most_jobs: int) -> Iterator[Instance]:
    for name, case in named.items():
        if len(case[0]) <= most_jobs:
            yield build(f"edge-{name}", case)


def _drawn(seed: int, most_jobs: int) -> Iterator[Instance]:
    """Two in twelve have large numbers. They are drawn apart, and so change none of the rest."""
    large = chain(_fixed(_TRAPS, most_jobs), _large_cases(seed, most_jobs))
    for place in count(1):
        case = random_case(drawing(f"{seed}|{place}"), most_jobs)
        yield build(f"random-{seed}-{place}", case)
        if place % 10 == 0:
            yield from islice(large, 2)


def _large_cases(seed: int, most_jobs: int) -> Iterator[Instance]:
    if most_jobs > 1:  # a lone job's times always have a common factor
        for place, (scale, power) in enumerate(cycle(_BANDS), start=1):
            # Near ties make the models slow, and four jobs are enough for the known faults.
            yield large_case(f"{scale}-{power}-{seed}-{place}", scale, power, min(most_jobs, 4))


def drawing(key: str) -> Draw:
    """Uniform integers from hashes, so that a seed means the same in every Python."""
    counter = count()

    def draw(low: int, high: int) -> int:
        digest = sha256(f"{key}|{next(counter)}".encode()).digest()
        return low + int.from_bytes(digest) % (high - low + 1)

    return draw


def random_case(draw: Draw, most_jobs: int) -> Case:
    """The choices make ties, splits and degenerate values common."""

    def choose(*values: int) -> int:
        return values[draw(0, len(values) - 1)]

    jobs = max(draw(1, most_jobs), draw(1, most_jobs))
    capacity = choose(1, 2, 3, 5, 10, 10, 25, 100, 100, 100, 100, 10_000)
    p = choose(1, 2, 3, 5, 10, 10, 10, 45, 3600)
    families = choose(1, 1, 2, 2, 3, jobs)
    span = choose(0, p, jobs * p // 3, jobs * p // 3, jobs * p // 2, jobs * p, 3 * jobs * p)
    smallest = choose(1, 1, capacity // 2 + 1)
    largest = max(smallest, choose(capacity // 2, capacity, capacity, capacity, capacity))
    rows = [(draw(0, span), draw(smallest, largest), draw(1, families)) for _ in range(jobs)]
    for _ in range(choose(0, 0, 0, 0, 1, 2)):  # jobs larger than the reactor
        place = draw(0, jobs - 1)
        rows[place] = (rows[place][0], draw(capacity + 1, capacity * 5 // 2), rows[place][2])
    if draw(1, 6) == 1:  # twins
        rows[draw(0, jobs - 1)] = rows[0]
    while len(rows) > 2 and sum(-(-volume // capacity) for _, volume, _ in rows) > most_jobs + 1:
        rows.pop()  # the models' time grows with the batches, not the jobs
    shift = choose(0, 0, 0, 0, 0, 0, 1, _UNIX_TIME)
    time_unit, volume_unit = choose(1, 1, 1, 1, 1, 1, 1, 60), choose(1, 1, 1, 1, 1, 1, 1, 1000)
    scaled = [(shift + r * time_unit, v * volume_unit, family) for r, v, family in rows]
    return scaled, capacity * volume_unit, p * time_unit


def large_case(name: str, scale: str, power: int, most_jobs: int) -> Instance:
    """An instance whose volumes, times or costs (`scale`) lie about `2**power`.

    It depends on `name`, and its numbers have no common factor that a solver could divide out.
    """
    draw = drawing(name)
    for _ in range(10_000):
        rows, capacity, p = _large_case(draw, scale, power, most_jobs)
        first = min(release for release, _, _ in rows)
        times, volumes = [r - first for r, _, _ in rows], [v for _, v, _ in rows]
        if gcd(p, *times) == gcd(capacity, *volumes) == 1:
            with suppress(InputError):  # beyond what an instance may hold
                return build(name, (rows, capacity, p))
    raise InputError(f"no instance of up to {most_jobs} jobs has a {scale} of about 2^{power}")


def _large_case(draw: Draw, scale: str, power: int, most_jobs: int) -> Case:
    """The shapes put a difference of one unit between fitting and not, or between two costs."""

    def about(exponent: int) -> int:
        low = 2 ** max(0, exponent - draw(0, 1))
        return draw(low, 2 * low)

    if scale == "cost":  # a job's cost is its volume times a few processing times
        share = draw(1, max(1, power - 3))
        capacity, p = about(share), about(power - 2 - share)
    else:
        small = about(draw(0, 2 if scale == "volume" else 6))
        capacity, p = (about(power), small) if scale == "volume" else (small, about(power))
    jobs = max(draw(min(2, most_jobs), most_jobs), draw(1, most_jobs))
    twin = draw(1, capacity)
    volumes: list[Callable[[], int]] = [
        lambda: draw(1, 2 * capacity),
        lambda: draw(1, capacity),
        lambda: capacity * draw(1, 4) // draw(2, 3) + draw(-1, 1),  # a multiple, half or third
        lambda: draw(1, 3) if draw(0, 1) else capacity - draw(-1, 3),  # tiny beside huge
        lambda: (twin if draw(0, 2) else capacity - twin) + draw(-1, 1),  # near ties and fits
    ]
    releases: list[Callable[[], int]] = [
        lambda: draw(0, 2 * p),
        lambda: draw(0, jobs * p),
        lambda: p * draw(0, 2) + draw(0, 2),  # as a batch ends, or just after
    ]
    volume, release = volumes[max(0, draw(-1, len(volumes) - 1))], releases[draw(0, 2)]
    families = draw(1, 3)
    return [(release(), max(1, volume()), draw(1, families)) for _ in range(jobs)], capacity, p


def build(name: str, case: Case) -> Instance:
    rows, capacity, p = case
    jobs = [Job(str(i), r, v, str(family)) for i, (r, v, family) in enumerate(rows, start=1)]
    return Instance(jobs, capacity, p, name)

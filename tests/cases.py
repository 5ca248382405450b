"""Instances for tests: random small ones, and stored ones with known optima."""

import json
import random
from pathlib import Path
from typing import NamedTuple

from instances import Instance, Job
from instances.formats.documents import instance_from_document


class Known(NamedTuple):
    instance: Instance
    best: int
    proved: bool


def known(kind):
    """The stored instances of tests/data/optima-`kind`.jsonl, by name."""
    lines = (Path(__file__).parent / "data" / f"optima-{kind}.jsonl").read_text().splitlines()
    return {
        row["instance"]["name"]: Known(
            instance_from_document(row["instance"]), row["best"], row["proved"]
        )
        for row in map(json.loads, lines)
    }


def make(*rows, capacity=100, processing_time=10):
    """An instance from (release, volume, family) rows. Jobs are numbered from 1."""
    return Instance([Job(i, *row) for i, row in enumerate(rows, 1)], capacity, processing_time)


def random_instance(seed, max_jobs=5, oversize=False):
    """A small instance. The choices make ties and degenerate values common."""
    rng = random.Random(seed)
    count = rng.randint(1, max_jobs)
    capacity = rng.choice([1, 2, 4, 10, 25, 100, 100])
    p = rng.choice([1, 2, 3, 10, 10, 45])
    families = rng.choice([1, 1, 2, 3])
    span = rng.choice([0, p, count * p // 3, count * p // 2, count * p])
    smallest = rng.choice([1, 1, capacity // 2 + 1])
    largest = capacity * 5 // 2 if oversize else capacity
    rows = [
        (rng.randint(0, span), rng.randint(smallest, largest), rng.randint(1, families))
        for _ in range(count)
    ]
    return make(*rows, capacity=capacity, processing_time=p)


def known_general():
    """The instances of tests/data/general-small.jsonl, each with its optimum."""
    lines = (Path(__file__).parent / "data" / "general-small.jsonl").read_text().splitlines()
    rows = map(json.loads, lines)
    return [(instance_from_document(row["instance"], row["name"]), row["optimum"]) for row in rows]


def random_general(seed, max_jobs=5):
    """A small instance with any of the five features, and again with many ties."""
    rng = random.Random(seed)
    weights, dues, own_times, several, splitting = (rng.random() < 0.6 for _ in range(5))
    count, families = rng.randint(2, max_jobs), rng.choice([1, 1, 2, 3])
    capacity, p = rng.choice([1, 2, 4, 10, 100, 1000]), rng.choice([1, 3, 9, 9, 1500])
    span = rng.choice([0, p, count * p // 3, count * p, 10 * count * p])
    smallest = rng.choice([1, 1, capacity // 2 + 1])
    largest = capacity * rng.choice([2, 2, 2, 4]) // 2 if splitting else capacity
    sizes = [rng.randint(smallest, largest) for _ in range(rng.choice([1, 2, 99]))]
    times = [rng.randint(1, p) for _ in range(families if splitting else rng.choice([2, 99]))]
    jobs = []
    for number in range(1, count + 1):
        release, family = rng.randint(0, span), rng.randrange(families)
        time = times[family] if splitting else rng.choice(times)
        due = max(0, release + rng.randint(-p, 3 * p))
        jobs.append(
            Job(
                number,
                release,
                rng.choice(sizes),
                family,
                time if own_times else None,
                rng.choice([0, 1, 1, 2, 3, 9]) if weights else None,
                due if dues and (number == 1 or rng.random() < 0.9) else None,
            )
        )
    return Instance(
        jobs, capacity, p, f"general-{seed}", rng.randint(1, 1 + 2 * several), splitting
    )

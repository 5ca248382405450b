"""Small random instances and hints for the verifier."""

import random
from functools import cache

from instances import Batch, Portion, Schedule
from tests.cases import make
from tests.exhaustive import optimum


def poor_schedule(instance):
    """Valid, and dearer than the optimum, so that a false bound has to be refuted by search."""
    start = max(max(job.release, job.due or 0) for job in instance.jobs) + instance.processing_time
    batches = []
    for job in instance.jobs:
        for left in range(job.volume, 0, -instance.capacity):
            portion = Portion(job.id, min(left, instance.capacity))
            batches.append(Batch(start, job.family, [portion]))
            start += instance.time_of(job)
    return Schedule(batches)


@cache
def solved(seed):
    """An instance and its optimum. Small numbers make ties, twins and exact fits common."""
    rng = random.Random(seed)
    capacity, p = rng.choice([2, 4, 5, 7, 10, 13]), rng.choice([1, 2, 3, 5])
    count, families = rng.choice([1, 2, 3, 4, 4, 5, 5, 5]), rng.choice([1, 1, 2, 2, 3])
    span = rng.choice([0, p, p, 2 * p, 2 * p, 3 * p, 8 * p])
    largest = rng.choice([capacity, capacity, capacity * 2 // 3, 2 * capacity + 1])
    origin, hours, litres = rng.choice([(0, 1, 1), (0, 1, 1), (7, 3, 1), (10**15, 60, 7)])
    rows = [
        (
            origin + hours * rng.randint(0, span),
            litres * rng.randint(1, largest),
            rng.randint(1, families),
        )
        for _ in range(count if largest <= capacity else min(count, 4))
    ]
    instance = make(*rows, capacity=litres * capacity, processing_time=hours * p)
    return instance, optimum(instance)


def random_hint(instance, rng, largest=None):
    """A hint for all jobs, with prices of either sign up to `largest`."""
    count, p = len(instance.jobs), instance.processing_time
    first = min(job.release for job in instance.jobs)
    times = sorted(first + rng.randint(-p, 6 * p) for _ in range(rng.choice([0, 3, 8])))

    def prices(count):
        most = largest or rng.choice([1, 2, 5, 20])
        return [rng.randint(-most // 2, most) for _ in range(count)]

    steps = [
        {
            "ticks": prices(len(times)),
            "jobs": prices(rng.choice([0, count, count])),
            "cell": rng.choice([-1, 0, 0, 1, 1, 1, 1, 2, 3, 4, 10**30]),
            "eliminate": rng.random() < 0.6,
            "until": rng.choice([None, first + rng.randint(-1, 4 * p)]),
        }
        for _ in range(5)
    ]
    jobs, scale = rng.sample(range(count), count), rng.choice([-1, 0, 1, 1, 2, 3])
    return {"jobs": jobs, "bound": 0, "scale": scale, "times": times, "steps": steps}


def with_cases(instance, rng, largest=None):
    """A random hint, some of whose steps have cases. These may overlap, or name no true job."""
    hint, places = random_hint(instance, rng, largest), range(-1, len(instance.jobs) + 1)
    hint["steps"][0]["until"] = min(job.release for job in instance.jobs)
    for step in rng.sample(hint["steps"][:3], 2):
        step["cases"] = [
            {
                "finished": rng.sample(places, rng.choice([0, 1, 1])),
                "unfinished": rng.sample(places, rng.choice([0, 1, 2])),
                "steps": [
                    other | {"eliminate": True}
                    for other in rng.choices(hint["steps"], k=rng.randint(0, 2))
                ],
            }
            for _ in range(rng.randint(1, 4))
        ]
    return hint

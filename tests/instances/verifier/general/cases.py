"""Small general instances and hints for the verifier."""

import random
from functools import cache

from instances import Instance, Job
from instances.verifier.general.group import costly
from tests.exhaustive import optimum


@cache
def solved(seed):
    """An instance with few ticks, and its optimum. Ties, twins and exact fits are common."""
    rng = random.Random(seed)
    splitting, capacity = rng.random() < 0.5, rng.choice([2, 4, 5, 7, 10, 127, 128, 256])
    largest = rng.choice([capacity, capacity * 2 // 3, capacity * (2 + 3 * splitting) // 2])
    volumes = [rng.randint(1, largest) for _ in range(rng.choice([1, 2, 9]))]
    volumes += [max(capacity - volumes[0] + 1, 1)] * (capacity > 100)  # fits only if it is rounded
    times = [rng.randint(1, 5) for _ in range(rng.choice([1, 2, 3]))]
    families, span, late = rng.choice([1, 1, 2]), rng.choice([0, 2, 4, 12]), rng.choice([0, 4, 8])
    origin, hour, litre, coin = rng.choice([(0, 1, 1, 1), (0, 1, 1, 1), (10**15, 60, 7, 3)])
    jobs = []
    for number in range(rng.choice([2, 3, 4, 5]) if largest <= capacity else 3):
        release, family = rng.randint(0, span), rng.randrange(families)
        due = max(0, release + rng.choice([99, *range(-1, late)]))
        jobs.append(
            Job(
                number,
                origin + hour * release,
                litre * rng.choice(volumes),
                family,
                hour * (times[family % len(times)] if splitting else rng.choice(times)),
                coin * rng.choice([1, 1, 2, 3, 5, 0 if number > 1 else 1]),
                origin + hour * due if late else None,
            )
        )
    instance = Instance(
        jobs, litre * capacity, reactors=rng.choice([1, 1, 2, 2, 3]), splitting=splitting
    )
    return instance, optimum(instance)


def random_hint(instance, rng, largest=None):
    """A hint for all costly jobs, with prices of either sign up to `largest`."""
    jobs, scale = costly(instance), rng.choice([-1, 0, 1, 1, 2, 7])

    def prices(count, *sizes):
        most = largest or rng.choice(sizes)
        return [rng.randint(-most // 3, most) for _ in range(count)]

    steps = [
        {
            "jobs": prices(rng.choice([0, *[len(jobs)] * 5]), 2, 6, 20, 60),
            "ticks": prices(rng.choice([0, 1, 6, 30]), 1, 2, 6),
            "eliminate": rng.random() < 0.6,
            "until": rng.choice([None, rng.randint(-1, 5)]),
        }
        for _ in range(4)
    ]
    tick = rng.choice([-1, 1, 1, 1, 1, 1, 2, 2, 3, 10**30])
    return {
        "jobs": rng.sample(jobs, len(jobs)),
        "bound": 0,
        "scale": scale,
        "tick": tick,
        "steps": steps,
    }

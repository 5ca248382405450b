"""No batch of a plan waits while some reactor could have run it."""

from dataclasses import replace
from random import Random

from compare.runs.tidying import left_shifted
from instances import Batch, Instance, Job, Portion, Schedule, check
from instances.checker import completions, violations


def plan(reactors, *rows):
    """A batch for each row of release, processing time, start and reactor."""
    jobs = [Job(str(k), row[0], 1, str(k), row[1], due=9) for k, row in enumerate(rows)]
    batches = [Batch(row[2], str(k), [Portion(str(k), 1)], row[3]) for k, row in enumerate(rows)]
    return Instance(jobs, reactors=reactors), Schedule(batches)


def places(instance, schedule):
    return {x.family: (x.start, x.reactor) for x in left_shifted(instance, schedule).batches}


def test_a_batch_takes_a_reactor_that_stands_idle():
    assert places(*plan(2, (0, 3, 0, 1), (1, 3, 3, 1))) == {"0": (0, 1), "1": (1, 2)}


def test_a_batch_takes_an_earlier_gap_only_if_it_fits():
    found = places(*plan(1, (4, 2, 4, 1), (1, 4, 6, 1), (1, 3, 10, 1)))
    assert found == {"0": (4, 1), "1": (6, 1), "2": (1, 1)}


def test_no_job_ends_later_and_no_batch_could_start_earlier_anywhere():
    random = Random(0)
    for _ in range(100):
        reactors, rows, free = random.randint(1, 3), [], {}
        for _ in range(random.randint(1, 8)):
            reactor, length = random.randint(1, reactors), random.randint(1, 4)
            start = free.get(reactor, 0) + random.randint(0, 4)
            free[reactor] = start + length
            rows.append((random.randint(0, start), length, start, reactor))
        instance, before = plan(reactors, *rows)
        after = left_shifted(instance, before)
        assert check(instance, after) <= check(instance, before)
        old = completions(instance, before)
        assert all(end <= old[job] for job, end in completions(instance, after).items())
        for batch in after.batches:
            others = [other for other in after.batches if other is not batch]
            for start in range(rows[int(batch.family)][0], batch.start):
                for reactor in range(1, reactors + 1):
                    moved = replace(batch, start=start, reactor=reactor)
                    assert violations(instance, Schedule([*others, moved]))

"""Instances and assertions that the tests of the models share."""

from instances import Control, Status, Stop, check
from tests.cases import known, make

SMALL = known("small")
SAMPLE_OPTIMUM = 7942

# Three jobs, of which one must be split: 5281.
SPLIT = SMALL["fill-rule-loses"].instance
# Two families, and arrivals that tempt the reactor to wait: 2590.
TWO_FAMILIES = SMALL["short-horizon"].instance
# Volumes on both sides of 2**31, with no common factor: 159,619,147,612.
LARGE_VOLUMES = make(
    (6, 380989563, 2),
    (4, 2273428217, 1),
    (2, 4113585887, 2),
    (5, 2238049846, 1),
    (2, 4166656543, 1),
    (7, 1273922396, 2),
    capacity=2_500_000_000,
    processing_time=3,
)


def rescaled(instance, *, shift=0, time=1, volume=1):
    rows = [(job.release * time + shift, job.volume * volume, job.family) for job in instance.jobs]
    return make(
        *rows, capacity=instance.capacity * volume, processing_time=instance.processing_time * time
    )


def assert_proves(solve, instance, optimum, control=None, **options):
    claim = solve(instance, control or Control(), **options)
    assert (claim.status, claim.stop) == (Status.OPTIMAL, Stop.DONE), claim.message
    assert claim.objective == claim.bound == check(instance, claim.schedule) == optimum
    return claim


def assert_describes(model, values, plan):
    """The values meet every row at the plan's cost, and lead back to a plan no worse."""
    for variable in model.problem.variables():
        variable.varValue = values.get(variable, 0)
    assert model.problem.valid(1e-9)
    assert model.problem.objective.value() == plan.cost >= model.plan(values).cost


def assert_unproved(claim, instance, optimum):
    """Whatever the run does say is true."""
    assert claim.status == (Status.NO_SOLUTION if claim.schedule is None else Status.FEASIBLE)
    assert not claim.infeasible
    assert claim.bound is None or 0 < claim.bound <= optimum
    if claim.schedule is None:
        assert claim.objective is None
    else:
        assert claim.objective == check(instance, claim.schedule) >= optimum


# Where a rule that is true by itself is most likely to clash with another.
AWKWARD = {
    "equal volumes": make((0, 60, "a"), (3, 60, "a"), (3, 60, "a"), (11, 60, "a"), (4, 60, "b")),
    "oversize twins": make((0, 130, "a"), (0, 130, "a"), (7, 130, "a"), (8, 20, "b")),
    "one release": make((4, 70, "a"), (4, 70, "a"), (4, 45, "a"), (4, 99, "b"), (4, 2, "b")),
    "a window skipped": make((0, 5, "a"), (9, 90, "a"), (10, 2, "b"), (21, 95, "b")),
    "a long pause": make((0, 70, "a"), (3, 70, "a"), (10**12 + 1, 70, "a"), (10**12 + 5, 9, "a")),
    "seconds": make(
        (1, 84, "a"), (367, 88, "a"), (731, 99, "a"), (5003, 12, "b"), processing_time=3600
    ),
    # The first wave's last batch ends by 40.
    **{
        f"next release at {release}": make(
            (0, 70, "a"), (1, 80, "a"), (1, 20, "b"), (release, 99, "a"), (50, 9, "b")
        )
        for release in (39, 40, 41)
    },
}


def in_finer_units(instance, factor):
    """Each release is also moved by a unit or more, so that no common factor is left."""
    rows = [
        (job.release * factor + i, job.volume, job.family) for i, job in enumerate(instance.jobs)
    ]
    return make(
        *rows, capacity=instance.capacity, processing_time=instance.processing_time * factor
    )

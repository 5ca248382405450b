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


def assert_unproved(claim, instance, optimum):
    """Whatever the run does say is true."""
    assert claim.status == (Status.NO_SOLUTION if claim.schedule is None else Status.FEASIBLE)
    assert not claim.infeasible
    assert claim.bound is None or 0 < claim.bound <= optimum
    if claim.schedule is None:
        assert claim.objective is None
    else:
        assert claim.objective == check(instance, claim.schedule) >= optimum

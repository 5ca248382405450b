"""Limits, streaming, warm starts, seeds and threads: the same promises from every solver."""

import signal
import threading

import pytest

from instances import (
    Batch,
    Control,
    InputError,
    Portion,
    Schedule,
    Status,
    Stop,
    check,
    generate,
    sample,
)
from milp import cpsat, strong, thesis
from tests.cases import make
from tests.milp.support import SAMPLE_OPTIMUM, SMALL, SPLIT, assert_proves, assert_unproved

TWO_SPLITS = SMALL["two-open-splits"]


class Countdown(Control):
    """A clock that runs out at its n-th reading, however loaded the machine is."""

    readings = 0

    def elapsed(self):
        self.readings -= 1
        return 0.0 if self.readings > 0 else self.time_limit


@pytest.fixture(scope="module")
def best_of_sample():
    return cpsat.solve(sample(), Control()).schedule


def test_incumbents_and_bounds_are_streamed(solve):
    instance, best, _ = SMALL["small-job-must-wait"]
    schedules, bounds = [], []
    control = Control(on_incumbent=schedules.append, on_bound=bounds.append)
    claim = assert_proves(solve, instance, best, control)
    costs = [check(instance, schedule) for schedule in schedules]
    assert costs == sorted(set(costs), reverse=True)
    assert schedules[-1] == claim.schedule
    assert bounds == sorted(set(bounds))
    assert bounds[-1] == best


def test_an_interrupt_ends_the_search(solve):
    """It comes with the first bound, so that must be streamed while the engine runs."""
    instance = generate("J12/F1/B/F", 1)[0]
    control = Control()
    control.on_bound = lambda _: setattr(control, "interrupted", True)
    claim = solve(instance, control)
    assert claim.stop == Stop.INTERRUPTED
    assert claim.status != Status.OPTIMAL
    assert claim.bound is not None


def test_ctrl_c_is_raised_and_leaves_no_engine_running(solve):
    threads, handler = threading.active_count(), signal.getsignal(signal.SIGINT)
    control = Control(on_bound=lambda _: signal.raise_signal(signal.SIGINT))
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(TWO_SPLITS.instance, control)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert threading.active_count() == threads


def test_an_error_in_a_callback_is_not_swallowed(solve):
    with pytest.raises(ZeroDivisionError):
        solve(SPLIT, Control(on_bound=lambda _: 1 / 0))


@pytest.mark.parametrize("readings", [1, 500])
def test_building_the_model_is_on_the_clock(solve, readings):
    control = Countdown(time_limit=1e6)
    control.readings = readings
    claim = solve(generate("J50/F2/B/F", 1)[0], control)
    assert (claim.stop, claim.bound, claim.nodes) == (Stop.TIME_LIMIT, None, None)


def test_an_engine_given_no_time_claims_nothing(solve, monkeypatch):
    """PuLP would say Optimal here, and both engines give a bound of 0."""
    monkeypatch.setattr(Control, "remaining", lambda _: 0.0)
    claim = solve(sample(), Control())
    assert (claim.stop, claim.bound) == (Stop.TIME_LIMIT, None)
    assert_unproved(claim, sample(), SAMPLE_OPTIMUM)


@pytest.mark.parametrize(
    ("solve", "options"),
    [(thesis.solve, {}), (cpsat.solve, {"linearization_level": 0}), (strong.solve, {})],
)
def test_a_node_limit(solve, options):
    limit = 0 if solve is strong.solve else 5  # `milp` needs only its root here
    claim = solve(TWO_SPLITS.instance, Control(node_limit=limit), **options)
    assert claim.stop == Stop.NODE_LIMIT
    assert_unproved(claim, TWO_SPLITS.instance, TWO_SPLITS.best)


def test_a_warm_start_is_never_lost(solve, best_of_sample):
    claim = solve(sample(), Control(time_limit=0, warm_start=best_of_sample))
    assert (claim.status, claim.objective) == (Status.FEASIBLE, SAMPLE_OPTIMUM)


def test_a_warm_start_reaches_highs(solve_with_highs, best_of_sample):
    cold = solve_with_highs(sample(), Control(node_limit=0))
    warm = solve_with_highs(sample(), Control(node_limit=0, warm_start=best_of_sample))
    assert cold.measures.get("model_objective", float("inf")) > SAMPLE_OPTIMUM + 1
    assert warm.measures["model_objective"] == pytest.approx(SAMPLE_OPTIMUM)


def test_a_warm_start_reaches_cp_sat(best_of_sample):
    cold = cpsat.solve(sample(), Control(node_limit=1), linearization_level=0)
    warm = cpsat.solve(
        sample(), Control(node_limit=1, warm_start=best_of_sample), linearization_level=0
    )
    assert cold.measures["model_objective"] > warm.measures["model_objective"] == SAMPLE_OPTIMUM


def test_a_wasteful_warm_start_does_no_harm(solve):
    """It idles for no reason, and keeps job 1 waiting until long after job 2."""
    instance = make((0, 40, "a"), (100, 50, "b"))
    late = Schedule(
        [
            Batch(107, "b", [Portion("2", 50)]),
            Batch(500, "a", [Portion("1", 15)]),
            Batch(900, "a", [Portion("1", 25)]),
        ]
    )
    assert_proves(solve, instance, 900, Control(warm_start=late))


@pytest.mark.parametrize("batches", [[], [Batch(2, "1", [Portion(j, 9) for j in "123"])]])
def test_a_warm_start_that_leaves_work_undone_is_refused(solve, batches):
    with pytest.raises(InputError, match="warm start"):
        solve(SPLIT, Control(warm_start=Schedule(batches)))


def test_the_thread_count_can_change_within_a_process(solve):
    for threads in (1, 2, 1):
        assert_proves(solve, SPLIT, 5281, Control(threads=threads))


@pytest.mark.parametrize(
    ("solve", "options"), [(thesis.solve, {}), (cpsat.solve, {"linearization_level": 0})]
)
def test_a_seed_repeats_its_search_and_another_does_not(solve, options):
    def work(seed):
        control = Control(seed=seed, node_limit=20)
        measures = solve(TWO_SPLITS.instance, control, **options).measures
        return measures.get("branches") or measures["iterations"]

    first = work(2**40)
    assert work(2**40) == first
    assert any(work(seed) != first for seed in range(5))


def test_presolve_can_be_switched_off(solve):
    instance, best, _ = SMALL["small-job-must-wait"]
    on = assert_proves(solve, instance, best)
    off = assert_proves(solve, instance, best, presolve=False)
    assert on.measures | {"build_seconds": 0} != off.measures | {"build_seconds": 0}


def test_a_model_too_large_is_refused_with_its_size(solve):
    with pytest.raises(InputError, match=r"too large to build.* about [\d,]{11,} nonzeros"):
        solve(generate("J2000/F8/M/L", 1)[0], Control())


def test_nothing_is_written_to_standard_output(solve, capfd):
    solve(SPLIT, Control(iteration_limit=10**6))
    assert capfd.readouterr() == ("", "")

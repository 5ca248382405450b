"""The search stops when it must, and only then."""

import random

import pytest

from bnb.exact.large_instances import strategy
from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search import budget as budgets
from bnb.exact.search import main_loop
from bnb.exact.search.budget import Halt
from bnb.exact.search.labelling.passes import Pass, fitting_width
from bnb.exact.solver import solve
from instances import Control, Status, Stop, generate
from tests.bnb.exact.rig import new_pass, rigged
from tests.cases import known, make


def subset_sum(jobs):
    """Even volumes for two batches of odd capacity, so that no set of jobs fills the first."""
    rng = random.Random(jobs)
    volumes = [2 * rng.randint(300, 900) for _ in range(jobs)]
    return make(*[(0, volume, 1) for volume in volumes], capacity=sum(volumes) * 2 // 3 | 1)


def endless_pass():
    """A pass whose first label has more sets than it could ever try."""
    instance = subset_sum(60)
    dual, _ = rigged(instance, 20 * sum(job.volume for job in instance.jobs), shift=FLUID)
    return new_pass(dual, 1, 2**50)


def test_a_pass_that_cannot_widen_takes_more_steps(monkeypatch):
    instance, sums = subset_sum(20), {0}
    for job in instance.jobs:
        sums |= {total + job.volume for total in sums}
    first_batch = max(total for total in sums if total <= instance.capacity)
    monkeypatch.setattr(main_loop, "fitting_width", lambda *_: 0)
    claim = solve(instance, Control())
    assert (claim.status, claim.objective) == (Status.OPTIMAL, 20 * max(sums) - 10 * first_batch)


def test_parts_get_more_work_when_the_whole_does_not_fit(monkeypatch):
    instance = generate("J40/F3/B/F", count=1)[0]
    works, roll = [], strategy.rolling_horizon
    monkeypatch.setattr(strategy, "prove_with_tables", lambda *_: None)
    monkeypatch.setattr(
        strategy, "rolling_horizon", lambda *given: works.append(given[-1]) or roll(*given)
    )
    assert solve(instance, Control()).stop == Stop.MEMORY_LIMIT
    assert works[:2] == [8_000, 64_000]


def test_more_threads_never_narrow_a_pass():
    case, widths = known("design")["J33-F2-B-F"], []
    for threads in (1, 4):
        dual, _ = rigged(case.instance, case.best, shift=FLUID, threads=threads)
        given = dual.problem, dual.frontier, dual.incumbent, dual.budget
        dual.budget.memory = 2**26
        widths.append(fitting_width(dual.problem, dual.frontier, dual.budget, 10**9))
        assert len(Pass(*given, widths[-1]).workers) == 1
        assert len(Pass(*given, widths[-1] // 4).workers) == threads
    assert widths[0] == widths[1] < 10**9


def test_an_interrupt_ends_the_expansion_of_one_label(monkeypatch):
    search, wait = endless_pass(), budgets.wait

    def wait_then_interrupt(*arguments):
        waited = wait(*arguments)
        search.budget.control.interrupted = True
        return waited

    monkeypatch.setattr(budgets, "wait", wait_then_interrupt)
    with pytest.raises(Halt) as halt:
        search.run()
    search.budget.close()
    assert halt.value.stop == Stop.INTERRUPTED
    assert not search.incumbent.proved


def test_a_keyboard_interrupt_leaves_no_kernel_running(monkeypatch):
    search, wait = endless_pass(), budgets.wait

    def wait_then_raise(*arguments):
        wait(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(budgets, "wait", wait_then_raise)
    with pytest.raises(KeyboardInterrupt):
        search.run()
    search.budget.close()  # it waits for the kernel

"""The search stops when it must, and only then."""

import random

import pytest

from bnb.exact import budget as budgets
from bnb.exact import prover, solver
from bnb.exact.budget import Budget, Halt
from bnb.exact.passes import Pass, widest
from bnb.exact.plunge import plunge
from bnb.exact.relaxation import FLUID
from bnb.exact.sizing import bundle_parts, relax
from bnb.exact.solver import solve
from instances import Control, Status, Stop, generate
from tests.cases import known, make
from tests.exact.rig import reduced, rigged


def subset_sum(jobs):
    """Even volumes for two batches of odd capacity, so that no set of jobs fills the first."""
    rng = random.Random(jobs)
    volumes = [2 * rng.randint(300, 900) for _ in range(jobs)]
    return make(*[(0, volume, 1) for volume in volumes], capacity=sum(volumes) * 2 // 3 | 1)


def endless_pass():
    """A pass whose first label has more sets than it could ever try."""
    instance = subset_sum(60)
    bounds, _ = rigged(instance, 20 * sum(job.volume for job in instance.jobs), shift=FLUID)
    bounds.evaluate()
    return Pass(bounds.relaxation, bounds.frontier, bounds.incumbent, bounds.budget, 1, 2**50)


def test_a_pass_that_cannot_widen_takes_more_steps(monkeypatch):
    instance, sums = subset_sum(20), {0}
    for job in instance.jobs:
        sums |= {total + job.volume for total in sums}
    first_batch = max(total for total in sums if total <= instance.capacity)
    monkeypatch.setattr(prover, "widest", lambda r, frontier, budget, least, most: least)
    claim = solve(instance, Control())
    assert (claim.status, claim.objective) == (Status.OPTIMAL, 20 * max(sums) - 10 * first_batch)


def test_parts_get_more_work_when_the_whole_does_not_fit(monkeypatch):
    instance = generate("J40/F3/B/F", count=1)[0]
    works, roll = [], solver.roll
    monkeypatch.setattr(solver, "prove", lambda incumbent, budget: None)
    monkeypatch.setattr(solver, "roll", lambda *given: works.append(given[-1]) or roll(*given))
    assert solve(instance, Control()).stop == Stop.MEMORY_LIMIT
    assert works[:2] == [8_000, 64_000]


@pytest.mark.parametrize("nodes", [1, 5, 40])
def test_a_plunge_stops_at_the_node_limit(nodes):
    case = known("design")["J33-F2-B-F"]
    bounds, _ = rigged(case.instance, case.best, slack=case.best // 50)
    bounds.budget.control.node_limit = nodes
    with pytest.raises(Halt) as halt:
        plunge(bounds, 0)
    assert (halt.value.stop, bounds.budget.nodes) == (Stop.NODE_LIMIT, nodes)


def test_more_threads_never_narrow_a_pass():
    case, widths = known("design")["J33-F2-B-F"], []
    for threads in (1, 4):
        bounds, _ = rigged(case.instance, case.best, shift=FLUID, threads=threads)
        given = bounds.relaxation, bounds.frontier, bounds.incumbent, bounds.budget
        bounds.budget.memory = 2**26
        widths.append(widest(bounds.relaxation, bounds.frontier, bounds.budget, 1, 10**9))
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


@pytest.mark.parametrize(("jobs", "parts"), [(1000, 200), (20_000, 1)])
def test_families_share_their_paths_when_their_own_would_not_fit(jobs, parts):
    problem, _ = reduced(make(*[(0, 1, job % 200) for job in range(jobs)]))
    budget = Budget(Control())
    budget.memory = 2**30
    assert bundle_parts(relax(problem, budget), budget) == parts

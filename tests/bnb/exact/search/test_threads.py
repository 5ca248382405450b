"""Threads, and what they share of the search."""

import threading

import pytest

from bnb.exact.relaxation import sweeps
from bnb.exact.search import threads as threads_module
from bnb.exact.search.labelling import passes
from bnb.exact.search.threads import Threads
from bnb.exact.solver import solve
from instances import Control, generate
from tests.bnb.exact.rig import rigged, search
from tests.bnb.exact.samples import medium


@pytest.fixture(params=[0, 1000], ids=["sleeping", "spinning"])
def threads(request, monkeypatch):
    monkeypatch.setattr(threads_module, "SPINS", request.param)
    made = Threads(3)
    yield made
    made.close()


def test_tasks_run_at_once_and_answer_in_order(threads):
    for count in (3, 1, 2, 3):
        meeting = threading.Barrier(count, timeout=60)

        def task(thread, meeting=meeting):
            meeting.wait()
            return thread

        assert threads.run(task, count) == list(range(count))


@pytest.mark.parametrize("failing", range(3))
def test_an_error_in_any_thread_is_raised_once_all_have_ended(threads, failing):
    ended = []

    def task(thread):
        if thread == failing:
            raise MemoryError
        ended.append(thread)

    with pytest.raises(MemoryError):
        threads.run(task, 3)
    assert len(ended) == 2
    assert threads.run(lambda thread: -thread, 3) == [0, -1, -2]


@pytest.mark.parametrize("limits", [{}, {"node_limit": 20_000}])
def test_a_solve_leaves_no_thread_behind(limits):
    before = set(threading.enumerate())
    solve(generate("J50/F2/B/A", count=1)[0], Control(threads=3, **limits))
    assert set(threading.enumerate()) <= before


def test_threads_keep_the_optimum(monkeypatch):
    monkeypatch.setattr(passes, "SHARED_LAYER", 1)
    monkeypatch.setattr(sweeps, "SHARED_CELLS", 0)
    monkeypatch.setattr(sweeps, "CELLS_PER_CALL", 50_000)
    for instance, best in medium():
        dual, unit = rigged(instance, best, threads=3, slack=best // 20 + 1)
        assert search(dual, first_width=4) * unit == best, instance

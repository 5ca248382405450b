"""Threads that linger between tasks."""

import threading

import pytest

from bnb.exact import crew as crews
from bnb.exact.crew import Crew
from bnb.exact.solver import solve
from instances import Control, generate


@pytest.fixture(params=[0, 1000], ids=["sleeping", "lingering"])
def crew(request, monkeypatch):
    monkeypatch.setattr(crews, "LOOKS", request.param)
    made = Crew()
    yield made
    made.close()


def test_tasks_run_at_once_and_answer_in_order(crew):
    for count in (3, 1, 2, 3):
        meeting = threading.Barrier(count, timeout=60)

        def task(thread, meeting=meeting):
            meeting.wait()
            return thread

        assert crew.run(task, count) == list(range(count))


@pytest.mark.parametrize("failing", range(3))
def test_an_error_in_any_thread_is_raised_once_all_have_ended(crew, failing):
    ended = []

    def task(thread):
        if thread == failing:
            raise MemoryError
        ended.append(thread)

    with pytest.raises(MemoryError):
        crew.run(task, 3)
    assert len(ended) == 2
    assert crew.run(lambda thread: -thread, 3) == [0, -1, -2]


@pytest.mark.parametrize("limits", [{}, {"node_limit": 20_000}])
def test_a_solve_leaves_no_thread_behind(limits):
    before = set(threading.enumerate())
    solve(generate("J50/F2/B/A", count=1)[0], Control(threads=3, **limits))
    assert set(threading.enumerate()) <= before

import numpy as np
import pytest

from bnb.exact.search.labelling import passes
from bnb.exact.search.labelling.history import compact, retrace
from tests.bnb.exact.rig import new_pass, rigged
from tests.cases import known


def test_only_ancestors_are_kept_and_their_paths_stay_the_same():
    parents = [0, 0, 1, 2, 2, 4]  # of rows 1 to 6; the move and the key are the row's number
    history = np.array([[-1, 0], *([p << 32 | row, row] for row, p in enumerate(parents, 1))])
    origins = np.array([6 << 32 | 7, 4 << 32 | 8, -1])
    kept = compact(history, 2, [origins])
    assert np.flatnonzero(kept).tolist() == [0, 1, 2, 4, 6]
    moves, keys = retrace(history, int(origins[0]))
    assert (moves, keys.ravel().tolist()) == ([2, 4, 6, 7], [0, 2, 4, 6])
    assert (retrace(history, int(origins[1]))[0], origins[2]) == ([2, 4, 8], -1)


@pytest.mark.parametrize("layers", [2, 3])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_pass_with_a_short_history_loses_no_optimum(monkeypatch, layers, threads):
    monkeypatch.setattr(passes, "HISTORY_LAYERS", layers)
    monkeypatch.setattr(passes, "HISTORY_ROWS", 40)
    calls = []
    monkeypatch.setattr(passes, "compact", lambda *given: calls.append(1) or compact(*given))
    cases = [case for case in known("design").values() if len(case.instance.jobs) == 20][::3]
    for instance, best, _ in cases:
        dual, unit = rigged(instance, best, threads=threads, slack=best // 50)
        incumbent, width = dual.incumbent, 4
        while not incumbent.proved:
            new_pass(dual, width).run()
            assert incumbent.bound * unit <= best
            width *= 2
        dual.budget.close()
        assert incumbent.solution.cost * unit == best
    assert len(calls) > len(cases)

"""Compile every kernel, or load it from the cache, before any clock starts.

Numba compiles on one core. So on first use a second process compiles the search's kernels into
the cache, while this one compiles the bound's.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.incumbent import Incumbent
from bnb.exact.labels import new_pool
from bnb.exact.layers import merge
from bnb.exact.opening import first_incumbent
from bnb.exact.passes import Pass
from bnb.exact.problem import reduce
from bnb.exact.sizing import relax
from bnb.jit import announcing
from instances import Control

_HELPER = "import sys; sys.path.insert(0, sys.argv[1]); import bnb.exact.warm_up as w; w._search()"


def prepare(announce: Callable[[str], None]) -> None:
    helpers = ExitStack()

    def begin(message: str) -> None:
        announce(message)
        if (os.cpu_count() or 1) > 1:
            command = [sys.executable, "-P", "-c", _HELPER, str(Path(__file__).parents[2])]
            nowhere = subprocess.DEVNULL
            with suppress(OSError):  # whatever the helper leaves undone is compiled below
                helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
                helpers.enter_context(helper)

    with announcing(begin, "the exact search"):
        with helpers:
            bounds = _toy()
            bounds.tune(10_000)
            bounds.eliminate()
        _search()
        first_incumbent(bounds.relaxation.problem, Budget(Control()))


def _toy() -> Bounds:
    problem, _ = reduce([0, 1, 2, 3], [5, 7, 8, 6], [0, 0, 1, 1], capacity=10, p=4)
    incumbent, budget = Incumbent.quick(problem), Budget(Control())
    incumbent.cost *= 2  # so that no step is skipped for want of a gap
    relaxation = relax(problem, budget)
    assert relaxation is not None
    return Bounds(relaxation, incumbent, budget)


def _search() -> None:
    bounds = _toy()
    r, layout = bounds.relaxation, bounds.frontier.layout
    r.tables.base[:] = 0
    search = Pass(r, bounds.frontier, bounds.incumbent, bounds.budget, width=4)
    search.run()
    merge(r, layout, search.pool, search.desk, new_pool(layout, 4, 0))

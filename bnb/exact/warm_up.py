"""Compile every kernel, or load it from the cache, before any clock starts.

Numba compiles on one core. So on first use a second process compiles the searches' kernels into
the cache, while this one compiles the bound's.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from bnb.exact.bounds import Bounds
from bnb.exact.budget import Budget
from bnb.exact.crew import linger
from bnb.exact.incumbent import Incumbent
from bnb.exact.labels import new_pool
from bnb.exact.layers import merge, retrace
from bnb.exact.opening import first_incumbent
from bnb.exact.passes import Pass
from bnb.exact.problem import reduce
from bnb.exact.proposal import set_prices
from bnb.exact.sizing import relax
from bnb.exact.tuning import Tuner
from bnb.jit import announcing
from instances import Control

_HELPER = """
import gc, sys
gc.disable()  # as `announcing` does
sys.path.insert(0, sys.argv[1])
from bnb.exact.warm_up import _search
_search()
"""
_PROBLEM, _ = reduce([0, 1, 2, 3], [5, 7, 8, 6], [0, 0, 1, 1], capacity=10, p=4)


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
            _bound()
        _search()


def _toy() -> Bounds:
    incumbent, budget = Incumbent.quick(_PROBLEM), Budget(Control())
    incumbent.cost *= 2  # so that no step is skipped for want of a gap
    relaxation = relax(_PROBLEM, budget)
    assert relaxation is not None
    return Bounds(relaxation, incumbent, budget)


def _bound() -> None:
    """With the search's lesser kernels, so that both processes take about as long."""
    bounds = _toy()
    Tuner(bounds).tune(10_000)
    bounds.eliminate()
    r, layout, search = bounds.relaxation, bounds.frontier.layout, _pass(_toy())
    set_prices(r, np.zeros(len(r.problem.volume)))  # tuning a toy may never need to go back
    merge(r, layout, search.pool, search.desk, new_pool(layout, 4, 0))
    retrace(r, search.layers.history, -1)
    linger(search.desk.alarm, 0, 0)


def _search() -> None:
    first_incumbent(_PROBLEM, Budget(Control()))
    _pass(_toy()).run()  # the other process has cached the toy's kernels by now


def _pass(bounds: Bounds) -> Pass:
    bounds.relaxation.tables.base[:] = 0
    return Pass(bounds.relaxation, bounds.frontier, bounds.incumbent, bounds.budget, width=4)

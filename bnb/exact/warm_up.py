"""Compile every kernel, or load it from the cache, before any clock starts.

Numba compiles on one core. So on first use a second process compiles half of the kernels into the
cache, while this one compiles the others.
"""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from subprocess import DEVNULL, Popen
from tempfile import TemporaryFile
from typing import IO

from bnb.exact.adapter import Adapter
from bnb.exact.problem.greedy import greedy_incumbent
from bnb.exact.problem.reduced import reduce
from bnb.exact.relaxation.sizing import relax
from bnb.exact.search.budget import Budget
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.labelling.layers import merge
from bnb.exact.search.labelling.passes import Pass
from bnb.exact.search.labels import SIZE
from bnb.exact.search.threads import spin_until
from bnb.exact.small_families.entry import first_incumbent
from bnb.jit import announcing
from bnb.resources import usable_cores
from instances import Control

Parts = list[Callable[[], object]]  # each runs a few kernels, and is one step of the progress

_HELPER = """
import gc, importlib, sys
gc.disable()  # as `announcing` does
sys.path.insert(0, sys.argv[1])
for part in importlib.import_module(sys.argv[2]).halves(second=True):
    part()
    print(end=".", flush=True)
"""
_PROBLEM, _ = reduce([0, 1, 2, 3], [5, 7, 8, 6], [0, 0, 1, 1], capacity=10, p=4)


def compile_halves(
    halves: Callable[[bool], Parts], announce: Callable[[str], None], what: str
) -> None:
    """`halves(second)` lists the parts of one half. The other process finds it in its module."""
    helpers, first, second = ExitStack(), halves(False), halves(True)
    tally: IO[bytes] | None = None  # a byte for each part that the other process has done
    compiling, done, shown, total = False, 0, 0, len(first + second)

    def begin(message: str) -> None:
        nonlocal compiling, tally
        compiling = True
        announce(message)
        if usable_cores() > 1:
            root = str(Path(__file__).parents[2])
            command = [sys.executable, "-P", "-c", _HELPER, root, halves.__module__]
            with suppress(OSError):  # whatever the helper leaves undone is compiled below
                tally = helpers.enter_context(TemporaryFile())  # noqa: SIM115
                helpers.enter_context(Popen(command, stdin=DEVNULL, stdout=tally, stderr=DEVNULL))

    def report() -> None:
        nonlocal shown
        theirs = os.fstat(tally.fileno()).st_size if tally and not tally.closed else 0
        if compiling and (count := done + min(theirs, len(second))) > shown:
            shown = count
            announce(f"Compiled {count} of {total} parts of {what}.")

    with announcing(begin, what, meanwhile=report), helpers:
        for part in first + second:
            if done == len(first):
                helpers.close()  # waits for the other process
            part()
            done += 1
            report()


def halves(second: bool) -> Parts:
    """Those of the thesis's problem. The other process starts later, and has the shorter half."""
    if second:
        return [_toy, *dual_parts(_toy)]
    # By the time of the pass, the other process has cached the toy's kernels.
    return [lambda: first_incumbent(_PROBLEM, Budget(Control())), lambda: run_pass(_toy())]


def _toy() -> Dual:
    incumbent, budget = greedy_incumbent(_PROBLEM), Budget(Control())
    incumbent.cost *= 2  # so that no step is skipped for want of a gap
    lr = relax(_PROBLEM, budget)
    assert lr is not None
    lr.tables.base[:] = 0
    return Dual(Adapter(lr, budget), incumbent, budget)


def dual_parts(toy: Callable[[], Dual]) -> Parts:
    return [lambda: toy().evaluate(), lambda: Tuner(toy()).tune(10_000), lambda: _eliminate(toy)]


def _eliminate(toy: Callable[[], Dual]) -> None:
    dual = toy()
    dual.evaluate()
    dual.eliminate()
    search, emptied = _pass(toy()), _pass(toy()).pool
    emptied.scalars[SIZE] = 0
    merge(search.context, search.pool, emptied)
    spin_until(search.pool.alarm, 0, 0)


def run_pass(dual: Dual) -> None:
    _pass(dual).run()


def _pass(dual: Dual) -> Pass:
    return Pass(dual.problem, dual.frontier, dual.incumbent, dual.budget, width=4)

"""The kernels in other processes: from the cache, with index checks, and not compiled at all."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from bnb.exact.solver import prepare

ROOT = Path(__file__).parents[3]

SOLVE_AFTER_PREPARING = """
from numba.core import event
from bnb.exact.solver import prepare, solve
from instances import Control, generate

prepare(print)
with event.install_recorder("numba:compile") as compiled:
    for name in ("J33/F2/B/F", "J200/F3/S/L"):
        print(solve(generate(name, count=1)[0], Control(threads=2, node_limit=10**5)).nodes > 0)
print(len(compiled.buffer))
"""

LOADED_FOR_ONE_KIND = """
import sys
from bnb.exact.solver import prepare, solve
from instances import Control, generate

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("bnb.")]
    things = [thing for module in modules for thing in vars(module).values()]
    kernels = [thing for thing in things if hasattr(thing, "signatures")]
    return {(k.__module__, k.__name__, len(k.signatures)) for k in kernels if k.signatures}

instances = [generate(name, count=1)[0] for name in sys.argv[2:]]
prepare(lambda message: None, instances[0].features)
before = loaded()
for instance in instances:
    solve(instance, Control(threads=2, node_limit=3000 if instance.features else None))
print(loaded() == before, any(sys.argv[1] in module for module, *_ in before))
"""

RIGGED_SEARCHES = """
import sys
from bnb.exact.relaxation.tables import FLUID
from bnb.exact.search.dual import tuner
from bnb.exact.search.labelling import passes
from bnb.exact.solver import solve
from instances import Control
from tests.bnb.exact.rig import crowded, rigged, scramble_multipliers, search
from tests.exhaustive import optimum

passes.SHARED_LAYER, tuner.CORE_WORK = 2, 0
for seed in range(int(sys.argv[1])):
    instance = crowded(seed, 5, oversize=seed % 4 == 0)
    best = optimum(instance)
    dual, unit = rigged(instance, best, shift=(FLUID, 0, 2)[seed % 3], threads=2, slack=50)
    scramble_multipliers(dual, seed)
    assert search(dual) * unit == best, instance
    assert solve(instance, Control()).objective == best, instance
print("agreed")
"""

INTERRUPTED_SOLVES = """
import signal
from bnb.exact.solver import prepare, solve
from instances import Control, generate

prepare(lambda message: None)
signal.signal(signal.SIGALRM, signal.default_int_handler)
instances, caught = [generate(name, count=1)[0] for name in ("J16/F6/B/F", "J33/F3/M/A")], 0
for turn in range(200):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.001 + turn * 0.00007)
        while True:
            solve(instances[turn % 2], Control(threads=1 + turn // 100))
    except KeyboardInterrupt:
        caught += 1
print(caught)
"""


def run(code, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments],
        cwd=ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_second_process_compiles_nothing():
    prepare(lambda message: None)
    assert run(SOLVE_AFTER_PREPARING) == ["True", "True", "0"]


@pytest.mark.parametrize(
    ("unused", "sets"),
    [
        ("exact.general", ["J16/F6/B/F", "J33/F3/M/A", "J33/F2/B/F"]),
        ("exact.relaxation", ["J20/F4/B/F/R2/P/W", "J40/F2/M/F/P/T/N", "J400/F4/M/A/R2/W/N"]),
    ],
)
def test_only_the_kernels_of_one_problem_are_loaded_and_none_on_the_clock(unused, sets):
    assert run(LOADED_FOR_ONE_KIND, unused, *sets) == ["True", "False"]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_an_interrupt_as_a_kernel_returns_does_not_crash_python():
    assert run(INTERRUPTED_SOLVES) == ["200"]


def test_with_index_checks(tmp_path):
    code = "from bnb.exact.solver import prepare; prepare(print)\n" + RIGGED_SEARCHES
    said = run(code, "300", NUMBA_BOUNDSCHECK="1", NUMBA_CACHE_DIR=str(tmp_path))
    assert said[:4] == ["Compiling", "the", "exact", "search"]
    counts = [said[k + 1] for k, word in enumerate(said) if word == "Compiled"]
    assert (counts == sorted(set(counts)), len(counts) > 1, counts[-1]) == (True, True, "6")
    assert said[-1] == "agreed"


def test_without_compiling():
    assert run(RIGGED_SEARCHES, "9", NUMBA_DISABLE_JIT="1") == ["agreed"]

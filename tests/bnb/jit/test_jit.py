"""The cache and Ctrl-C, on toy kernels, with and without the hooks for one release of Numba."""

import errno
import os
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import pytest
from numba.core import config

from bnb import jit
from bnb.jit import cache
from instances import Control
from tests.bnb.exact.test_compilation import run

pytestmark = pytest.mark.skipif(config.DISABLE_JIT, reason="nothing is compiled")


def triple(x):
    return 3 * x


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda solver: tmp_path)
    return tmp_path


def use():
    """Whether a new dispatcher, as another process would have, found `triple` in the cache."""
    kernel = jit.kernel(triple)
    assert kernel(14) == 42
    return bool(kernel.stats.cache_hits)


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def shuffle(pair, turns):
    """It sets one argument again, and what it sets first is inside a loop."""
    while True:
        first, second = pair
        pair, turns = (second, first + second), turns - 1
        if turns == 0:
            return first, pair[1]


def test_only_what_is_set_once_is_kept_off_the_stack(folder):
    assert jit.lean_kernel(shuffle)((1, 1), 6) == (8, 21)


def zero_the_machine_code(content):
    """The file can still be unpickled, since this lies inside one string."""
    start = content.index(b"triple") + 1000
    return content[:start] + bytes(200) + content[start + 200 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[::-1],
        zero_the_machine_code,
    ],
    ids=["empty", "cut off", "garbage", "a hole"],
)
def test_a_damaged_cache_is_repaired(folder, damage):
    assert not use()
    for path in files(folder):
        path.write_bytes(damage(path.read_bytes()))
    assert [use(), use()] == [False, True]


def test_a_full_disk_costs_only_the_cache(folder, monkeypatch):
    def fill(path, content, write=Path.write_bytes):
        write(path, content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill)
        assert not use()
    assert files(folder) == []
    assert [use(), use()] == [False, True]


def test_a_folder_that_is_lost_after_the_import_costs_only_the_cache(folder):
    kernel = jit.kernel(triple)
    shutil.rmtree(folder)
    folder.touch()
    assert kernel(14) == 42


def test_the_code_of_one_signature_is_never_run_for_another(folder):
    kernel = jit.kernel(triple)
    assert (kernel(1), kernel(0.5)) == (3, 1.5)
    one, other = files(folder)
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert [use(), use()] == [False, True]


def test_a_kernel_is_compiled_again_when_any_file_of_its_solver_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_TOP", tmp_path)
    names = ["exact/a/b/kernel.py", "exact/c/d/step.py", "exact/solver.py", "thesis/search.py"]
    sources, folders = [tmp_path / name for name in names], []
    for number, source in enumerate(sources):
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(f"a = {number}")
    for source in sources:
        source.write_text("a = -1")
        folders.append(cache.cache_folder.__wrapped__(cache._solver_of(sources[0])))
    assert len(set(folders[:3])) == 3
    assert folders[3] == folders[2]


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (cache.llvm, "get_host_cpu_name", lambda: "abacus"),
        (cache.llvm, "get_host_cpu_features", lambda: cache.llvm.FeatureMap(beads=True)),
        (config, "CPU_NAME", "abacus"),
        (config, "BOUNDSCHECK", not config.BOUNDSCHECK),
        (numba, "__version__", "0.99.0"),
    ],
)
def test_another_cpu_or_compiler_has_another_folder(tmp_path, monkeypatch, owner, name, value):
    before = cache.cache_folder.__wrapped__(tmp_path)
    monkeypatch.setattr(owner, name, value)
    assert cache.cache_folder.__wrapped__(tmp_path) != before


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="needs POSIX permissions")
def test_a_temporary_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    cache.private_temporary_folder().chmod(0o777)
    with pytest.raises(PermissionError, match="not private"):
        cache.private_temporary_folder()


LATER_RELEASE = """
import signal, sys
import numba

numba.__version__ = "0.99.0"
from instances import Control
from tests.bnb.jit.toy_kernels import solve

print(solve(None, Control(interrupted=True)), "bnb.jit.step_compiler" in sys.modules)
signal.signal(signal.SIGALRM, signal.default_int_handler)
control, caught = Control(), 0
for turn in range(300):
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.0005 + turn * 0.000001)
        solve(None, control)
    except KeyboardInterrupt:
        caught += 1
print(caught, control.interrupted)
"""


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs POSIX timers")
def test_a_later_numba_runs_every_kind_of_step_and_survives_interrupts(tmp_path):
    assert run(LATER_RELEASE, NUMBA_CACHE_DIR=str(tmp_path)) == ["42", "False", "300", "False"]


@pytest.fixture
def ctrl_c():
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda *_: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, usual)


def test_ctrl_c_stops_the_solver_first_and_is_raised_then(ctrl_c):
    control, seen = Control(), []

    @jit.interruptible
    def solve(instance, control):
        ctrl_c()
        seen.append(control.interrupted)

    with pytest.raises(KeyboardInterrupt):
        solve(None, control)
    assert (seen, control.interrupted) == ([True], False)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_handler_that_does_not_raise_runs_at_once_and_stops_nothing(ctrl_c):
    calls = []
    signal.signal(signal.SIGINT, lambda number, frame: calls.append(number))
    solve = jit.interruptible(lambda _, control: ctrl_c() or (len(calls), control.interrupted))
    assert solve(None, Control()) == (1, False)


def test_ctrl_c_does_not_wait_for_the_compiler(folder, ctrl_c):
    kernel = jit.kernel(triple)
    with pytest.raises(KeyboardInterrupt), jit.announcing(ctrl_c, "a toy"):
        kernel(14)
    assert kernel.signatures == []
    assert kernel(14) == 42


def test_a_solver_can_be_called_from_another_thread():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(jit.interruptible(lambda *_: 42), None, Control()).result() == 42

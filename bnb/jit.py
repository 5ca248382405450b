"""How kernels are compiled and cached."""

import gc
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import extending
from numba.core import config, event

from bnb import safe_returns
from bnb.step_compiler import KERNEL_COMPILER, STEP_COMPILER, TESTED, ignoring_literals

Function = TypeVar("Function", bound=Callable[..., Any])

CAN_GIVE_WAY = hasattr(os, "sched_yield")

_njit: Any = numba.njit
_config: Any = config
_overload: Any = extending.overload
_types: Any = numba.types
_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_STEP = _COMMON | {"forceinline": True, "no_cpython_wrapper": True, "pipeline_class": STEP_COMPILER}

if TESTED:
    safe_returns.install()


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk where possible, and run without the interpreter lock."""
    return _cached(function, _njit(**_COMMON, pipeline_class=KERNEL_COMPILER)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so is spared reference counting."""
    return _cached(function, _njit(**_COMMON, _nrt=False, pipeline_class=KERNEL_COMPILER)(function))


def inlined(function: Function) -> Function:
    """A step of a kernel. It allocates nothing, and Python cannot call it."""
    return cast(Function, ignoring_literals(_njit(**_STEP, _nrt=False)(function)))


def inexact(function: Function) -> Function:
    """A step whose floating-point sums may be taken in any order, and so be vectorised."""
    return cast(Function, _njit(**_STEP, _nrt=False, fastmath=True)(function))


def traceable(function: Function) -> Function:
    """A step that is inlined into kernels, yet callable from Python."""
    options = _COMMON | {"_nrt": False, "forceinline": True, "pipeline_class": KERNEL_COMPILER}
    return _cached(function, _njit(**options)(function))


def allocating(function: Function) -> Function:
    """A step that makes arrays."""
    return cast(Function, ignoring_literals(_njit(**_STEP, _nrt=True)(function)))


def view(function: Function) -> Function:
    """A step that returns a slice, which `inlined` may not. Numba pastes it into its caller."""
    return cast(Function, _njit(**_COMMON, inline="always")(function))


def give_way() -> None:
    """Let any thread that is ready have this core. Kernels may call it."""
    if CAN_GIVE_WAY:
        os.sched_yield()


@_overload(give_way)
def _give_way_in_kernels():  # type: ignore[no-untyped-def]
    sched_yield = _types.ExternalFunction("sched_yield", _types.int32())
    return (lambda: sched_yield()) if CAN_GIVE_WAY else (lambda: 0)


def _cached(function: Function, compiled: Any) -> Function:
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    if folder is not None and hasattr(compiled, "enable_caching"):  # not with NUMBA_DISABLE_JIT
        usual, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # an installation without source files cannot cache
                compiled.enable_caching()
        finally:
            _config.CACHE_DIR = usual
    return cast(Function, ignoring_literals(compiled))


@cache
def _cache_folder(package: Path) -> Path | None:
    """The first writable place for a package's compiled kernels.

    Numba notices edits to a kernel's own file but not to its callees' files, so the folder is
    named after the source of the whole package, and of those that it lies in.
    """
    top = Path(__file__).parent
    folders = {top, package, *(parent for parent in package.parents if top in parent.parents)}
    sources = sorted(source for folder in folders for source in folder.glob("*.py"))
    digest = sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    digest += "-checked" if _config.BOUNDSCHECK else ""
    places: list[Callable[[], Path]] = [
        lambda: Path(_config.CACHE_DIR or package / "__pycache__"),
        lambda: Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "reactorbench"),
        _private_temporary_folder,
    ]
    for place in places:
        with suppress(OSError, RuntimeError):  # RuntimeError: the user has no home folder
            folder = place() / f"kernels-{digest}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _private_temporary_folder() -> Path:
    """A folder that only this user can write to, since a cache holds code that will be run."""
    if not hasattr(os, "getuid"):  # Windows gives each user a temporary folder of their own
        return Path(tempfile.gettempdir(), "reactorbench")
    folder = Path(tempfile.gettempdir(), f"reactorbench-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(f"{folder} is not private")
    return folder


@contextmanager
def announcing(announce: Callable[[str], None], what: str) -> Iterator[None]:
    """Call `announce` once if the block has to compile a kernel that is not in the cache."""

    class FirstCompilation(event.Listener):
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                announce(f"Compiling {what} for this machine. This happens once.")

        def on_end(self, _: object) -> None:
            pass

    collecting = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and collecting takes a sixth of its time
    try:
        with event.install_listener("numba:compile", FirstCompilation()):
            yield
    finally:
        if collecting:
            gc.enable()

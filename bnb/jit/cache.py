"""Compiled kernels on disk. A cache that fails costs a compilation, and never a run."""

import os
import pickle
import platform
import stat
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import llvmlite.binding as llvm
import numba
from numba.core import config, serialize

_TOP = Path(__file__).parents[1]
_config: Any = config
_serialize: Any = serialize


def keep_on_disk(dispatcher: Any) -> None:
    """Cache a kernel, if there is anywhere to do so."""
    function = dispatcher.py_func
    source = Path(function.__code__.co_filename)
    if not source.is_file() or (folder := cache_folder(_solver_of(source))) is None:
        return
    # A module that is edited and reloaded keeps its folder, so its source is in the name too.
    place = _digest((source.read_bytes(), function.__code__.co_firstlineno))
    usual, _config.CACHE_DIR = _config.CACHE_DIR, str(folder)
    try:
        with suppress(RuntimeError):  # Numba's settings leave it no place for a cache
            dispatcher.enable_caching()
    finally:
        _config.CACHE_DIR = usual
    # Numba has no public way to say how a cache is kept. A release without these keeps its own.
    with suppress(AttributeError):
        kept = dispatcher._cache
        kept.load_overload = _forgiving(kept.load_overload)
        kept.save_overload = _forgiving(kept.save_overload)
        kept._cache_file = _Files(folder, f"{function.__module__}.{function.__name__}-{place}")


def _forgiving(method: Callable[..., object]) -> Callable[..., object]:
    """To Numba, None means that the kernel is not in the cache. It then compiles and saves it."""

    def attempt(*arguments: object, **keywords: object) -> object:
        with suppress(Exception):
            return method(*arguments, **keywords)
        return None

    return attempt


class _Files:
    """A file for each signature of a kernel, which begins with a checksum of the rest.

    Numba's own files have none, so damaged machine code would be run. They are also listed in an
    index, in which two processes can give one file to different signatures.
    """

    def __init__(self, folder: Path, kernel: str) -> None:
        self._folder, self._kernel = folder, kernel

    def load(self, key: object) -> object:
        content = self._path(key).read_bytes()
        if content[:32] != sha256(content[32:]).digest():
            return None
        saved_key, code = pickle.loads(content[32:])
        return code if saved_key == key else None

    def save(self, key: object, code: object) -> None:
        content, draft = _serialize.dumps((key, code)), self._folder / f"{uuid4().hex}.draft"
        try:
            draft.write_bytes(sha256(content).digest() + content)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._kernel}-*"):
            path.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._kernel}-{_digest(key)}.kernel"


def _solver_of(source: Path) -> Path:
    """The package directly under `bnb` that holds a file, or else the file's own folder."""
    return next((folder for folder in source.parents if folder.parent == _TOP), source.parent)


@cache
def cache_folder(solver: Path) -> Path | None:
    """The first writable place for a solver's compiled kernels.

    A kernel holds the code of the steps that it calls, so the folder is named after all of the
    solver's source. It is also named after the CPU and the compiler, since hosts may share it.
    """
    sources = sorted([*solver.rglob("*.py"), *Path(__file__).parent.glob("*.py")])
    code = _digest([source.read_bytes() for source in sources if source.is_file()])
    places: list[Callable[[], Path]] = [
        lambda: Path(_config.CACHE_DIR or solver / "__pycache__"),
        lambda: Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "reactorbench"),
        private_temporary_folder,
    ]
    for place in places:
        with suppress(OSError, RuntimeError):  # RuntimeError: the user has no home folder
            folder = place() / f"kernels-{code}-{_target()}"
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _target() -> str:
    """The CPU's name, and a digest of all else that decides the machine code."""
    features = _config.CPU_FEATURES
    if features is None:
        with suppress(RuntimeError):  # LLVM cannot tell on every system
            features = llvm.get_host_cpu_features().flatten()
    switches = _config.ENABLE_AVX, _config.BOUNDSCHECK
    versions = numba.__version__, llvmlite.__version__, platform.python_version()
    name = _config.CPU_NAME or llvm.get_host_cpu_name()
    return f"{name}-{_digest((llvm.get_process_triple(), features, switches, versions))}"


def _digest(value: object) -> str:
    return sha256(repr(value).encode()).hexdigest()[:12]


def private_temporary_folder() -> Path:
    """A folder that only this user can write to, since a cache holds code that will be run."""
    if not hasattr(os, "getuid"):  # Windows gives each user a temporary folder of their own
        return Path(tempfile.gettempdir(), "reactorbench")
    folder = Path(tempfile.gettempdir(), f"reactorbench-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(f"{folder} is not private")
    return folder

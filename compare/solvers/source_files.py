"""The files of a user's own code, so that an edit to any of them is noticed.

Imports are read from the source as well as from `sys.modules`, since one inside a function has
not happened yet when a campaign resumes, and a program's happen in another process.
"""

import ast
import os
import re
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.machinery import all_suffixes
from pathlib import Path

OWN_PACKAGES = ("bnb", "compare", "instances", "milp")
SCRIPTS = (".py", ".sh", ".bash", ".bat", ".cmd", ".ps1", ".js", ".mjs", ".jl", ".r", ".rb", ".pl")

Stamp = list[int] | None


def search_path() -> list[Path]:
    """Where a module of the user's may be, in the order in which a worker looks."""
    return [Path(folder).absolute() for folder in dict.fromkeys(["", *sys.path])]


@cache
def is_installed(file: str) -> bool:
    """Whether the file is a part of Python, of a library or of reactorbench."""
    path = os.path.join(os.path.realpath(file), "")
    is_library = not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))
    return is_library or path.startswith(_installed_folders())


def files_of(module: str, folders: Iterable[Path]) -> list[Path]:
    """The files that importing `module` runs, its own last. Nothing is imported."""
    parts = module.split(".")
    for folder in folders:
        stem = folder.joinpath(*parts)
        names = [f"{stem}{ending}" for ending in (f"{os.sep}__init__.py", *all_suffixes())]
        if file := next((name for name in names if os.path.isfile(name)), None):
            above = (folder.joinpath(*parts[:k], "__init__.py") for k in range(1, len(parts)))
            return [*filter(os.path.isfile, above), Path(file)]
    return []


def loaded(package: str = "") -> list[Path]:
    """The user's modules that this process has imported, and those of `package` wherever it is."""
    files = (
        (name, vars(module).get("__file__"))
        for name, module in list(sys.modules.items())
        if isinstance(module, type(sys))
    )
    return [
        Path(file)
        for name, file in files
        if isinstance(file, str) and os.path.isabs(file)
        if name.partition(".")[0] == package or not is_installed(file)
    ]


def follow(files: Iterable[Path], folders: Sequence[Path]) -> list[Path]:
    """These files and the user's own that they import or call, to any depth."""
    folders = [folder for folder in folders if not is_installed(str(folder))]
    found = list(dict.fromkeys(files))
    for file in found:  # which grows
        if not is_installed(str(file)):
            used = dict.fromkeys(Path(os.path.abspath(each)) for each in _used_by(file, folders))
            found += [each for each in used if each not in found and not is_installed(str(each))]
    return found


def stamp(file: str | Path) -> Stamp:
    """It changes with any edit, even one that keeps the size and the time of modification."""
    try:
        status = os.stat(file)
    except OSError:
        return None
    return [status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino]


def checksum(files: Iterable[Path]) -> str:
    return sha256(b"".join(map(content, files))).hexdigest()[:12]


def content(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError:  # a program may be runnable and not readable
        return b""


def drop_stale_bytecode(files: Iterable[Path]) -> None:
    """Python trusts its cache after an edit that keeps the size and falls in the same second."""
    for file in files:
        if file.suffix == ".py" and not is_installed(str(file)):
            with suppress(OSError):
                for cached in (file.parent / "__pycache__").iterdir():
                    is_its = cached.suffix == ".pyc" and cached.name.startswith(f"{file.stem}.")
                    if is_its and cached.stat().st_mtime_ns <= file.stat().st_ctime_ns:
                        cached.unlink()


@cache
def _installed_folders() -> tuple[str, ...]:
    paths = sysconfig.get_paths()
    folders = [paths[name] for name in ("stdlib", "platstdlib")]
    folders.append(os.path.join(sys.base_prefix, "DLLs"))
    folders += [str(Path(__file__).parents[2] / name) for name in OWN_PACKAGES]
    return tuple(os.path.join(os.path.realpath(folder), "") for folder in folders)


def _used_by(file: Path, folders: Sequence[Path]) -> Iterator[Path]:
    if file.suffix.lower() not in ("", *SCRIPTS):
        return
    source = content(file)
    first_line = source.partition(b"\n")[0]
    if file.suffix == ".py" or (first_line.startswith(b"#!") and b"python" in first_line):
        yield from _imported_by(file, source, folders)
    elif b"\0" not in source:  # in another language, any script that it names
        for word in set(re.findall(r"[\w.][\w./-]*", source.decode(errors="replace"))):
            tails = (word.split("/", k)[-1] for k in (0, 1))  # the second is for $HERE/run.py
            if word.lower().endswith(SCRIPTS):
                paths = (folder / tail for tail in tails for folder in (file.parent, Path()))
                yield from filter(os.path.isfile, paths)


def _imported_by(file: Path, source: bytes, folders: Sequence[Path]) -> Iterator[Path]:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):  # whoever runs it will say so
        return
    top = next((up for up in file.parents if not os.path.isfile(up / "__init__.py")), file.parent)
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                modules, level = [alias.name for alias in names], 0
            case ast.ImportFrom(module=module, names=names, level=level):
                inner = (f"{module}.{alias.name}" if module else alias.name for alias in names)
                modules = [module or "__init__", *inner]
            case ast.Call(
                func=ast.Name("import_module" | "__import__") | ast.Attribute(attr="import_module"),
                args=[ast.Constant(str(name)), *_],
            ):
                modules, level = [name.lstrip(".")], len(name) - len(name.lstrip("."))
            case _:
                continue
        for name in modules:
            if level:
                yield from files_of(name, file.parents[level - 1 : level])
            elif name.partition(".")[0] not in sys.stdlib_module_names:
                yield from files_of(name, [*folders, top])

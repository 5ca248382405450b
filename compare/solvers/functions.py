"""Functions as solvers: carrying one from a notebook or a script to its worker."""

import dis
import inspect
import io
import os
import pickle
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from operator import attrgetter
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import cloudpickle

from compare.solvers import source_files
from compare.solvers.registry import PICKLED
from instances import Feature, InputError
from instances.fields import native
from instances.text import brief

Function = Callable[..., object]

_RANDOM_TAG = re.compile(r"[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}")  # cloudpickle's, on a class
# Where code stands, and which submodules happen to have been imported.
_INCIDENTAL = {"__file__", "__firstlineno__", "_cloudpickle_submodules"}
_GENERATOR = attrgetter("shuffle.__self__")


class Packed(NamedTuple):
    name: str
    solver: str  # the name and a checksum, so that a store takes no other function's runs for its
    target: str
    pickled: bytes


class Unpacked(NamedTuple):
    function: Function
    of_main: dict[str, object]  # the functions and classes of `__main__` that came with it
    imports: list[str]  # the modules that those may import as they run
    declared: dict[str, Any]


def pack(function: Function) -> Packed:
    """The function and all that it refers to, as they are now."""
    name = name_of(function)
    try:
        with _unimportable_modules_by_value():
            pickler = _Carrier(file := io.BytesIO())
            pickler.dump(function)
            # An imported function travels by its name, without what was set on it here.
            pickler.dump((dict(pickler.of_main), sorted(pickler.imports), declared(function)))
            code = checksum(function)
    except Exception as error:
        raise InputError(
            f"solver {name} cannot be sent to a worker process ({error}): make that object inside "
            "the function, or put the function in a file and name it as file.py:function"
        ) from None
    source_files.drop_stale_bytecode(source_files.loaded())
    pickled = file.getvalue()
    return Packed(name, f"{name}#{code}", PICKLED + sha256(pickled).hexdigest(), pickled)


def unpack(pickled: bytes) -> Unpacked:
    unpickler = pickle.Unpickler(io.BytesIO(pickled))
    return Unpacked(unpickler.load(), *unpickler.load())


def layers(function: Any) -> Iterator[Any]:
    """The function, and what it stands for if it is a partial or is decorated."""
    yield function
    while isinstance(function, partial) or hasattr(function, "__wrapped__"):
        function = function.func if isinstance(function, partial) else inspect.unwrap(function)
        yield function


def declared(function: Function) -> dict[str, Any]:
    """Its attributes `engine`, `formulation` and `features`, where it has them."""
    return {
        key: value
        for layer in reversed(list(layers(function)))
        for key in ("engine", "formulation", "features")
        if isinstance(value := getattr(layer, key, None), str)
        or (key == "features" and _is_names(value))
    }


def _is_names(value: object) -> bool:
    """An object with `__call__` may well have `features` of another kind, such as an array."""
    if isinstance(value, list | tuple | set | frozenset):
        return all(isinstance(name, str) for name in value)
    return value is Feature


def target_of(function: Function) -> str:
    """`module:name` of the function that it stands for."""
    *_, inner = layers(function)
    named = inner if hasattr(inner, "__qualname__") else type(inner)
    return f"{named.__module__ or ''}:{named.__qualname__}"


def name_of(function: Function) -> str:
    if isinstance(function, partial):
        given = [brief(native(value)) for value in function.args]
        given += [f"{key}={brief(native(value))}" for key, value in function.keywords.items()]
        shown = re.sub(r"<[^<>]*>", "...", ", ".join(given))  # without addresses in memory
        return f"{name_of(function.func)}({shown})"
    return str(getattr(function, "__name__", type(function).__name__))


def checksum(value: object) -> str:
    """The same for the same code and data, in any process, file or line."""
    _Canonical(file := io.BytesIO()).dump(value)
    return sha256(file.getvalue()).hexdigest()[:12]


class _Carrier(cloudpickle.Pickler):  # type: ignore[misc]
    """Notes what `__main__` defines: a pool of processes will look for it there by name."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.of_main: dict[str, object] = {}
        self.imports: set[str] = set()

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, FunctionType | type) and value.__module__ == "__main__":
            name = value.__qualname__
            if getattr(sys.modules["__main__"], name, None) is value or name not in self.of_main:
                self.of_main[name] = value
        if isinstance(value, CodeType):
            package = ""
            for step in dis.get_instructions(value):
                if step.opname == "IMPORT_NAME":
                    self.imports.add(package := step.argval)
                elif step.opname == "IMPORT_FROM":
                    self.imports.add(f"{package}.{step.argval}")
        # After `from random import shuffle`, a copy of the generator would not heed `random.seed`.
        for module in filter(None, map(sys.modules.get, ("random", "numpy.random"))):
            if value is _GENERATOR(module):
                return _GENERATOR, (module,)
        return super().reducer_override(value)


class _Canonical(_Carrier):
    """A pickle without what differs by chance. It is only hashed, never loaded."""

    def persistent_id(self, value: object) -> object:
        if type(value) is str:  # as new bytes, since equal strings may or may not be one object
            return b"" if _RANDOM_TAG.fullmatch(value) else value.encode(errors="surrogatepass")
        if isinstance(value, CodeType):
            return [
                *(value.co_code, value.co_exceptiontable, value.co_flags),
                *(value.co_argcount, value.co_kwonlyargcount),
                *map(list, (value.co_consts, value.co_names, value.co_varnames)),
            ]
        if str(type(value).__module__).startswith("numba.") and hasattr(value, "py_func"):
            # Numba's own pickle has a random tag.
            return [getattr(value, name, None) for name in ("py_func", "targetoptions")]
        if isinstance(value, set | frozenset):
            return sorted(value, key=repr)
        if type(value) is dict and _INCIDENTAL & value.keys():
            return {key: each for key, each in value.items() if key not in _INCIDENTAL}
        return None


@contextmanager
def _unimportable_modules_by_value() -> Iterator[None]:
    """A module that was loaded from a path, or made on the spot, has to travel as well."""
    known = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and module.__name__ == name not in known
        if name != "__main__" and not _is_importable(module)
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _is_importable(module: ModuleType) -> bool:
    name, file = module.__name__, vars(module).get("__file__")
    if not isinstance(file, str):  # if it has functions in Python, it was made on the spot
        functions = (each for each in list(vars(module).values()) if type(each) is FunctionType)
        has_code = any(each.__globals__ is vars(module) for each in functions)
        return module.__spec__ is not None or not has_code
    if source_files.is_installed(file) or not file.endswith(".py"):
        return True
    found = source_files.files_of(name, source_files.search_path())
    if found:
        return os.path.realpath(found[-1]) == os.path.realpath(file)
    top = name.partition(".")[0]  # an editable installation brings a finder of its own
    finders = (finder for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return any(finder.find_spec(top, None) for finder in finders)

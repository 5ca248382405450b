"""The decorators that compile kernels and their steps with Numba."""

import gc
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import singledispatch
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numba
from numba import extending
from numba.core import event

from bnb.jit.cache import keep_on_disk
from bnb.jit.signals import holding_signals
from bnb.jit.signals import interruptible as interruptible
from instances import Control

if TYPE_CHECKING:
    from functools import _SingleDispatchCallable

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., Any])

CAN_GIVE_WAY = hasattr(os, "sched_yield")
TESTED = numba.__version__.startswith("0.68.")  # with the private hooks that speed up compiling

_njit: Any = numba.njit
_overload: Any = extending.overload
_types: Any = numba.types
_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_KERNEL = dict(_COMMON)
_STEP = _COMMON | {"forceinline": True, "no_cpython_wrapper": True}

if TESTED:  # another release may lack even the names that this imports
    from bnb.jit.step_compiler import KERNEL_COMPILER, STEP_COMPILER

    _KERNEL["pipeline_class"], _STEP["pipeline_class"] = KERNEL_COMPILER, STEP_COMPILER


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk where possible, and run without the interpreter lock."""
    return cast(Function, _cached(_njit(**_KERNEL)(function)))


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so is spared reference counting."""
    return cast(Function, _cached(_njit(**_KERNEL, _nrt=False)(function)))


def inlined(function: Function) -> Function:
    """A step of a kernel. It allocates nothing, and Python cannot call it."""
    return cast(Function, _ignoring_literals(_njit(**_STEP, _nrt=False)(function)))


def inexact(function: Function) -> Function:
    """A step whose floating-point sums may be taken in any order, and so be vectorised."""
    return cast(Function, _njit(**_STEP, _nrt=False, fastmath=True)(function))


def traceable(function: Function) -> Function:
    """A step that is inlined into kernels, yet callable from Python."""
    return cast(Function, _cached(_njit(**_KERNEL, _nrt=False, forceinline=True)(function)))


def allocating(function: Function) -> Function:
    """A step that makes arrays."""
    return cast(Function, _ignoring_literals(_njit(**_STEP, _nrt=True)(function)))


def view(function: Function) -> Function:
    """A step that returns a slice, which `inlined` may not. Numba pastes it into its caller."""
    return cast(Function, _njit(**_COMMON, inline="always")(function))


def dispatched(default: Callable[..., Value]) -> "_SingleDispatchCallable[Value]":
    """A step with a version for each class of named tuple that may be its first argument.

    It is `functools.singledispatch`, settled when the calling kernel is compiled.
    """
    generic = singledispatch(default)

    @_overload(generic, jit_options=_STEP | {"_nrt": False}, strict=False)
    def choose(first, *rest):  # type: ignore[no-untyped-def]
        return generic.dispatch(first.instance_class)

    return generic


def give_way() -> None:
    """Let any thread that is ready have this core. Kernels may call it."""
    if CAN_GIVE_WAY:
        os.sched_yield()


@_overload(give_way)
def _give_way_in_kernels():  # type: ignore[no-untyped-def]
    sched_yield = _types.ExternalFunction("sched_yield", _types.int32())
    return (lambda: sched_yield()) if CAN_GIVE_WAY else (lambda: 0)


def _cached(compiled: Any) -> Any:
    if hasattr(compiled, "enable_caching"):  # not with NUMBA_DISABLE_JIT
        keep_on_disk(compiled)
    return _ignoring_literals(compiled)


def _ignoring_literals(dispatcher: Any) -> Any:
    """Numba would compile a function once more for each constant that it is called with."""
    if TESTED and hasattr(dispatcher, "get_call_template"):
        usual = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: usual([*map(_types.unliteral, args)], kws)
    return dispatcher


@contextmanager
def announcing(
    announce: Callable[[str], None], what: str, meanwhile: Callable[[], None] = lambda: None
) -> Iterator[None]:
    """Call `announce` once if the block has to compile, and `meanwhile` before each function."""

    class FirstCompilation(event.Listener):
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                announce(f"Compiling {what} for this machine. This happens once.")
            meanwhile()

        def on_end(self, _: object) -> None:
            pass

    collecting = gc.isenabled()
    gc.disable()  # the compiler makes millions of objects, and collecting takes a sixth of its time
    try:
        with (
            event.install_listener("numba:compile", FirstCompilation()),
            holding_signals(Control()),
        ):
            yield
    finally:
        if collecting:
            gc.enable()

"""Let a kernel return a tuple while Ctrl-C is pending.

Numba runs Python code to build the tuple's arrays and class. A signal's handler runs there, and
if it raises, Numba goes on with a null pointer and crashes. The mend takes private hooks.
"""

from typing import Any

from llvmlite import ir
from numba.core import boxing, cgutils, pythonapi, types

_boxing: Any = boxing
_cgutils: Any = cgutils
_pythonapi: Any = pythonapi


def install() -> None:
    for kind in (types.Tuple, types.UniTuple, types.NamedTuple, types.NamedUniTuple):
        _pythonapi._boxers.functions[kind] = _box


def _box(kind: Any, value: Any, c: Any) -> Any:
    """Run the pending handlers first, and stop at any error."""
    builder, api = c.builder, c.pyapi
    result = _cgutils.alloca_once_value(builder, api.get_null_object())
    check = api._get_function(ir.FunctionType(ir.IntType(32), []), name="PyErr_CheckSignals")
    with builder.if_else(_cgutils.is_null(builder, builder.call(check, []))) as (quiet, raised):
        with quiet:
            items = _boxing.box_tuple(kind, value, c)
            if isinstance(kind, types.BaseNamedTuple):
                _name(kind, items, result, c)
            else:
                builder.store(items, result)
        with raised:
            if c.context.enable_nrt:
                c.context.nrt.decref(builder, kind, value)
    return builder.load(result)


def _name(kind: Any, items: Any, result: Any, c: Any) -> None:
    named = c.pyapi.unserialize(c.pyapi.serialize_object(kind.instance_class))
    with c.builder.if_then(_cgutils.is_null(c.builder, c.pyapi.err_occurred())):
        c.builder.store(c.pyapi.call(named, items), result)
    c.pyapi.decref(named)
    c.pyapi.decref(items)

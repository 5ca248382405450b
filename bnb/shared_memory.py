"""Let a kernel read what another thread writes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import extending
from numpy.typing import NDArray

_extending: Any = extending


def peek(numbers: NDArray[np.int64]) -> int:
    """`numbers[0]`, read afresh. The compiler may move a plain read out of a loop."""
    return int(numbers[0])


def _atomic_load(_, numbers):  # type: ignore[no-untyped-def]
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "acquire", 8)

    return numbers.dtype(numbers), emit


_load: Callable[[Any], int] = _extending.intrinsic(_atomic_load)
_extending.overload(peek, strict=False)(lambda numbers: lambda numbers: _load(numbers))

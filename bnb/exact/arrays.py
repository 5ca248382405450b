"""The types of arrays that kernels take, and two ways of handling them."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from bnb.jit import inlined

Ints = NDArray[np.int64]
Ints32 = NDArray[np.int32]
Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
Marks = NDArray[np.bool_]
Indices = NDArray[np.uint32]  # unsigned, so that Numba need not allow for negative indices

# Widens a 32-bit element, so that a variable has one type and a step is compiled once.
wide = cast(Callable[[Any], int], np.int64)


def private_rows(rows: int, length: int) -> Ints:
    """Zeros that share no cache line with other arrays, which other threads may be writing."""
    return np.zeros(rows * length + 32, np.int64)[16:-16].reshape(rows, length)


@inlined
def copy_row(target: Ints, source: Ints) -> None:
    for field in range(len(source)):
        target[field] = source[field]

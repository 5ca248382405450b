"""How a command says that it failed."""

from enum import IntEnum


class Exit(IntEnum):
    FAULT = 1  # a contradiction, an invalid schedule or a solver error
    BAD_INPUT = 2
    INTERRUPTED = 130
    CLOSED_PIPE = 141

"""The ways in which a solver fails."""

import signal


class Crash(Exception):
    """A solver failed. The message is the cause, and needs no traceback."""


class Malformed(Exception):
    """A solver said something that makes no sense."""


def ending(code: int) -> str:
    """How a process ended, as a predicate."""
    if code >= 0:
        return f"exited with code {code}"
    name = next((known.name for known in signal.Signals if known == -code), f"signal {-code}")
    if name == "SIGKILL":
        return "was killed by SIGKILL, as happens when the system runs out of memory"
    return f"was killed by {name} ({signal.strsignal(-code)})"

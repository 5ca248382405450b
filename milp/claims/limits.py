"""What the models refuse, and how they say that an engine is outside its numeric range."""

from instances import InputError

MAX_NONZEROS = 2_000_000


def refuse_large_model(name: str, nonzeros: int) -> None:
    if nonzeros > MAX_NONZEROS:
        raise InputError(
            f"the {name} model is too large to build: it would have about {nonzeros:,} nonzeros, "
            f"and the limit is {MAX_NONZEROS:,}; use the solver bnb"
        )


def refuse_large_number(engine: str, number: int, limit: int) -> None:
    if number > limit:
        raise InputError(
            f"the numbers are too large for {engine}: the model needs {number:.1e}, "
            f"and the limit is {limit:.0e}; use coarser units or the solver bnb"
        )


def unsafe_number(engine: str, what: str, number: int, safe: int) -> str | None:
    """Why the engine's word cannot be taken, if `number` is over the limit `safe`."""
    if number <= safe:
        return None
    return f"{what} of {number:,} is numerically unsafe in {engine} (over {safe:,})"

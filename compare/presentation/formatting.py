"""Numbers and lists as they are written in a table or a sentence."""

import re
from collections.abc import Iterable
from math import floor, log10


def percent(fraction: float | None) -> str:
    if fraction is None:
        return "-"
    return "<0.01%" if 0 < fraction < 0.00005 else f"{fraction:.2%}"


def duration(seconds: float) -> str:
    return f"{three_digits(seconds * 1000)} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def number(value: int | None) -> str:
    return "-" if value is None else str(value)


def grouped(figure: str) -> str:
    """`12345.6 t` as `12,345.6 t`."""
    return re.sub(r"^\d+", lambda digits: f"{int(digits[0]):,}", figure)


def listing(names: Iterable[str]) -> str:
    """`a, b and c`."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def three_digits(value: float) -> str:
    """Three significant digits, and never an exponent."""
    if 0 < value < 0.0001:
        return "<0.0001"
    decimals = 2 - floor(log10(float(f"{value:.3g}"))) if value > 0 else 0
    return f"{value:,.{min(max(decimals, 0), 4)}f}"


def hundredths(value: float) -> str:
    """Only zero shows as zero: a gap of 0.00 must mean a proof."""
    return "<0.01" if 0 < value < 0.005 else f"{value:,.2f}"


def per_cent(fraction: float | None) -> float | None:
    return None if fraction is None else 100 * fraction

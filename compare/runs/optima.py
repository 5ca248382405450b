"""The proved optima that ship with the package."""

import csv
from functools import cache
from pathlib import Path

from compare.runs.identity import fingerprint
from instances import Instance

_OPTIMA = Path(__file__).parent / "data" / "optima.csv"


def stored_optimum(instance: Instance) -> int | None:
    return _optima().get(fingerprint(instance))


@cache
def _optima() -> dict[str, int]:
    with _OPTIMA.open(newline="", encoding="utf-8") as file:
        return {row["fingerprint"]: int(row["optimum"]) for row in csv.DictReader(file)}

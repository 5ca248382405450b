"""Prove the 1,260 default instances and write their optima: python -m benchmarks.optima

The runs are held against the optima already shipped, so this cannot change one unnoticed.
"""

import csv
from pathlib import Path

from benchmarks.measuring import draw, measure, proved
from compare.runs import optima
from compare.runs.identity import fingerprint
from instances.generator import THESIS_SETS

TARGET = Path(optima.__file__).parent / "data" / "optima.csv"


def main() -> None:
    instances = draw(THESIS_SETS, 10)
    runs = measure(instances, ["bnb"], 600).runs["bnb"]
    if proved(runs) < len(runs):
        raise SystemExit(f"Only {proved(runs)} of {len(runs)} were proved; nothing was written.")
    with TARGET.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["name", "fingerprint", "optimum"])
        for instance, run in zip(instances, runs, strict=True):
            writer.writerow([instance.name, fingerprint(instance), run.objective])
    print(f"Wrote {len(runs):,} optima to {TARGET}")


if __name__ == "__main__":
    main()

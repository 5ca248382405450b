"""`bnb` beside an earlier revision of itself, on the design: python -m benchmarks.revision COMMIT

Each revision has a process of its own. They take turns on every instance, and alternate in going
first, so that a drift in the machine's speed touches both alike.
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from zipfile import ZipFile

from benchmarks.measuring import table
from compare.presentation.formatting import duration
from instances.generator import THESIS_SETS, parse_set

ROOT = Path(__file__).parents[1]

_SERVE = """
import sys
from bnb.exact.solver import prepare, solve
from instances import Control, generate

prepare(lambda message: print(message, file=sys.stderr))
print(flush=True)
for line in sys.stdin:
    name, number = line.split()
    instance = generate(name, int(number))[-1]
    control = Control()
    claim = solve(instance, control)
    print(control.elapsed(), claim.nodes, claim.objective, flush=True)
"""


class Solved(NamedTuple):
    seconds: float
    nodes: int
    objective: int


@contextmanager
def _serving(folder: Path) -> Iterator[subprocess.Popen[str]]:
    pipe = subprocess.PIPE
    command = [sys.executable, "-c", _SERVE]  # which imports from the working folder first
    with subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, text=True) as process:
        assert process.stdout
        process.stdout.readline()
        yield process


def _solve(process: subprocess.Popen[str], name: str, number: int) -> Solved:
    assert process.stdout
    print(name, number, file=process.stdin, flush=True)
    seconds, nodes, objective = process.stdout.readline().split()
    return Solved(float(seconds), int(nodes), int(objective))


def _unpacked(commit: str) -> Path:
    def git(*arguments: str) -> bytes:
        return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout

    name = git("rev-parse", "--verify", "--end-of-options", commit).decode().strip()
    folder = ROOT / "build" / "revisions" / name
    ZipFile(BytesIO(git("archive", "--format=zip", name, "bnb", "instances"))).extractall(folder)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    commit = parser.parse_args().commit
    try:
        folder = _unpacked(commit)
    except subprocess.CalledProcessError as error:
        parser.error(f"git cannot unpack {commit!r}: {error.stderr.decode().strip()}")

    pairs: dict[int | str, list[tuple[Solved, Solved]]] = {}  # by the number of jobs
    with _serving(folder) as before, _serving(ROOT) as now:
        for name in sorted(THESIS_SETS, key=lambda name: parse_set(name).jobs):
            for number in range(1, 11):
                turns = (before, now) if number % 2 else (now, before)
                solved = {process: _solve(process, name, number) for process in turns}
                if solved[before].objective != solved[now].objective:
                    raise SystemExit(f"The two optima of {name}, number {number}, differ")
                pairs.setdefault(parse_set(name).jobs, []).append((solved[before], solved[now]))
    pairs["All"] = [pair for some in pairs.values() for pair in some]

    rows = []
    for jobs, some in pairs.items():
        old, new = (sum(pair[side].seconds for pair in some) for side in (0, 1))
        typical = geometric_mean(b.seconds / a.seconds for a, b in some)
        same = f"{sum(a.nodes == b.nodes for a, b in some)} of {len(some)}"
        ratios = f"{new / old:.2f}", f"{typical:.2f}"
        rows.append([jobs, duration(old), duration(new), *ratios, same])
    table(["Jobs", commit, "Now", "Ratio of totals", "Mean ratio", "Same nodes"], rows)


if __name__ == "__main__":
    main()

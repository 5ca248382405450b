"""What each mechanism of `bnb` earns: python -m benchmarks.mechanisms [--workers N] [WORD...]

One process solves an instance with everything on, and then with each thing off or changed, so that
a drift in the machine's speed touches all rows alike. Words choose the rows that contain them.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from math import inf
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.measuring import draw, table
from benchmarks.speed import CLASSES
from bnb.exact.adapter import Adapter
from bnb.exact.problem import rules
from bnb.exact.problem.grid import Grid
from bnb.exact.problem.reduced import Problem
from bnb.exact.relaxation.fixed_point import Scale
from bnb.exact.relaxation.multipliers import first_multipliers
from bnb.exact.relaxation.tables import Multipliers, Relaxation
from bnb.exact.search.budget import Budget
from bnb.exact.solver import prepare, solve
from instances import Control, Instance
from instances.generator import THESIS_SETS

ALL_ON = "Nothing"
DESIGN_SECONDS, HUNDRED_SECONDS = 2, 20


def _without(rule: int) -> dict[str, object]:
    return {"solver.ALL": rules.ALL & ~rule}


def _nothing(*_: object) -> None:
    pass


def _with_credit_at_once(lr: Relaxation, budget: Budget) -> Adapter:
    adapter = Adapter(lr, budget)
    adapter.strengthen(inf)
    return adapter


def _zeros(problem: Problem, grid: Grid, scale: Scale) -> Multipliers:
    return Multipliers(*(0 * part for part in first_multipliers(problem, grid, scale)))


# For each row, what to replace under `bnb.exact`.
CHANGES: dict[str, dict[str, object]] = {
    ALL_ON: {},
    "No graphs of small families": _without(rules.GRAPHS),
    "No multipliers read off a schedule, in the graphs": _without(rules.IMITATE),
    "No fullest rule, in the graphs": _without(rules.FULLEST),
    "No twins rule": _without(rules.TWINS),
    "No covered rule": _without(rules.COVERED),
    "No dominance but between equal labels": _without(rules.DOMINANCE),
    "No residue": _without(rules.RESIDUE),
    "No fluid tables": {"adapter.Adapter": _with_credit_at_once},
    "No tables with credit": {"adapter.finer_shift": _nothing},
    "64 cells at most, not 320": {"relaxation.sizing.MOST_CELLS": 64},
    "First multipliers of zero": {"relaxation.sizing.first_multipliers": _zeros},
    "No elimination": {"search.dual.function.Dual.eliminate": _nothing},
    "No frontier but the root": {"search.labelling.passes.FRONTIER_SHARE": 0},
    "No core": {"search.dual.tuner.CORE_WORK": inf},
    "A core of fixed size": {
        "search.dual.core.Core.resize": _nothing,
        "search.dual.core.Core.widen": _nothing,
    },
    "No further tuning on long runs": {"search.main_loop.MORE_TUNINGS": 0},
    "No stop when tuning stalls": {"search.dual.tuner.STALL_CUTS": inf},
    "1 cut from an evaluation, not 4": {"search.dual.ascent.CUTS": 1},
    "32 cuts in the bundle, not 96": {"search.dual.bundle.MOST_CUTS": 32},
    "A first width of 256, not 32": {"search.main_loop.FIRST_WIDTH": 256},
    "Width and work grow 5 times, not 3": {"search.main_loop.GROWTH": 5},
}


class Solved(NamedTuple):
    seconds: float
    nodes: int | None
    bound: int
    objective: int


def solve_with(change: str, instance: Instance, limit: float, nodes: int | None = None) -> Solved:
    with ExitStack() as patches:
        for name, value in CHANGES[change].items():
            patches.enter_context(patch(f"bnb.exact.{name}", value))
        control = Control(time_limit=limit, node_limit=nodes)
        claim = solve(instance, control)
        assert claim.bound is not None
        assert claim.objective is not None
        return Solved(control.elapsed(), claim.nodes, claim.bound, claim.objective)


def _solve_with_each(changes: list[str], limit: float, instance: Instance) -> dict[str, Solved]:
    """A quick run is made three times, and the fastest counts."""
    prepare(print)
    runs = {}
    for change in changes:
        again = partial(solve_with, change, instance, limit)
        run = again()
        runs[change] = run if run.seconds > 0.02 else min(run, again(), again())
    if max(run.bound for run in runs.values()) > min(run.objective for run in runs.values()):
        raise SystemExit(f"A bound lies above a schedule on {instance.name}")
    return runs


def _summary(change: str, solved: list[dict[str, Solved]]) -> list[object]:
    times = [(runs[change].seconds, runs[ALL_ON].seconds) for runs in solved]
    return [
        sum(runs[change].bound == runs[change].objective for runs in solved),
        f"{sum(time for time, _ in times) / sum(usual for _, usual in times):.2f}",
        f"{geometric_mean(time / usual for time, usual in times):.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--workers", type=int, default=1)
    given = parser.parse_args()
    changes = [c for c in CHANGES if c == ALL_ON or any(w in c for w in given.words or [""])]
    prepare(print)
    hundred, design = draw(f"J100/F4/{name}" for name in CLASSES), draw(THESIS_SETS, 4)
    with ProcessPoolExecutor(given.workers) as pool:
        on_hundred = pool.map(partial(_solve_with_each, changes, HUNDRED_SECONDS), hundred)
        on_design = pool.map(partial(_solve_with_each, changes, DESIGN_SECONDS), design)
        results = list(on_design), list(on_hundred)
    headings = [f"Design: proved of {len(design)}", "total", "mean"]
    headings += [f"J100: proved of {len(hundred)}", "total", "mean"]
    rows = [[c, *(cell for solved in results for cell in _summary(c, solved))] for c in changes]
    table(["What is changed", *headings], rows)


if __name__ == "__main__":
    main()

"""What each mechanism of `bnb` earns: python -m benchmarks.mechanisms [--workers N] [WORD...]

Each instance is solved with everything on, and then with each thing off or changed. The measure is
the search's own count of its work, so the table repeats exactly, even on a busy machine. Words
choose the rows that contain them.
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
from instances import Control, Instance, Stop
from instances.generator import THESIS_SETS

ALL_ON = "Nothing"
DESIGN_WORK, HUNDRED_WORK = 100_000_000, 500_000_000  # the limits: about 3 s and 15 s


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
    "No repeated turns while tuning pays": {"search.dual.tuner.PAYING": 0},
    "No patience in tuning": {"search.dual.tuner.MOST_PATIENCE": 1},
    "No cases": {"search.cases.FEWEST_LABELS": inf},
    "A beam as wide as the pass": {"search.main_loop.BEAM_GROWTH": 4},
    "No stop when tuning stalls": {"search.dual.tuner.STALL_CUTS": inf},
    "1 cut from an evaluation, not 4": {"search.dual.ascent.CUTS": 1},
    "32 cuts in the bundle, not 96": {"search.dual.bundle.MOST_CUTS": 32},
    "A first width of 256, not 32": {"search.main_loop.FIRST_WIDTH": 256},
    "Work grows 5 times, not 3": {"search.main_loop.GROWTH": 5},
}


class Solved(NamedTuple):
    work: int
    bound: int
    objective: int


def solve_with(change: str, instance: Instance, most_work: int) -> Solved:
    budgets = []

    class Counted(Budget):
        def __init__(self, control: Control) -> None:
            super().__init__(control)
            budgets.append(self)

        def due(self) -> Stop | None:
            return Stop.TIME_LIMIT if self.work > most_work else super().due()

    with ExitStack() as patches:
        for name, value in (CHANGES[change] | {"solver.Budget": Counted}).items():
            patches.enter_context(patch(f"bnb.exact.{name}", value))
        claim = solve(instance, Control())
    assert claim.bound is not None
    assert claim.objective is not None
    return Solved(budgets[0].work, claim.bound, claim.objective)


def _solve_with_each(changes: list[str], most_work: int, instance: Instance) -> dict[str, Solved]:
    """Nothing at all if the search cannot prove the instance even with everything on."""
    prepare(print)
    usual = solve_with(ALL_ON, instance, most_work)
    if usual.bound < usual.objective:
        return {}
    runs = {change: solve_with(change, instance, most_work) for change in changes}
    if not all(run.bound <= usual.objective <= run.objective for run in runs.values()):
        raise SystemExit(f"A change contradicts the optimum of {instance.name}")
    return runs | {ALL_ON: usual}


def _summary(change: str, solved: list[dict[str, Solved]]) -> list[object]:
    works = [(runs[change].work, runs[ALL_ON].work) for runs in solved]
    return [
        f"{sum(work for work, _ in works) / sum(usual for _, usual in works):.2f}",
        f"{geometric_mean(work / usual for work, usual in works):.2f}",
        sum(runs[change].bound < runs[change].objective for runs in solved),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="WORD")
    parser.add_argument("--workers", type=int, default=1)
    given = parser.parse_args()
    changes = [c for c in CHANGES if c != ALL_ON and any(w in c for w in given.words or [""])]
    prepare(print)
    hundred, design = draw((f"J100/F4/{name}" for name in CLASSES), 2), draw(THESIS_SETS, 4)
    with ProcessPoolExecutor(given.workers) as pool:
        on_hundred = pool.map(partial(_solve_with_each, changes, HUNDRED_WORK), hundred)
        on_design = pool.map(partial(_solve_with_each, changes, DESIGN_WORK), design)
        results = [[runs for runs in each if runs] for each in (on_design, on_hundred)]
    print(f"{len(results[0])} of {len(design)} and {len(results[1])} of {len(hundred)} instances\n")
    headings = ["Design: total", "mean", "lost", "J100: total", "mean", "lost"]
    rows = [[c, *(cell for solved in results for cell in _summary(c, solved))] for c in changes]
    table(["What is changed", *headings], rows)


if __name__ == "__main__":
    main()

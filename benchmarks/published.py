"""bnb on other people's instances, which are not part of this project.

They come from a folder's .jsonl files, whose lines each have `name`, `instance` (format 2), `best`
(the best published value) and `bound` (the best published bound, or null).
"""

import argparse
import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import measure, proved, table
from compare import Run, certify, solve
from compare.presentation.formatting import duration
from instances import Instance, Status, verify
from instances.formats.documents import instance_from_document

SOON = 10  # seconds


class Case(NamedTuple):
    instance: Instance
    best: int
    bound: int | None


def published(given: argparse.Namespace) -> None:
    """Other people's instances, against their best published values."""
    sets = _read_sets(given.data) if given.data else {}
    if unknown := set(given.sets) - set(sets):
        raise SystemExit(f"There is no set {min(unknown)}. Choose from: {', '.join(sets)}")
    rows, news = [], []
    for name in given.sets or sets:
        runs = measure([case.instance for case in sets[name]], ["bnb"], given.seconds).runs["bnb"]
        results = list(zip(sets[name], runs, strict=True))
        if false := [run.instance for case, run in results if _contradicts(run, case)]:
            raise SystemExit(f"The published figures contradict ours on {', '.join(false)}")
        rows.append([name, *_totals(results)])
        news += [(case, run) for case, run in results if _is_new(run, case)]
    headings = ["Set", "Proved", "Slowest", "Equal", "Better", f"Reached in {SOON} s"]
    table([*headings, "Total against theirs", "Total gap"], rows)

    print(f"\nNew results: {len(news)}\n")
    if news:  # only now, so that no timed run shares the machine with the verifier
        rows = [
            [run.instance, *case[1:], run.objective, run.bound, _evidence(run, case, given.verify)]
            for case, run in news
        ]
        headings = ["Instance", "Their value", "Their bound", "Our value", "Our bound", "Evidence"]
        table(headings, rows)


def _read_sets(folder: Path) -> dict[str, list[Case]]:
    """Each file is a set, but Queiroga's has one for each number of jobs."""
    sets = defaultdict(list)
    for path in sorted(folder.glob("*.jsonl")):
        for row in map(json.loads, path.read_text().splitlines()):
            instance = instance_from_document(row["instance"], row["name"])
            size = f"-{len(instance.jobs)}" if path.stem == "queiroga" else ""
            sets[path.stem + size].append(Case(instance, row["best"], row["bound"]))
    return sets


def _contradicts(run: Run, case: Case) -> bool:
    return (run.bound or 0) > case.best or _cost(run) < (case.bound or 0)


def _is_new(run: Run, case: Case) -> bool:
    """Whether it improves the published value, or proves one that was left open."""
    return _cost(run) < case.best or (run.status is Status.OPTIMAL and case.bound != case.best)


def _cost(run: Run) -> int:
    if run.objective is None:
        raise SystemExit(f"bnb found no schedule for {run.instance}")
    return run.objective


def _totals(results: list[tuple[Case, Run]]) -> list[object]:
    runs, best = [run for _, run in results], sum(case.best for case, _ in results)
    cost, bound = sum(map(_cost, runs)), sum(run.bound or 0 for run in runs)
    return [
        f"{proved(runs)} of {len(runs)}",
        duration(max(run.seconds for run in runs)),
        sum(run.objective == case.best for case, run in results),
        sum(_cost(run) < case.best for case, run in results),
        sum(reached_soon(run, case.best) for case, run in results),
        f"{(cost - best) / max(best, 1):+.2%}",
        f"{(cost - bound) / max(cost, 1):.2%}",
    ]


def reached_soon(run: Run, value: int) -> bool:
    points = [*run.trace, (run.seconds, run.objective, run.bound)]
    return any(at <= SOON and cost is not None and cost <= value for at, cost, _ in points)


def _evidence(run: Run, case: Case, seconds: float | None) -> str:
    """Every run's schedule has passed the checker. The verifier gets `seconds` for a proof."""
    if run.status is not Status.OPTIMAL:
        return "schedule checked"
    if seconds is None:
        return "proved, not sent to the verifier"
    again = solve(case.instance, "bnb", time_limit=2 * run.limits.time_limit)  # for its schedule
    found = verify(case.instance, certify(case.instance, again), seconds)
    if found.optimal and found.objective == run.objective:
        return "optimum verified"
    return f"only {found.bound} verified" if found.verified else f"{found.answer}: {found.reason}"

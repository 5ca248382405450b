"""The thesis's worked figures, each beside what the solvers' own code computes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bnb.thesis.solvers import heuristic, search_fdlb, search_filb
from bnb.thesis.trace import WAIT, Bound, bound_intervals, heuristic_decisions
from bnb.thesis.tree import search_tree
from compare.reproduce.exhibits import LINDO_OBJECTIVE, lindo_schedule, small
from instances import Control, Instance, check, sample


class Figure(NamedTuple):
    """A figure, or a run of them. `reason` explains a difference, if one is expected."""

    section: str
    what: str
    printed: str
    computed: str
    reason: str = ""


def worked_figures() -> list[Figure]:
    return [*_heuristic(), *_filb(), *_fdlb(), *_weaknesses(), _lindo()]


def _heuristic() -> Iterator[Figure]:
    decisions = list(heuristic_decisions(sample()))

    def figure(what: str, printed: str, values: Iterable[object], reason: str = "") -> Figure:
        return Figure("3.4", f"Heuristic: {what}", printed, _row(values), reason)

    def rates(family: str, printed: str, reason: str = "") -> Figure:
        places = (len(each.partition(".")[2]) for each in printed.split())
        rounded = (f"{d.offers[family].rate:.{n}f}" for d, n in zip(decisions, places, strict=True))
        return figure(f"rate of family {family}", printed, rounded, reason)

    for family, printed in ("1", "50 21 65 33 70 0"), ("2", "0 60 52 84 41 41"):
        waiting = (decision.offers[family].waiting for decision in decisions)
        yield figure(f"waiting in family {family}", printed, waiting)
    yield rates("1", "6.125 4.643 6.5 4.375 7.0 0")
    yield rates("2", "2.514 7.50 6.46 8.4 4.10 4.10", "The thesis misprints 36/14.")
    yield figure("starts", "8 20 30 40 50 60", (d.batch.start for d in decisions))
    yield figure(
        "families",
        "1 2 1 2 1 1",
        (d.batch.family for d in decisions),
        "The thesis names family 1 for the last batch, which holds job 11 of family 2.",
    )
    yield figure("flow times", "1955 1728 1493 1605 1110 410", (d.cost for d in decisions))
    yield figure("total", "8301", [heuristic(sample(), Control()).objective])
    yield from _searches("3.4", "Best schedule", sample(), "7942")


def _filb() -> Iterator[Figure]:
    yield from _bound("3.5.1", "filb", "1", "929 1302 1238 1100 980", "5549")
    yield from _bound("3.5.1", "filb", WAIT, "200 1425 1230 1136 1033 480", "5504")


def _fdlb() -> Iterator[Figure]:
    slip = "In [32, 42) the thesis charges 37 * 5 for job 10, whose volume is 33."
    yield from _bound("3.5.2", "fdlb", "1", "929 1612 1298 1315 965 150", "6269", slip)
    _, *tail = bound_intervals(sample(), "fdlb", "1")
    for family, printed in ("1", "690 130 295 682 0"), ("2", "612 940 708 135 150"):
        effective = _row(interval.effective[family] for interval in tail)
        yield Figure("3.5.2", f"FDLB, start: effective, family {family}", printed, effective)
    yield from _bound("3.5.2", "fdlb", WAIT, "200 1503 1366 1432 1045 480 150", "6176")
    _, first, *_ = bound_intervals(sample(), "fdlb", WAIT)
    yield Figure("3.5.2", "FDLB, wait: effective at 6", "894 408", _row(first.effective.values()))


def _bound(
    section: str, bound: Bound, branch: str | None, intervals: str, total: str, reason: str = ""
) -> Iterator[Figure]:
    what = f"{bound.upper()}, {'wait' if branch is WAIT else 'start'}"
    costs = _row(interval.cost for interval in bound_intervals(sample(), bound, branch))
    yield Figure(section, f"{what}: intervals", intervals, costs, reason)
    (root,) = search_tree(sample(), bound, max_nodes=1)
    value = next(each.bound for each in root.branches if each.family == branch)
    yield Figure(section, f"{what}: bound", total, str(value), reason)


def _weaknesses() -> Iterator[Figure]:
    instance = small("short-horizon")
    opening = heuristic(instance, Control()).objective
    yield Figure("4.3.3", "Three jobs: heuristic", "2780", str(opening))
    yield from _searches("4.3.3", "Three jobs: best", instance, "2590")
    first = next(heuristic_decisions(small("small-job-blocks"))).batch
    volumes = _row(portion.volume for portion in first.portions)
    yield Figure("4.3.3", "Jobs of 60, 10, 35: first batch", "60 10", volumes)


def _searches(section: str, what: str, instance: Instance, printed: str) -> Iterator[Figure]:
    for name, search in ("FILB", search_filb), ("FDLB", search_fdlb):
        cost = check(instance, search(instance, Control()).schedule)
        yield Figure(section, f"{what}, with {name}", printed, str(cost))


def _lindo() -> Figure:
    return Figure(
        "4.3.4",
        "LINDO's schedule",
        str(LINDO_OBJECTIVE),
        str(check(sample(), lindo_schedule())),
        "The model bounds flow times only from below, so an unfinished solve can report more "
        "than its schedule costs. That would explain it.",
    )


def _row(values: Iterable[object]) -> str:
    return " ".join(map(str, values))

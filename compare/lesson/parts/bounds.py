"""FILB and FDLB at the root, interval by interval."""

from bnb.thesis.trace import Bound, Interval, bound_intervals
from bnb.thesis.tree import search_tree
from compare.lesson.blocks import Blocks, Callout, Heading
from compare.lesson.excerpts import first_jobs, say_if_fewer
from compare.lesson.study import Study
from compare.lesson.wording import branch_name
from compare.presentation.table import Cell, Table
from instances import Instance

MOST_BRANCHES = 3

_BOUNDS: dict[Bound, tuple[str, str]] = {
    "filb": (
        "FILB, the family independent bound",
        "FILB also lets families share a batch. Each interval processes as much as fits of all "
        "that is released before it ends.",
    ),
    "fdlb": (
        "FDLB, the family dependent bound",
        "FDLB keeps the families apart. Each interval goes to the family whose first full batch "
        "carries the most flow time in it (its effective flow time), and the batch is filled "
        "from any distance in the future.",
    ),
}


def bounds(study: Study) -> Blocks:
    yield (
        "A lower bound is the cost of an easier problem. The thesis counts a branch's own "
        "interval exactly, then runs the rest in back-to-back intervals of length p. There a "
        "finished portion stops counting, and a job may be pulled in before its release. Volume "
        "processed costs p a unit, and the rest costs the time that it waits in the interval."
    )
    worked = first_jobs(study.instance)
    yield from say_if_fewer(worked, study.instance)
    study.compile()
    at_root = {}
    for bound, (title, text) in _BOUNDS.items():
        yield Heading(title)
        yield text
        (root,) = search_tree(worked, bound, max_nodes=1)
        values = {each.family: each.bound for each in root.branches if each.bound is not None}
        at_root[bound] = min(values.values())
        for branch in sorted(values, key=values.__getitem__)[:MOST_BRANCHES]:
            yield _intervals(worked, bound, branch, values[branch])
        if len(values) > MOST_BRANCHES:
            shown = f"the {MOST_BRANCHES} with the lowest bounds are shown"
            yield Callout("cap", f"The root has {len(values)} branches; {shown}.")
    optimum = study.optimum(worked)
    yield Callout(
        "finding",
        f"The root's bound is that of its lowest branch: {at_root['filb']} by FILB and "
        f"{at_root['fdlb']} by FDLB." + (f" The optimum is {optimum}." if optimum else ""),
    )
    yield (
        "An easier problem gives a bound only if it is solved exactly. FILB's is. FDLB picks "
        "families greedily, and on rare instances it exceeds the cost of a schedule in its own "
        'branch: the command "reactorbench reproduce examples" shows one.'
    )


def _intervals(instance: Instance, bound: Bound, branch: str | None, total: int) -> Table:
    own, *tail = bound_intervals(instance, bound, branch)
    columns = ["From", "To", "Runs", "Volume", "Cost"]
    rows: list[list[Cell]] = [[own.start, own.end, branch_name(branch), own.processed, own.cost]]
    rows += [[x.start, x.end, _who(x), x.processed, x.cost] for x in tail]
    rows.append(["Bound", "", "", "", total])
    if bound == "fdlb" and tail:
        columns.append("Effective flow time, by family")
        for row, choice in zip(rows, ["", *map(_choice, tail), ""], strict=True):
            row.append(choice)
    action = "waits" if branch is None else f"starts family {branch}"
    return Table(columns, rows, f"{bound.upper()} if the reactor {action} at time {own.start}")


def _who(interval: Interval) -> str:
    return "any family" if interval.family is None else branch_name(interval.family)


def _choice(interval: Interval) -> str:
    """The winner and its nearest rivals."""
    ranked = sorted(interval.effective.items(), key=lambda each: -each[1])
    ranked = [each for each in ranked if each[1]]
    return ", ".join([*(f"{f}: {value}" for f, value in ranked[:3]), *["..."] * (len(ranked) > 3)])

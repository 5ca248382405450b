"""FILB and FDLB at the root, interval by interval."""

from bnb.thesis.trace import Bound, Interval, bound_intervals
from bnb.thesis.tree import search_tree
from compare.lesson.blocks import Blocks, Callout, Heading
from compare.lesson.excerpts import first_jobs, say_if_fewer
from compare.lesson.study import Study
from compare.lesson.wording import branch_name, products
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
        lowest = sorted(values, key=values.__getitem__)[:MOST_BRANCHES]
        if bound == "filb":
            yield from _in_full(worked, lowest.pop(0), at_root[bound])
        for branch in lowest:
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


def _in_full(instance: Instance, branch: str | None, total: int) -> Blocks:
    """FILB for one branch, with every term of every interval."""
    p, jobs = instance.processing_time, sorted(instance.jobs, key=lambda job: job.release)
    own, *tail = bound_intervals(instance, "filb", branch)
    rows: list[list[Cell]] = []
    carried = 0
    for interval in own, *tail:
        start, end = interval.start, interval.end
        arrivals = [(job.volume, job.release) for job in jobs if start <= job.release < end]
        # The branch's own interval is exact: a job counts from its release, processed or not.
        pulled = 0 if interval is own else interval.processed
        terms = [(pulled, p)]
        for volume, since in (carried, start), *arrivals:
            terms.append((max(volume - pulled, 0), end - since))
            pulled = max(pulled - volume, 0)
        arriving = ", ".join(f"{volume} at {release}" for volume, release in arrivals)
        worked = products(term for term in terms if term[0])
        rows.append([start, end, carried, arriving, interval.processed, worked, interval.cost])
        carried += sum(volume for volume, _ in arrivals) - interval.processed
    yield (
        "Here is one bound in full. The first row is the branch's own interval, in which each "
        f"job counts from its release. In each later row, the volume processed costs p = {p} a "
        "unit, oldest first. What does not fit costs the time that it waits in the interval, "
        "and is carried into the next."
    )
    yield Table(
        ("From", "To", "Carried in", "Arrives", "Processed", "Calculation", "Cost"),
        [*rows, ["Bound", "", "", "", "", "", total]],
        _caption("filb", branch, own),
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
    return Table(columns, rows, _caption(bound, branch, own))


def _caption(bound: Bound, branch: str | None, own: Interval) -> str:
    action = "waits" if branch is None else f"starts family {branch}"
    return f"{bound.upper()} if the reactor {action} at time {own.start}"


def _who(interval: Interval) -> str:
    return "any family" if interval.family is None else branch_name(interval.family)


def _choice(interval: Interval) -> str:
    """The winner and its nearest rivals."""
    ranked = sorted(interval.effective.items(), key=lambda each: -each[1])
    ranked = [each for each in ranked if each[1]]
    return ", ".join([*(f"{f}: {value}" for f, value in ranked[:3]), *["..."] * (len(ranked) > 3)])

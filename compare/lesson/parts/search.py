"""The thesis's search: its tree, and its size with each bound."""

from bnb.thesis.tree import Fate, Node, search_tree
from compare.lesson.blocks import Aside, Blocks, Callout, Heading, Tree
from compare.lesson.branches import card_of
from compare.lesson.excerpts import WORKED_BATCHES, first_jobs, say_if_fewer
from compare.lesson.study import Study
from compare.lesson.wording import branch_name
from compare.presentation.table import Column, Table
from instances import InputError, Instance, Status
from instances.display import counted


def search(study: Study) -> Blocks:
    yield (
        "A node is a moment at which the reactor is free. It has a branch for each family with "
        "work waiting, filled by the fill rule, and one that waits for the next release. The "
        "search goes depth first, lowest bound first. The incumbent is the best schedule so far, "
        "at first the heuristic's, and a branch whose bound is not below it is pruned. No branch "
        "leaves the reactor idle for p, since a batch would have fitted in the gap."
    )
    worked = first_jobs(study.instance)
    study.compile()
    drawn, nodes = _largest_whole_tree(study, worked)
    why = f"the earliest, and no more than keep the tree to {study.nodes} nodes"
    yield from say_if_fewer(drawn, study.instance, "" if drawn == worked else why)
    size = counted(len(nodes), "node")
    caption = f"The search with {study.bound.upper()}: {size}, numbered as visited."
    yield Tree([card_of(node) for node in nodes], caption)
    yield Aside("Every branch, with its bound and its fate", [_fates(nodes)])
    if _whole(nodes):
        yield _summary(nodes)
    else:
        yield Callout("cap", f"The drawing stops at {size}, before the search ends.")
    yield Heading("How much the bound matters")
    if drawn != worked:
        yield f"This is on the first {len(worked.jobs)} jobs, since these trees need not be drawn."
    yield _both_bounds(study, worked)


def _largest_whole_tree(study: Study, worked: Instance) -> tuple[Instance, list[Node]]:
    """A whole tree on fewer jobs teaches more than the corner of a large one."""
    excerpt = worked
    for batches in range(WORKED_BATCHES, 0, -1):
        try:
            excerpt = first_jobs(worked, batches)
        except InputError:
            break
        if _whole(nodes := search_tree(excerpt, study.bound, study.nodes)):
            return excerpt, nodes
    return excerpt, search_tree(excerpt, study.bound, study.nodes)


def _whole(nodes: list[Node]) -> bool:
    return all(branch.fate is not Fate.UNEXPLORED for node in nodes for branch in node.branches)


def _fates(nodes: list[Node]) -> Table:
    rows = [
        (node.number, node.time, branch_name(b.family), b.bound, b.incumbent, b.child, b.fate.value)
        for node in nodes
        for b in node.branches
    ]
    return Table(("Node", "Time", "Branch", "Bound", "Incumbent", "Leads to", "Fate"), rows)


def _summary(nodes: list[Node]) -> Callout:
    pruned = sum(branch.fate is Fate.CUT for node in nodes for branch in node.branches)
    lead = f"Bounds prune {counted(pruned, 'branch', 'branches')}."
    leaves = [f"{node.cost} at node {node.number}" for node in nodes if not node.branches]
    if not leaves:
        return Callout("finding", f"{lead} No leaf beats the heuristic, whose schedule stands.")
    return Callout("finding", f"{lead} The incumbent falls to {', then '.join(leaves)}.")


def _both_bounds(study: Study, worked: Instance) -> Table:
    claims = {"FILB": study.search(worked, "filb"), "FDLB": study.search(worked, "fdlb")}
    rows = [
        (
            name,
            claim.measures.get("root_bound"),
            claim.nodes,
            claim.objective,
            "tree exhausted" if claim.status is Status.RESTRICTED else claim.stop.replace("-", " "),
        )
        for name, claim in claims.items()
    ]
    columns = ("Bound", Column("Root", "d"), Column("Nodes", ","), "Best", "Ended by")
    return Table(columns, rows, "The same search with each bound")

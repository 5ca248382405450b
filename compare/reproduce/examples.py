"""`reproduce examples`: the worked figures, and the smallest cases against the thesis's claims."""

from pathlib import Path

from bnb.thesis.solvers import heuristic, search_fdlb
from bnb.thesis.tree import search_tree
from compare.api import solve
from compare.presentation.table import Table
from compare.reproduce.exhibits import SMALL, lindo_schedule, small
from compare.reproduce.worked_figures import Figure, worked_figures
from compare.runs.progress import Progress
from instances import Control, Instance, Status
from instances.formats.files import write, write_schedule

_TEMPLATE = Path(__file__).parent / "templates" / "examples.html"


class Examples:
    def __init__(self, progress: Progress) -> None:
        self.figures = worked_figures()
        self.counterexamples = _counterexamples(progress)

    @property
    def differences(self) -> list[Figure]:
        return [figure for figure in self.figures if figure.printed != figure.computed]

    @property
    def reasons(self) -> list[str]:
        """The notes that the table's rows point to, from 1."""
        return list(dict.fromkeys(map(_reason, self.differences)))

    @property
    def failed(self) -> bool:
        return any(not figure.reason for figure in self.differences)

    def table(self) -> Table:
        notes = {figure: self.reasons.index(_reason(figure)) + 1 for figure in self.differences}
        return Table(
            ["Section", "Figure", "Printed", "Computed", "Differs"],
            [(*f[:4], f"note {notes[f]}" if f in notes else "") for f in self.figures],
            "The worked figures of Korkmaz (2004)",
            "Start and wait are the root's two branches: start family 1, or wait for job 2.",
        )

    def write(self, folder: Path) -> Path:
        """The page, and each instance as a file for `compare` or `explain`."""
        from compare.presentation.folder import write_page  # it loads matplotlib

        page = write_page(folder, _TEMPLATE, {"figures": self.table()}, {}, examples=self)
        for name in SMALL:
            write(small(name), folder / f"{name}.json")
        write_schedule(lindo_schedule(), folder / "lindo-schedule.json")
        return page


def _reason(figure: Figure) -> str:
    return figure.reason or "No reason is known: this is a fault in reactorbench."


def _counterexamples(progress: Progress) -> dict[str, str]:
    loses, beats, overshoots = map(
        small, ("fill-rule-loses", "heuristic-beats-tree", "fdlb-overshoots")
    )
    exact = solve(loses, "cpsat", progress=progress)  # it needs no compiling, unlike bnb
    proof = f"cpsat proves {exact.objective} optimal"
    if exact.status is not Status.OPTIMAL:
        proof = f"cpsat gave no proof ({exact.message or exact.stop})"
    root_bound = search_fdlb(overshoots, Control()).measures["root_bound"]
    return {
        loses.name: f"The search ends at {search_fdlb(loses, Control()).objective}; {proof}.",
        beats.name: f"The heuristic finds {heuristic(beats, Control()).objective}; the best "
        f"leaf of the tree is {_best_leaf(beats)}.",
        overshoots.name: f"FDLB gives {root_bound} at the root; the tree has a leaf of "
        f"{_best_leaf(overshoots)}.",
    }


def _best_leaf(instance: Instance) -> int:
    nodes = search_tree(instance, "filb", heuristic_first=False)  # FILB cuts off no better leaf
    return min(node.cost for node in nodes if not node.branches)

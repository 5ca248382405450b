"""The search for a schedule below a claimed bound. It never looks inside a label's states."""

from collections.abc import Sequence
from math import inf

from instances.verifier.bounds import Bounds
from instances.verifier.branching import children
from instances.verifier.group import Group, Label, ceil_div
from instances.verifier.hints import Step
from instances.verifier.limits import Limits
from instances.verifier.starts import Grid


def search(group: Group, bound: int, steps: Sequence[Step], limits: Limits) -> Label | None:
    """The last label of a schedule that costs less than `bound`, or None if there is none."""
    claim = ceil_div(bound, group.cost_unit)
    if claim <= group.simple_bound():
        return None
    grid, frontier, steps = Grid(group, limits), [group.root()], steps or [Step()]
    for number, step in enumerate(steps, start=1):
        limits.doing = f"step {number:,} of {len(steps):,}"
        bounds = Bounds(group, claim, grid, step, limits)
        frontier = [label for label in limits.each(frontier) if bounds.margin(label) <= 0]
        if frontier and step.eliminate:
            bounds.eliminate(frontier)
        if frontier and bounds.margin(frontier[0]) < -claim * bounds.scale:
            bounds = Bounds(group, claim, grid, Step(), limits)  # no prices beat a bound below 0
        if number == len(steps):
            frontier = _advance(frontier, inf, bounds)
        elif step.until is not None:
            frontier = _advance(frontier, group.time(step.until), bounds)
        if not frontier or frontier[0].finished:
            break
        del bounds  # before the next tables take their room
    return frontier[0] if frontier else None


def _advance(frontier: list[Label], until: float, bounds: Bounds) -> list[Label]:
    """Replace labels by their children, in order of time, until all are later than `until`.
    A schedule below the claim ends that at once, and its last label is returned alone."""
    layers: dict[int, dict[object, Label]] = {}

    def keep(label: Label) -> None:
        """Of labels with the same time and states, the cheapest can do all that the others can."""
        layer = layers.setdefault(label.time, {})
        if label.cost < layer.setdefault(label.states, label).cost:
            layer[label.states] = label

    for label in bounds.limits.each(frontier):
        keep(label)
    while layers and min(layers) <= until:
        waiting = [*layers.pop(min(layers)).values()]
        while waiting:
            bounds.limits.labels += 1
            for child in children(waiting.pop(), bounds):
                if not child.finished:
                    keep(child)
                elif child.cost < bounds.claim:
                    return [child]
    return [label for layer in layers.values() for label in layer.values()]

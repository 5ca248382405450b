"""The search for a schedule below a claimed bound. It never looks inside a label's states."""

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Any, NamedTuple, TypeAlias

from instances.problem import Instance
from instances.schedule import Schedule
from instances.verifier.bounds import Bounds
from instances.verifier.branching import children
from instances.verifier.group import Group, ceil_div
from instances.verifier.hints import Case, Step
from instances.verifier.limits import Limits, affordable_sequences
from instances.verifier.starts import Grid
from instances.verifier.witness import schedule_of

Label: TypeAlias = (
    Any  # of either problem: (layer, states, cost, ...). A child is in a later layer.
)


class Parts(NamedTuple):
    """What one group is searched with."""

    root: Label
    grid: Callable[[Any, int, Limits], Any]
    bounds: Callable[[Any, int, Any, Step, Limits], Any]
    children: Callable[[Label, Any], Iterator[Label]]


class Rules(NamedTuple):
    """That in which the thesis's problem and the general one differ."""

    positions: Sequence[int]  # of the jobs that count
    group: Callable[[Instance, Sequence[int]], Any]
    parts: Callable[[Any, int], Parts]  # for a group and the length of its ticks
    schedule_of: Callable[[Instance, Any, Label], Schedule]


def rules_for(instance: Instance) -> Rules:
    if instance.features:
        from instances.verifier.general import group, witness

        return Rules(group.costly(instance), group.Group, _general_parts, witness.schedule_of)
    return Rules(range(len(instance.jobs)), Group, _thesis_parts, schedule_of)


def _thesis_parts(group: Group, _: int) -> Parts:
    return Parts(group.root(), lambda jobs, _, limits: Grid(jobs, limits), Bounds, children)


def _general_parts(group: Any, tick: int) -> Parts:
    from instances.verifier.general import bounds, branching, prices, sequences

    if sequences.applies(group) and affordable_sequences(tick, len(group.jobs), group.last_start):
        return Parts(sequences.root(group), sequences.Grid, sequences.Bounds, sequences.children)
    return Parts(group.root(), prices.Grid, bounds.Bounds, branching.children)


def search(rules: Rules, group: Any, bound: int, steps: Sequence[Step], limits: Limits) -> Label:
    """The last label of a schedule that costs less than `bound`, or None if there is none."""
    claim = ceil_div(bound, group.cost_unit)
    if claim <= group.simple_bound():
        return None
    steps = steps or [Step()]
    parts = rules.parts(group, tick := steps[0].tick)

    def follow(steps: Sequence[Step], frontier: list[Label], grid: Any, where: str) -> Label:
        """Search these labels to the end."""
        for number, step in enumerate(steps, start=1):
            limits.doing = doing = f"step {number:,} of {len(steps):,}{where}"
            bounds = parts.bounds(group, claim, grid, step, limits)
            frontier = [label for label in limits.each(frontier) if bounds.margin(label) <= 0]
            if step.cases and isinstance(group, Group):  # each case has its own starts (8)
                del bounds
                *taken, frontier = _divide(frontier, step.cases, group, limits)
                for k, (case, labels) in enumerate(zip(step.cases, taken, strict=True), start=1):
                    if labels and (
                        found := follow(case.steps, labels, grid.copy(), f" of case {k}")
                    ):
                        return found
                if not frontier:
                    break
                limits.doing = doing
                bounds = parts.bounds(group, claim, grid, step, limits)
            if frontier and step.eliminate:
                bounds.eliminate(frontier)
            if frontier and bounds.margin(frontier[0]) < -claim * bounds.scale:
                # Any bound below 0 is worse than that of no prices.
                bounds = parts.bounds(group, claim, grid, Step(), limits)
            if number == len(steps):
                frontier = _advance(parts, frontier, inf, bounds)
            elif step.until is not None:
                frontier = _advance(parts, frontier, group.layer(step.until), bounds)
            if not frontier or frontier[0].finished:
                break
            del bounds  # before the next tables take their room
        return frontier[0] if frontier else None

    return follow(steps, [parts.root], parts.grid(group, tick, limits), "")


def _divide(
    frontier: list[Label], cases: Sequence[Case], group: Group, limits: Limits
) -> list[list[Label]]:
    """The labels that each case is the first to take, and then those that none takes."""
    shares: list[list[Label]] = [[] for _ in range(len(cases) + 1)]
    for label in limits.each(frontier):
        left = group.unfinished(label)
        shares[next((k for k, case in enumerate(cases) if case.takes(left)), -1)].append(label)
    return shares


def _advance(parts: Parts, frontier: list[Label], until: float, bounds: Any) -> list[Label]:
    """Replace labels by their children, layer by layer, until all are beyond `until`.
    A schedule below the claim ends that at once, and its last label is returned alone."""
    layers: dict[int, dict[object, Label]] = {}

    def keep(label: Label) -> None:
        """Of labels with the same layer and states, the cheapest can do all that the others can."""
        layer = layers.setdefault(label[0], {})
        known: Label = layer.setdefault(label.states, label)
        if label.cost < known.cost:
            layer[label.states] = label

    for label in bounds.limits.each(frontier):
        keep(label)
    while layers and min(layers) <= until:
        waiting = [*layers.pop(min(layers)).values()]
        while waiting:
            bounds.limits.labels += 1
            for child in parts.children(waiting.pop(), bounds):
                if not child.finished:
                    keep(child)
                elif child.cost < bounds.claim:
                    return [child]
    return [label for layer in layers.values() for label in layer.values()]

"""How the batches of the two interval models share the reactors."""

from collections.abc import Sequence
from typing import cast

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar

from milp.data import Data
from milp.linear.model import name_of

FINE_UNITS = 100  # a processing time from which it pays to name the reactors,
MOST_NAMED_REACTORS = 3  # unless there are so many that their symmetry costs more


def share_reactors(cp: CpModel, batches: Sequence[IntervalVar], data: Data) -> None:
    """Reactors are alike, so it is enough to count them. `Plan.schedule` hands them out.

    A count moves starts a unit at a time, though. So in fine units a few reactors are named too,
    which lets CP-SAT branch on the order of batches. It completes a hint with those literals.
    """
    if data.reactors == 1:
        cp.add_no_overlap(batches)
        return
    cp.add_cumulative(batches, [1] * len(batches), data.reactors)
    if data.reactors > MOST_NAMED_REACTORS or data.p < FINE_UNITS:
        return
    lanes: list[list[IntervalVar]] = [[] for _ in range(data.reactors)]
    for number, batch in enumerate(batches, start=1):
        start, length, places = cast(IntVar, batch.start_expr()), cast(int, batch.size_expr()), []
        for k, lane in enumerate(lanes[:number], start=1):  # reactors count in order of first use
            name = name_of(f"{batch.name}_on", k)
            places.append(cp.new_bool_var(name))
            lane.append(cp.new_optional_fixed_size_interval_var(start, length, places[-1], name))
        cp.add(sum(places) == batch.presence_literals()[0])
    for lane in lanes:
        cp.add_no_overlap(lane)

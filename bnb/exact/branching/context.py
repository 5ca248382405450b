"""What one thread needs to work on labels."""

from typing import NamedTuple

from bnb.exact.arrays import Ints, private_rows
from bnb.exact.branching.fields import Layout
from bnb.exact.relaxation.knapsack import Knapsack, new_knapsack
from bnb.exact.relaxation.tables import Relaxation


class Workspace(NamedTuple):
    """For one label at a time. Candidates are the jobs that may finish."""

    knapsack: Knapsack
    child: Ints  # [field]
    credit: Ints  # [family]
    value: Ints  # [family]
    job: Ints  # [candidate], oldest first
    room: Ints  # [candidate] the most volume that it and newer jobs can finish
    younger: Ints  # [candidate] the candidate whose twin it is, or -1
    volume_before: Ints  # [candidate + 1]
    place: Ints  # [job] its number as a candidate, or -1
    chosen: Ints  # the jobs taken so far, newest first


class Context(NamedTuple):
    lr: Relaxation
    layout: Layout
    workspace: Workspace


def new_workspace(lr: Relaxation, layout: Layout) -> Workspace:
    families, jobs = layout.credits - layout.stages, len(lr.problem.volume)
    knapsack = new_knapsack(lr.problem, lr.tables, layout.most_credit)
    child, credit, value = private_rows(3, layout.end)
    return Workspace(
        knapsack, child, credit[:families], value[:families], *private_rows(6, jobs + 1)
    )

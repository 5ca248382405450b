"""A node of the thesis's tree, and the forward and backward moves between nodes (3.6)."""

from typing import Any

import numpy as np

from bnb.jit import traceable
from bnb.thesis.arrays import Jobs, Progress
from bnb.thesis.fill import fill

NODE = np.dtype(
    [
        ("time", np.int64),
        ("cost", np.int64),  # flow time up to `time`
        ("idle", np.int64),  # how long the reactor has stood idle with work waiting
        ("released", np.int64),  # how many jobs are released
        ("weight", np.int64),  # the whole volume of the released, unfinished jobs
        ("portions", np.int64),  # how many portions are processed
        ("bounded", np.int64),  # how many branches have their bound
        ("branch", np.int64),  # the branch last taken: a family, or one more for waiting
    ]
)


@traceable
def arrive(jobs: Jobs, state: Progress, node: Any) -> None:
    """Release the jobs due by the node's time. If nothing waits, go on to the next release."""
    if node.weight == 0 and node.released < len(jobs.volume):
        node.time = max(node.time, jobs.release[node.released])
    while jobs.release[node.released] <= node.time:
        job = node.released
        node.cost += jobs.volume[job] * (node.time - jobs.release[job])
        node.weight += jobs.volume[job]
        state.waiting[jobs.family[job]] += jobs.volume[job]
        node.released += 1


@traceable
def forward(jobs: Jobs, state: Progress, node: Any, child: Any) -> None:
    """Take the node's branch, and make `child` the node that it leads to."""
    child.released, child.bounded = node.released, 0
    if node.branch < len(state.left):
        child.portions, finished = fill(jobs, state, node.branch, node.released, node.portions)
        child.time, child.idle, child.weight = node.time + jobs.p, 0, node.weight - finished
    else:
        child.time, child.portions = jobs.release[node.released], node.portions
        child.idle, child.weight = node.idle + child.time - node.time, node.weight
    child.cost = node.cost + node.weight * (child.time - node.time)
    arrive(jobs, state, child)


@traceable
def backward(jobs: Jobs, state: Progress, node: Any, child: Any) -> None:
    """Undo `forward`."""
    for job in range(node.released, child.released):
        state.waiting[jobs.family[job]] -= jobs.volume[job]
    for row in range(child.portions - 1, node.portions - 1, -1):
        job, portion = state.portions[row, 0], state.portions[row, 1]
        state.remaining[job] += portion
        state.waiting[node.branch] += portion
        state.left[node.branch] += portion
        state.split[node.branch] = job if state.remaining[job] < jobs.volume[job] else -1

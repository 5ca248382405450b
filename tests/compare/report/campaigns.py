"""Campaigns written out run by run, so that every figure of a report can be worked out."""

from dataclasses import replace

from compare.campaign.results import Campaign
from compare.campaign.store.writer import open_store
from compare.runs.machine import Machine
from compare.runs.run import Limits, Run
from compare.runs.verdicts import Comparison
from compare.solvers.entry import parse_entry
from instances import Instance, Job, Status, Stop
from instances.result import TracePoint

MACHINE = Machine("host", "Some CPU", 2, 8, "Linux", {"highspy": "1.16"})


def run(instance, solver, seconds, objective=None, bound=None, *, limit=15, trace=(), **fields):
    """Optimal if its bound meets its objective, and otherwise out of time, unless told."""
    proved = objective is not None and objective == bound
    found = Status.NO_SOLUTION if objective is None else Status.FEASIBLE
    usual = {
        "status": Status.OPTIMAL if proved else found,
        "stop": Stop.DONE if proved else Stop.TIME_LIMIT,
        "limits": Limits(time_limit=limit),
        "machine": MACHINE,
    }
    return Run(
        instance=instance,
        solver=solver,
        engine=solver,
        seconds=seconds,
        objective=objective,
        bound=bound,
        trace=tuple(TracePoint(*point) for point in trace),
        **usual | fields,
    )


def campaign(*runs):
    """The n-th instance named has n jobs."""
    names = dict.fromkeys(each.instance for each in runs)
    return Campaign(
        tuple(
            Comparison(
                Instance([Job(job, 0, 1, 1) for job in range(jobs)], name=name),
                tuple(each for each in runs if each.instance == name),
            )
            for jobs, name in enumerate(names, start=1)
        )
    )


def stored(folder, made):
    with open_store(folder) as store:
        for comparison in made.comparisons:
            for each in comparison.runs:
                entry = parse_entry("m:f", each.limits, name=each.solver)
                entry = replace(entry, label=each.solver, engine=each.engine)
                store.save(comparison.instance, entry, each)
    return folder


#            fast                          slow
#   X1       100, proved in 1 s            100, proved in 3 s
#   X2       200, proved in 3 s            250 from 5 s on, bound 150, out of time
#   Y1       nothing, out of time          400, proved in 0 s
X1, X2, Y1 = "J100-F2-S-F-01", "J100-F2-S-F-02", "J20-F3-B-L-01"
WORKED = campaign(
    run(X1, "fast", 1, 100, 100),
    run(X1, "slow", 3, 100, 100),
    run(X2, "fast", 3, 200, 200),
    run(X2, "slow", 15.4, 250, 150, trace=[(5, 250, None), (10, 250, 150)]),
    run(Y1, "fast", 15.1),
    run(Y1, "slow", 0, 400, 400),
)

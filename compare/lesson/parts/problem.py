"""The rules, the jobs and the best schedule."""

from compare.lesson.blocks import Blocks, Callout, Gantt
from compare.lesson.formulation import Formula
from compare.lesson.study import Study
from compare.presentation.table import Table
from instances import Instance, Schedule, Status
from instances.display import counted

MOST_ROWS = 25

_OBJECTIVE = Formula(
    r"\min \; \sum_{j} v_j \, (C_j - r_j)",
    "minimise sum(v[j] * (C[j] - r[j]) for all jobs j)",
    "Each job counts its volume v times its flow time, from its release r to its completion C.",
)


def problem(study: Study) -> Blocks:
    instance = study.instance
    yield (
        f"One reactor holds {instance.capacity} units, and a batch takes "
        f"{instance.processing_time} units of time however full it is. It has "
        f"{counted(len(instance.jobs), 'job')} to process, in "
        f"{counted(len(instance.families), 'family', 'families')}. A batch holds one family, "
        "starts once everything in it is released, and cannot be interrupted. A job may be split "
        "over batches, and is complete when its last portion is."
    )
    yield _OBJECTIVE
    yield (
        "Whenever the reactor is free there is a choice: start now with a part-filled batch, or "
        "wait for a fuller one while every waiting job grows older."
    )
    run = study.best(instance)
    if run.schedule is None:
        yield Callout("cap", f"{run.solver} found no schedule within {study.limit}.")
        return
    optimal = run.status is Status.OPTIMAL
    title = "An optimal schedule" if optimal else "The best schedule found"
    yield Gantt(instance, run.schedule, f"{title}: {run.objective}")
    yield _costs(instance, run.schedule)
    if len(instance.jobs) > MOST_ROWS:
        yield Callout("cap", f"The table lists the first {MOST_ROWS} jobs, and sums the others.")
    if optimal:
        yield Callout("finding", f"The optimum is {run.objective}, proved by {run.solver}.")
    else:
        bound = "" if run.bound is None else f" No schedule costs less than {run.bound}."
        yield Callout(
            "cap",
            f"With {study.limit}, {run.solver} found a schedule of {run.objective} and did not "
            f"prove it optimal.{bound}",
        )


def _costs(instance: Instance, schedule: Schedule) -> Table:
    completion = {
        portion.job: batch.start + instance.processing_time
        for batch in sorted(schedule.batches, key=lambda batch: batch.start)
        for portion in batch.portions
    }
    costs = [job.volume * (completion[job.id] - job.release) for job in instance.jobs]
    rows: list[tuple[str | int, ...]] = [
        (job.id, job.family, job.volume, job.release, completion[job.id], cost)
        for job, cost in zip(instance.jobs[:MOST_ROWS], costs, strict=False)
    ]
    if rest := costs[MOST_ROWS:]:
        rows.append((f"{len(rest):,} more", "", "", "", "", sum(rest)))
    rows.append(("Total", "", "", "", "", sum(costs)))
    columns = ("Job", "Family", "Volume", "Release", "Completion", "Cost")
    return Table(columns, rows, "The jobs, and the cost v (C - r) of each in this schedule")

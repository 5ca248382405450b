"""The rules, the jobs and the best schedule."""

from compare.lesson.blocks import Blocks, Callout, Gantt
from compare.lesson.formulation import Formula
from compare.lesson.study import Study
from compare.presentation.table import Cell, Table
from instances import Feature, Instance, Job, Schedule, Status
from instances.checker import completions
from instances.display import counted

MOST_ROWS = 25


def problem(study: Study) -> Blocks:
    instance = study.instance
    yield _rules(instance)
    yield _objective(instance)
    yield (
        f"Whenever {'a' if instance.reactors > 1 else 'the'} reactor is free there is a choice: "
        "start now with a part-filled batch, or wait for a fuller one while every waiting job "
        "grows older."
    )
    run = study.best(instance)
    if run.schedule is None:
        yield Callout("cap", f"{run.solver} found no schedule within {study.limit}.")
        return
    optimal = run.status is Status.OPTIMAL
    title = "An optimal schedule" if optimal else "The best schedule found"
    cost = study.cost(run.objective or 0)
    yield Gantt(instance, run.schedule, f"{title}: {cost}")
    yield _costs(instance, run.schedule)
    if len(instance.jobs) > MOST_ROWS:
        yield Callout("cap", f"The table lists the first {MOST_ROWS} jobs, and sums the others.")
    if optimal:
        yield Callout("finding", f"The optimum is {cost}, proved by {run.solver}.")
    else:
        bound = (
            "" if run.bound is None else f" No schedule costs less than {study.cost(run.bound)}."
        )
        yield Callout(
            "cap",
            f"With {study.limit}, {run.solver} found a schedule of {cost} and did not "
            f"prove it optimal.{bound}",
        )


def _rules(instance: Instance) -> str:
    count, own_times = instance.reactors, Feature.OWN_TIMES in instance.features
    reactors, has = (
        (f"Each of {count} reactors", "They have") if count > 1 else ("One reactor", "It has")
    )
    length = (
        "as long as its longest job" if own_times else f"{instance.processing_time} units of time"
    )
    splitting = "may be split over batches, and is complete when its last portion is"
    return (
        f"{reactors} holds {instance.capacity} units, and a batch takes {length} however full it "
        f"is. {has} {counted(len(instance.jobs), 'job')} to process, in "
        f"{counted(len(instance.families), 'family', 'families')}. A batch holds one family, "
        "starts once everything in it is released, and cannot be interrupted. A job "
        f"{splitting if instance.splitting else 'runs whole, and is complete when its batch ends'}."
    )


def _objective(instance: Instance) -> Formula:
    w, weight = ("w", "weight") if Feature.WEIGHTS in instance.features else ("v", "volume")
    if Feature.DUE_DATES in instance.features:
        return Formula(
            rf"\min \; \sum_{{j}} {w}_j \, \max(0, C_j - d_j)",
            f"minimise sum({w}[j] * max(0, C[j] - d[j]) for all jobs j)",
            f"Each job counts its {weight} {w} times its tardiness, from its due date d to its "
            "completion C. A job that is on time, or has no due date, costs nothing.",
        )
    return Formula(
        rf"\min \; \sum_{{j}} {w}_j \, (C_j - r_j)",
        f"minimise sum({w}[j] * (C[j] - r[j]) for all jobs j)",
        f"Each job counts its {weight} {w} times its flow time, from its release r to its "
        "completion C.",
    )


def _costs(instance: Instance, schedule: Schedule) -> Table:
    features, done = instance.features, completions(instance, schedule)

    def cost(job: Job) -> int:
        due = instance.due_of(job)
        return 0 if due is None else instance.weight_of(job) * max(0, done[job.id] - due)

    added = {
        Feature.OWN_TIMES: ("Time", instance.time_of),
        Feature.WEIGHTS: ("Weight", instance.weight_of),
        Feature.DUE_DATES: ("Due", instance.due_of),
    }
    own = dict(column for feature, column in added.items() if feature in features)
    columns = ("Job", "Family", "Volume", "Release", *own, "Completion", "Cost")
    rows: list[tuple[Cell, ...]] = [
        (j.id, j.family, j.volume, j.release, *(of(j) for of in own.values()), done[j.id], cost(j))
        for j in instance.jobs[:MOST_ROWS]
    ]
    blanks = [""] * (len(columns) - 2)
    if rest := instance.jobs[MOST_ROWS:]:
        rows.append((f"{len(rest):,} more", *blanks, sum(map(cost, rest))))
    rows.append(("Total", *blanks, sum(map(cost, instance.jobs))))
    formula = "" if features else " v (C - r)"
    return Table(columns, rows, f"The jobs, and the cost{formula} of each in this schedule")

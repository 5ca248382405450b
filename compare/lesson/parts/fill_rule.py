"""An exhausted tree is no proof: the fill rule keeps better schedules out of it."""

from dataclasses import replace

from bnb.thesis.arrays import Encoding
from bnb.thesis.fill import fill
from compare.lesson.blocks import Block, Blocks, Callout, Gantt, Heading
from compare.lesson.excerpts import first_jobs, say_if_fewer
from compare.lesson.study import SolverFault, Study
from compare.lesson.wording import contents
from compare.presentation.formatting import percent
from compare.presentation.table import Table
from instances import Batch, Instance, Job, Schedule, Status, check

_THREE_JOBS = [Job("1", 1, 84, "1"), Job("2", 1, 88, "1"), Job("3", 2, 99, "1")]


def fill_rule(study: Study) -> Blocks:
    yield (
        "The search branches on when to start and on which family, but never on what goes into "
        "the batch: the fill rule settles that. So an exhausted tree shows only that a schedule "
        "is the best that the rule allows. An exact method has to branch on the contents too."
    )
    worked = first_jobs(study.instance)
    yield from say_if_fewer(worked, study.instance)
    if (loss := _loss(study, worked)) is None:
        yield Callout(
            "cap",
            f"The two searches did not both end within {study.limit} and the thesis's limit on "
            "nodes, so nothing is concluded about these jobs.",
        )
    elif loss:
        yield from loss
        return
    else:
        yield Callout(
            "finding",
            f"Here the rule loses nothing: the thesis's search ends at the optimum, "
            f"{study.optimum(worked)}. It cannot know that, and three jobs can defeat it.",
        )
    example = Instance(_THREE_JOBS, name="fill-rule-loses")
    yield Heading("Three other jobs, on which it does lose")
    yield Table(
        ("Job", "Release", "Volume"),
        [(job.id, job.release, job.volume) for job in example.jobs],
        f"One family, capacity {example.capacity}, processing time {example.processing_time}",
    )
    yield from _loss(study, example) or [Callout("cap", f"Not solved within {study.limit}.")]


def _loss(study: Study, instance: Instance) -> list[Block] | None:
    """The evidence of a loss, which is empty if there is none. None if it is not known."""
    # With FILB, which is valid, only the rule can be to blame.
    claim, best = study.search(instance, "filb"), study.best(instance)
    if claim.schedule is None or best.schedule is None:
        return None
    restricted, optimum = check(instance, claim.schedule), check(instance, best.schedule)
    if best.status is Status.OPTIMAL and restricted < optimum:
        raise SolverFault(f"{best.solver} calls {optimum} optimal, but bnb-filb has {restricted}")
    if best.status is not Status.OPTIMAL or claim.status is not Status.RESTRICTED:
        return None
    if restricted == optimum:
        return []
    batches = (*claim.schedule.batches, *best.schedule.batches)
    end = max(batch.start for batch in batches) + instance.processing_time
    return [
        Callout(
            "fault",
            f"The thesis's search exhausts its tree and returns {restricted}, which is "
            f"{percent((restricted - optimum) / optimum)} above the optimum, {optimum}.",
        ),
        Gantt(instance, claim.schedule, f"The best that the thesis finds: {restricted}", end),
        Gantt(instance, best.schedule, f"The optimum: {optimum}", end),
        _departures(instance, best.schedule),
    ]


def _departures(instance: Instance, optimal: Schedule) -> Table:
    ours = sorted(optimal.batches, key=lambda batch: batch.start)
    ruled = refilled(instance, ours)
    rows = [
        (a.start, a.family, contents(instance, a), contents(instance, b) or "nothing", ends, other)
        for a, b, ends, other in zip(
            ours, ruled, _completed(instance, ours), _completed(instance, ruled), strict=True
        )
        if ends != other
    ]
    cost = check(instance, Schedule([batch for batch in ruled if batch.portions]))
    return Table(
        ("Start", "Family", "Optimum holds", "Rule takes", "Optimum completes", "Rule completes"),
        rows,
        f"The optimum's own batches cost {cost} when the rule fills them. Here is where:",
        "Only a completed job stops costing. The last two columns are the volume of such jobs.",
    )


def refilled(instance: Instance, batches: list[Batch]) -> list[Batch]:
    """The same starts and families, with the contents that the search's own rule gives them."""
    encoding = Encoding(instance)
    jobs, state = encoding.jobs, encoding.untouched()
    result, released = [], 0
    for batch in batches:
        while released < len(encoding.ids) and encoding.time(jobs.release[released]) <= batch.start:
            state.waiting[jobs.family[released]] += jobs.volume[released]
            released += 1
        family = encoding.families.index(batch.family)
        count, _ = fill(jobs, state, family, released, 0)
        filled = encoding.batch(0, family, state.portions[:count].tolist())
        result.append(replace(filled, start=batch.start))
    return result


def _completed(instance: Instance, batches: list[Batch]) -> list[int]:
    last = {portion.job: k for k, batch in enumerate(batches) for portion in batch.portions}
    return [sum(j.volume for j in instance.jobs if last[j.id] == k) for k in range(len(batches))]

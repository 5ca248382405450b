"""The same jobs, solved with each number of slots."""

from compare.lesson.blocks import Blocks, Callout, Gantt
from compare.lesson.excerpts import fewest_batches, say_if_fewer, trial_jobs
from compare.lesson.formulation import Formula
from compare.lesson.study import Study
from compare.lesson.trials import Trial, guess, promising, readable_data, trial
from compare.lesson.wording import jobs_of
from compare.presentation.table import Table
from instances import Instance
from milp.thesis import enough_slots

_ENOUGH = Formula(
    r"m = \sum_{j} \lceil v_j / B \rceil",
    "m = sum(ceil(v[j] / B) for all j)",
    "As many slots as the jobs would take if each ran alone. Some optimal schedule needs no more.",
)


def slots(study: Study) -> Blocks:
    yield (
        "The thesis does not say how many slots m to lay out. Each costs a binary for every job, "
        "so it is tempting to take the fewest that hold the volume. That can be too few. This "
        "many are always enough:"
    )
    yield _ENOUGH
    handful = _telling_jobs(study)
    yield from say_if_fewer(handful, study.instance, jobs_of(handful.jobs))
    optimum, fewest = study.optimum(handful), fewest_batches(handful)
    enough = enough_slots(readable_data(handful))
    trials = {m: trial(study, handful, slots=m) for m in range(max(1, fewest - 1), enough + 1)}
    yield Table(
        ("Slots m", "Binaries", "Model reports", "Outcome"),
        [(m, t.model.size.integers, t.reported, _outcome(t, optimum)) for m, t in trials.items()],
        f"The volume fits at m = {fewest}, and the formula gives m = {enough}",
    )
    tight = trials[fewest]
    if optimum is None or not all(t.finished for t in trials.values()):
        yield Callout("cap", f"Not every solve came to an answer. Each had {study.limit}.")
    elif tight.schedule is not None and tight.cost is not None and tight.cost > optimum:
        yield Callout(
            "fault",
            f"With m = {fewest}, HiGHS reports {tight.reported} as optimal, and the schedule is "
            f"valid. But the optimum is {optimum}. Neither the solver nor the checker can warn "
            "of a schedule that the model cannot express.",
        )
        end = max(batch.start for batch in tight.schedule.batches) + handful.processing_time
        yield Gantt(handful, tight.schedule, f"With m = {fewest}: {tight.cost}", end)
        if (best := study.best(handful).schedule) is not None:
            yield Gantt(handful, best, f"The optimum: {optimum}", end)
    elif tight.cost == optimum:
        yield Callout(
            "finding",
            "On these jobs the fewest slots happen to be enough. They are not when a job has to "
            "wait long for another to share its batch.",
        )


def _telling_jobs(study: Study) -> Instance:
    """Jobs on which the fewest slots lose the optimum, if any are found."""
    handfuls = trial_jobs(study.instance)
    for handful in promising(study, handfuls, lambda h: len(guess(h).batches) > fewest_batches(h)):
        if trial(study, handful, slots=fewest_batches(handful)).cost != study.optimum(handful):
            return handful
    return handfuls[0]


def _outcome(found: Trial, optimum: int | None) -> str:
    if not found.finished:
        return "no answer"
    if found.reported is None:
        return "infeasible"
    if found.misleads:
        return "refuted by the checker"
    if optimum is None:
        return "a valid schedule"
    return (
        "the optimum"
        if found.reported == optimum
        else f"{found.reported / optimum - 1:.1%} too high"
    )

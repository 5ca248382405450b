"""Constraints (1)-(8): each one's formula, its rows, and what happens without it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain

import pulp

from compare.lesson.blocks import Blocks, Callout, Gantt, Heading, Legend, Listing
from compare.lesson.excerpts import first_jobs, say_if_fewer, trial_jobs
from compare.lesson.formulation import THESIS
from compare.lesson.study import Study
from compare.lesson.trials import Trial, guess, promising, readable_data, say_if_rescaled, trial
from compare.lesson.wording import jobs_of
from compare.presentation.table import Table
from instances import InputError, Instance, check
from milp.thesis import CONSTRAINTS, ThesisModel

_MOST_TERMS, _MOST_VIOLATIONS = 5, 4

# Why the solver gains by the missing rows. Each is said only once the trial has shown it.
_LOOPHOLES = {
    1: "Volume can enter a batch while J stays 0, so (4), (6) and (8) never see it.",
    2: "Nothing has to be processed, and processing nothing is free.",
    3: "The reactor has no limit, so work that should queue runs at once.",
    4: "Families share batches, and so share the reactor's time.",
    5: "Each slot becomes a reactor of its own.",
    6: "Jobs run before they arrive.",
    7: "A batch can be complete before it starts, so it holds up nothing.",
    8: "Nothing ties F to the schedule, so every schedule looks free and any one is returned.",
}


def constraints(study: Study) -> Blocks:
    yield (
        "The model of Korkmaz (2004) lays out m batch slots in order of time. It decides how "
        "much of each job j goes into each slot k, and when each slot starts."
    )
    yield Heading("Data")
    yield Legend(THESIS.data)
    yield Heading("Variables and objective")
    yield Legend(THESIS.variables)
    yield THESIS.objective

    worked = first_jobs(study.instance)
    model = ThesisModel(readable_data(worked))
    yield from say_if_fewer(worked, study.instance)
    yield from say_if_rescaled(model.data)
    yield (
        f"The rows below are from the model as it is built, with m = {model.m} and M = {model.M}. "
        "X_2_1 is X for job 2 and slot 1."
    )
    numbered = list(enumerate(worked.jobs, start=1))
    if any(job.id != str(j) for j, job in numbered):
        rows = [(j, job.id, job.family, model.r[j], model.v[j]) for j, job in numbered]
        yield Table(("j", "Job", "Family", "r", "v"), rows, "The model's numbers for the jobs")

    whole = cache(partial(trial, study))
    try:
        handfuls = trial_jobs(study.instance)
    except InputError as refusal:
        handfuls = []
        yield Callout("cap", f"The model is not solved with constraints dropped: {refusal}.")
    else:
        yield from _baseline(study, handfuls[0], whole(handfuls[0]))
    for number, build in CONSTRAINTS.items():
        yield Heading(f"({number}) {build.__name__.capitalize()}")
        yield THESIS.constraints[build.__name__]
        built = model.rows[build.__name__]
        if not built:
            yield "Here it has no rows: there is nothing for it to forbid."
            continue
        yield _sample_rows(built)
        if handfuls:
            yield from _dropped(study, handfuls, number, whole)


def _baseline(study: Study, handful: Instance, whole: Trial) -> Blocks:
    yield Heading("What is each constraint for?")
    yield (
        "To find out, we drop it, solve what is left with HiGHS, and hand the answer to a checker "
        "that knows only the rules of the problem."
    )
    why = f"{jobs_of(handful.jobs)}, since this model soon gets slow"
    yield from say_if_fewer(handful, study.instance, why)
    if whole.schedule is None:
        yield Callout("cap", f"HiGHS did not solve the whole model within {study.limit}.")
    elif whole.misleads:
        yield Callout("fault", "These numbers are too large for HiGHS, even with every constraint.")
    else:
        yield Gantt(handful, whole.schedule, f"With all eight constraints: {whole.cost}")


def _dropped(
    study: Study, handfuls: Sequence[Instance], number: int, whole: Callable[[Instance], Trial]
) -> Blocks:
    others = promising(study, handfuls[1:], lambda handful: _binds(number, handful))
    for handful in chain(handfuls[:1], others):
        found = trial(study, handful, without=[number])
        if found.schedule is None:
            yield Callout("cap", f"Without ({number}), HiGHS had no answer within {study.limit}.")
            return
        with_it = whole(handful).reported
        title = f"Without ({number}) the model reports {found.reported}, and with it "
        title += "HiGHS has no answer" if with_it is None else str(with_it)
        if found.misleads:
            if handful is not handfuls[0]:
                jobs = jobs_of(handful.jobs)
                yield f"On the jobs above, dropping it does no harm. So take {jobs}."
            yield _verdict(found, number, title)
            if found.schedule.batches:
                yield Gantt(handful, found.schedule, title)
            return
    yield (
        f"Without ({number}) HiGHS still returns a valid schedule at its true cost, on the jobs "
        f"tried. The last were {jobs_of(handful.jobs)}. {title}. A constraint can be slack on "
        "one instance and needed on the next."
    )


def _binds(number: int, handful: Instance) -> bool:
    """Whether the jobs are likely to cost less without the constraint."""
    cost = check(handful, guess(handful))
    if number == 3:
        eased = replace(handful, capacity=sum(job.volume for job in handful.jobs))
    elif number == 4:
        eased = replace(handful, jobs=[replace(job, family="any") for job in handful.jobs])
    else:  # some job waits
        return cost > handful.processing_time * sum(job.volume for job in handful.jobs)
    return check(eased, guess(eased)) < cost


def _verdict(found: Trial, number: int, title: str) -> Callout:
    lead = f"{title}. {_LOOPHOLES[number]}"
    if not found.violations:
        return Callout("fault", f"{lead} The schedule is valid, but it costs {found.cost}.")
    points = list(found.violations[:_MOST_VIOLATIONS])
    if (rest := len(found.violations) - len(points)) > 0:
        points.append(f"and {rest} more")
    return Callout("fault", f"{lead} The checker finds:", points)


def _sample_rows(rows: Sequence[pulp.LpConstraint]) -> Listing:
    shown = [rows[k] for k in sorted({0, len(rows) - 1})]
    caption = "Its one row" if len(rows) == 1 else f"The first and last of its {len(rows)} rows"
    return Listing(caption, [_written(row) for row in shown])


def _written(row: pulp.LpConstraint) -> str:
    """As in an LP file, but with the terms in the formula's order and long sums cut short."""
    terms = []
    for variable, coefficient in row.items():
        size = abs(coefficient)
        factor = "" if size == 1 else f"{size:.0f} " if size == int(size) else f"{size:.4g} "
        terms.append(f"{'-' if coefficient < 0 else '+'} {factor}{variable.name}")
    if len(terms) > _MOST_TERMS:
        terms[2:-1] = ["+ ..."]
    left = " ".join(terms).removeprefix("+ ")
    return f"{row.name}:  {left} {pulp.LpConstraintSenses[row.sense]} {round(-row.constant)}"

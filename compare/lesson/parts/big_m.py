"""The same jobs, solved with M too small, just right and too large."""

from compare.lesson.blocks import Blocks, Callout, Gantt
from compare.lesson.excerpts import say_if_fewer, trial_jobs
from compare.lesson.formulation import Formula
from compare.lesson.study import Study
from compare.lesson.trials import Trial, readable_data, say_if_rescaled, trial
from compare.lesson.wording import jobs_of
from compare.presentation.table import Column, Table
from milp.engines import SAFE_COEFFICIENT
from milp.highs import relaxation
from milp.thesis import enough_slots, smallest_m

_LARGE = (10**5, 10**7, 10**8, 10**9, 10**12)

_SMALLEST = Formula(
    r"M = \max_j \, \max \{ r_j, \; v_j (r_{\max} + m p - r_j) \}",
    "M = max(max(r[j], v[j] * (max(r) + m * p - r[j])) for all j)",
    "No slot need end later than m batches after the last release. With this M, rows (6) and "
    "(8) ask nothing of a job that is not in the batch.",
)


def big_m(study: Study) -> Blocks:
    yield "The thesis asks only that M be very large. It can be too small, and also too large."
    yield _SMALLEST
    handful = trial_jobs(study.instance)[0]
    yield from say_if_fewer(handful, study.instance, jobs_of(handful.jobs))
    data = readable_data(handful)
    yield from say_if_rescaled(data)
    optimum, safe = study.optimum(handful), smallest_m(data, enough_slots(data))
    values = [safe // 10, safe, *(value for value in _LARGE if value > safe)]
    trials = [trial(study, handful, big_m=value, presolve=False) for value in values]
    rows = [
        (
            *(value, relaxation(plain.model, study.time_limit), plain.reported, plain.cost),
            *(_outcome(plain, optimum), _outcome(trial(study, handful, big_m=value), optimum)),
        )
        for value, plain in zip(values, trials, strict=True)
    ]
    columns = (Column("M", ","), Column("LP", "z.1f"), "Model reports", "True cost", "Outcome")
    known = "" if optimum is None else f", and the optimum is {optimum}"
    yield Table(
        [*columns, "With presolve"],
        rows,
        f"The formula gives M = {safe:,}{known}",
        "Presolve is off but for the last column. It can shrink M again by itself, because this "
        "model gives every variable an upper bound. The thesis's does not.",
    )
    if optimum is None or not all(t.finished for t in trials):
        yield Callout("cap", f"Not every solve came to an answer. Each had {study.limit}.")

    yield (
        "With M too small, a row stays partly on when J is 0, and a job pays for batches that it "
        "is not in. The model may then overcharge the best schedule, or have no solution."
    )
    yield (
        "With M too large the model is right on paper, but HiGHS accepts 0.999999 as 1. At that "
        "J, row (8) forgives a millionth of M, and row (6) lets a batch start that much too early. "
        f"So milp-thesis claims no proof once a coefficient exceeds {SAFE_COEFFICIENT:,}."
    )
    large = [t for t in trials if safe <= t.model.M]
    wrong = [t for t in large if t.schedule and t.misleads]
    if not wrong:
        if all(_outcome(t, optimum) == "right" for t in large):
            yield Callout("finding", "Here HiGHS survived each large M. Do not count on it.")
        return
    worst = next((t for t in wrong if t.violations), wrong[0])
    title = f"With M = {worst.model.M:,} and no presolve, HiGHS calls {worst.reported} optimal"
    truth = "The checker finds:" if worst.violations else f"Its schedule costs {worst.cost}."
    yield Callout("fault", f"{title}. {truth}", worst.violations[:4])
    if worst.schedule is not None:
        yield Gantt(handful, worst.schedule, title)


def _outcome(found: Trial, optimum: int | None) -> str:
    if not found.finished:
        return "no answer"
    if found.reported is None:
        return "called infeasible"
    if found.cost is None:
        return "invalid schedule"
    if found.misleads:
        return "reported too high" if found.reported > found.cost else "reported too low"
    if optimum is None:
        return "valid schedule"
    return "right" if found.cost == optimum else "optimum missed"

"""The thesis's heuristic, decision by decision."""

from bnb.thesis.trace import Decision, heuristic_decisions
from compare.lesson.blocks import Blocks, Callout, Gantt
from compare.lesson.excerpts import first_jobs, say_if_fewer
from compare.lesson.formulation import Formula
from compare.lesson.study import Study
from compare.lesson.wording import contents
from compare.presentation.formatting import percent
from compare.presentation.table import Table
from instances import Schedule, check

_RATE = Formula(
    r"\text{rate} = \frac{\text{volume}}{\text{start} + p - t}",
    "rate = volume / (start + p - t)",
    "The volume that a batch moves, for each unit of time from now until it ends.",
)


def heuristic(study: Study) -> Blocks:
    yield (
        "Branch-and-bound needs a schedule to beat. Whenever the reactor is free, at time t, each "
        "family offers a batch: its waiting work, and each job arriving within p that fits whole "
        "and does not lower the rate. The best rate wins."
    )
    yield _RATE
    yield (
        "If more is waiting than fits, the fill rule chooses: a job already begun goes first, "
        "then the largest, and the last one is split to fill the batch."
    )
    worked = first_jobs(study.instance)
    yield from say_if_fewer(worked, study.instance)
    study.compile()
    decisions, p = list(heuristic_decisions(worked)), worked.processing_time
    schedule = Schedule([decision.batch for decision in decisions])
    cost = check(worked, schedule)
    rows: list[tuple[str | int | None, ...]] = [
        (d.time, *_best_offers(d, p), d.batch.start, contents(worked, d.batch), d.cost)
        for d in decisions
    ]
    yield Table(
        ("Time", "Best offer", "Next best", "Start", "Jobs (volume)", "Flow time"),
        [*rows, ("Total", "", "", "", "", sum(decision.cost for decision in decisions))],
        "The heuristic's decisions",
        "Flow time is what all released, incomplete jobs run up from t to the end of the batch.",
    )
    yield Gantt(worked, schedule, f"The heuristic's schedule: {cost}")
    if (optimum := study.optimum(worked)) is None:
        verdict = f"The optimum was not proved within {study.limit}."
    elif optimum == cost:
        verdict = "That is optimal, but the heuristic has no way to know."
    else:
        verdict = f"That is {percent((cost - optimum) / optimum)} above the optimum, {optimum}."
    yield Callout("finding", f"The heuristic's schedule costs {cost}. {verdict}")


def _best_offers(decision: Decision, p: int) -> tuple[str, str | None]:
    def worded(family: str) -> str:
        offer = decision.offers[family]
        span = offer.start + p - decision.time
        return f"family {family}: {offer.volume}/{span} = {offer.rate:.4g}"

    winner, offers = decision.batch.family, decision.offers
    rivals = [family for family, offer in offers.items() if offer.volume and family != winner]
    second = max(rivals, key=lambda family: offers[family].rate, default=None)
    return worded(winner), None if second is None else worded(second)

"""Rounds of the bundle method: propose prices, evaluate them, learn from the cheapest paths."""

from bnb.exact.bounds import Bounds
from bnb.exact.bundle import LEARNT, PROMISED, SHORTFALL, Bundle, learn
from bnb.exact.lessons import draw_lesson
from bnb.exact.proposal import propose

FIRST_PACE = 0.5
PACE_PER_GAP = 0.02  # any slower, and a wide gap would seem to be as narrow as it can get


def ascend(bounds: Bounds, bundle: Bundle, work: int, goal: int = 0) -> bool:
    """Move the centre on until its shortfall is `goal`. True if little more can be gained."""
    until, least_pace = bounds.budget.work + work, min(PACE_PER_GAP * bounds.gap, FIRST_PACE)
    while bounds.budget.work < until and (shortfall := bundle.shortfall) > goal:
        _propose(bounds, bundle)
        bounds.evaluate()
        study(bounds, bundle)
        gain, promised = shortfall - bounds.shortfall, int(bundle.tally[PROMISED])
        # These factors hold the pace where about one step in four is an improvement.
        factor = 0.92 if gain <= 0 else 1.5 if 2 * gain > promised else 1.2
        bundle.pace[0] = min(max(bundle.pace[0] * factor, least_pace), 1e3)
        if promised < bundle.shortfall // 2000 + 2:
            return True
    return False


def study(bounds: Bounds, bundle: Bundle) -> None:
    """Learn from bounds evaluated at the bundle's point, and centre it there unless it is worse."""
    r, layout, labels = bounds.relaxation, bounds.frontier.layout, bounds.frontier.labels
    if len(labels):
        parts, _, size = bundle.usage.shape
        lesson = draw_lesson(r, bounds.sheet, layout, labels, bounds.margins, parts, size)
        learn(bundle, lesson)
        if r.tables.width:  # a path takes a knapsack for each batch
            jobs, families = len(r.problem.volume), len(r.problem.first) - 1
            bounds.budget.work += len(lesson.value) * jobs * jobs // (3 * families)
    if bounds.shortfall <= bundle.shortfall:
        bundle.centre[:], bundle.tally[SHORTFALL] = bundle.point, bounds.shortfall


def _propose(bounds: Bounds, bundle: Bundle) -> None:
    """Give the model about a twelfth of the work that filling the tables takes."""
    parts, paths, size = bundle.usage.shape
    sweep_work = parts * size * (min(int(bundle.tally[LEARNT]), paths) + 16) // 1200 + 4
    sweeps = min(max(bounds.round_work // (12 * sweep_work), 4), 60)
    propose(bounds.relaxation, bundle, sweeps)
    bounds.budget.work += (sweeps + 8) * sweep_work

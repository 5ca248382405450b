"""Improve the prices: on all starts if they are few, and otherwise on their core."""

from bnb.exact.ascent import PACES, ascend
from bnb.exact.bounds import Bounds
from bnb.exact.bundle import Bundle, new_bundle
from bnb.exact.proposal import set_prices
from bnb.exact.rules import CORE
from bnb.exact.sizing import bundle_parts

FIRST_PACE = 0.5
LEAST_PACE = 0.05  # at which tuning resumes
DEAR_ROUND = 16_000  # the work of a round on all starts, above which a core pays
CORE_ROUNDS = 3  # the work for one core, in rounds on all starts
GOAL = 2
SHRINK = 2
SHARED_ROUND = 6_000  # the work of a round on a core, above which more threads pay


class Tuner:
    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.budget = bounds, bounds.budget
        self._bundle: Bundle | None = None
        self._made_for = (0, 0)  # the length of the frontier's history, and the tables' shift

    def tune(self, work: int) -> None:
        """Spend about `work`, and leave the bounds evaluated at the best prices found."""
        bounds, until = self.bounds, self.budget.work + work
        self.budget.spend(bounds.evaluate())
        if bounds.incumbent.proved or self.budget.work >= until:
            return
        r, bundle = bounds.relaxation, self._resume_bundle()
        if r.problem.rules & CORE and r.tables.width and bounds.round_work > DEAR_ROUND:
            evaluated = self._ascend_on_cores(bundle, until)
        else:
            evaluated = ascend([bounds], bundle, until - self.budget.work, 0, self.budget).evaluated
        if not evaluated and not bounds.incumbent.proved:
            set_prices(r, bundle.centre)
            self.budget.spend(bounds.evaluate())

    def _resume_bundle(self) -> Bundle:
        """The bundle in use, or a new one if its paths are of another frontier or other tables."""
        r, frontier, bundle = self.bounds.relaxation, self.bounds.frontier, self._bundle
        pace, purpose = FIRST_PACE, (len(frontier.history), r.tables.shift)
        if bundle is not None and self._made_for[1] == r.tables.shift:
            pace = max(bundle.pace[0], LEAST_PACE)
        if bundle is None or self._made_for != purpose:
            bundle = new_bundle(r, bundle_parts(r, self.budget) if len(frontier.labels) == 1 else 1)
        bundle.pace[0], self._bundle, self._made_for = pace, bundle, purpose
        return bundle

    def _ascend_on_cores(self, bundle: Bundle, until: int) -> bool:
        """Returns whether the last prices evaluated are the best.

        Prices that do well on a core may owe that to a missing start. So all starts judge them,
        and what was missing joins the next core.
        """
        bounds, budget = self.bounds, self.budget
        best, shortfall, evaluated = bundle.centre.copy(), bounds.shortfall, True
        while budget.work < until:
            core, pace = bounds.on_core(), bundle.pace[0]
            set_prices(core.relaxation, best)
            budget.spend(core.evaluate())
            threads = min(budget.threads, len(PACES)) if core.round_work > SHARED_ROUND else 1
            team = [core, *(core.likeness(core.relaxation) for _ in range(threads - 1))]
            summit = ascend(
                team, bundle, CORE_ROUNDS * bounds.round_work, shortfall // GOAL, budget
            )
            set_prices(bounds.relaxation, bundle.centre)
            budget.spend(bounds.evaluate())
            if bounds.incumbent.proved:
                return True

            if 3 * (shortfall - bounds.shortfall) < shortfall - summit.shortfall:
                bundle.pace[0] = min(bundle.pace[0], pace / SHRINK)
            if evaluated := bounds.shortfall <= shortfall:
                best[:], shortfall = bundle.centre, bounds.shortfall
            bundle.centre[:] = best
            if summit.exhausted and bounds.shortfall <= summit.shortfall + 1:
                break
        return evaluated

"""Improve the prices: on all starts if they are few, and otherwise on their core."""

from bnb.exact.ascent import FIRST_PACE, ascend, study
from bnb.exact.bounds import Bounds
from bnb.exact.bundle import LEARNT, SHORTFALL, Bundle, new_bundle
from bnb.exact.proposal import set_prices
from bnb.exact.rules import CORE
from bnb.exact.sizing import bundle_parts

LEAST_PACE = 0.02  # at which tuning resumes
DEAR_ROUND = 16_000  # the work of a round on all starts, above which a core pays
PATIENCE = 120  # paths to gain a hundredth; a wide gap also gets a tenth of the work


class Tuner:
    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.budget = bounds, bounds.budget
        self._bundle: Bundle | None = None
        self._made_for = (0, 0)  # the length of the frontier's history, and the tables' shift

    def tune(self, work: int) -> None:
        """Spend about `work`, and leave the bounds evaluated at the best prices found."""
        self.bounds.evaluate()
        self.improve(work - self.bounds.round_work)

    def improve(self, work: int) -> None:
        """The same for bounds that are already evaluated."""
        bounds, budget, until = self.bounds, self.budget, self.budget.work + work
        if bounds.incumbent.proved or work <= 0:
            return
        r, bundle = bounds.relaxation, self._resume_bundle()
        on_cores = r.problem.rules & CORE and r.tables.width and bounds.round_work > DEAR_ROUND
        learnt, shortfall, exhausted = int(bundle.tally[LEARNT]), bundle.shortfall, False
        since, window = budget.work, work // 10 if bounds.gap > 1 else 0
        while budget.work < until and not (exhausted or bounds.incumbent.proved):
            if on_cores:
                exhausted = self._ascend_on_core(bundle)
            else:
                spell = min(until - budget.work, 32 * bounds.round_work)
                exhausted = ascend(bounds, bundle, spell)
            if bundle.tally[LEARNT] >= learnt + PATIENCE and budget.work >= since + window:
                exhausted |= 100 * bundle.shortfall > 99 * shortfall
                learnt, since, shortfall = int(bundle.tally[LEARNT]), budget.work, bundle.shortfall
        if bounds.shortfall > bundle.shortfall:
            set_prices(r, bundle.centre)
            bounds.evaluate()

    def _resume_bundle(self) -> Bundle:
        """The bundle in use, or a new one if its paths are of another frontier or other tables."""
        r, frontier, bundle = self.bounds.relaxation, self.bounds.frontier, self._bundle
        purpose = len(frontier.history), r.tables.shift
        pace = FIRST_PACE if bundle is None or self._made_for[1] != purpose[1] else bundle.pace[0]
        if bundle is None or self._made_for != purpose:
            bundle = new_bundle(r, bundle_parts(r, self.budget) if len(frontier.labels) == 1 else 1)
            if len(frontier.history):  # many labels are nearly the weakest, so begin with care
                pace /= 4
                self.bounds.core.widen()
        bundle.pace[0], self._bundle, self._made_for = max(pace, LEAST_PACE), bundle, purpose
        bundle.point[:], bundle.tally[SHORTFALL] = bundle.centre, self.bounds.shortfall
        study(self.bounds, bundle)
        return bundle

    def _ascend_on_core(self, bundle: Bundle) -> bool:
        """Like `ascend`. But prices that do well on a core may owe that to a missing start.

        So all starts judge them, and what was missing joins the next core.
        """
        bounds = self.bounds
        centre, shortfall, pace = bundle.centre.copy(), bundle.shortfall, bundle.pace[0]
        core = bounds.on_core()
        work = max(3 * bounds.round_work, 10 * core.round_work)
        exhausted = ascend(core, bundle, work, shortfall // 2)

        promised, bundle.point[:] = shortfall - bundle.shortfall, bundle.centre
        bundle.centre[:], bundle.tally[SHORTFALL] = centre, shortfall
        set_prices(bounds.relaxation, bundle.point)
        bounds.evaluate()
        study(bounds, bundle)
        gain = shortfall - bounds.shortfall
        bounds.core.judge(gain, promised)
        if 3 * gain < promised:
            bundle.pace[0] = min(bundle.pace[0], pace / 2)
        return exhausted and gain >= promised - 1

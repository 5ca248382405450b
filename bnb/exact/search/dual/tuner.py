"""Improve the multipliers: on all starts if they are few, and otherwise on their core."""

from bnb.exact.search.dual.ascent import ascend, try_multipliers, update_bundle
from bnb.exact.search.dual.bundle import SHORTFALL, Bundle, new_bundle
from bnb.exact.search.dual.function import Dual

FIRST_STEP = 0.5
LEAST_STEP = 0.02  # at which tuning resumes
CORE_WORK = 8_000  # of an evaluation on all starts, above which a core pays
PAYING = 0.9  # the share of the gap that a tuning may leave, and yet be worth repeating
STALL_CUTS = 120  # within which the shortfall must fall by a hundredth
PATIENT_EVALUATIONS, MOST_PATIENCE = 40, 8


class Tuner:
    def __init__(self, dual: Dual) -> None:
        self.dual, self.budget = dual, dual.budget
        self._bundle: Bundle | None = None
        self._made_for = (0, 0)  # the length of the frontier's history, and the strength

    def tune(self, work: int) -> bool:
        """Spend about `work`, and leave the dual evaluated at the best multipliers found.

        True if that gained a tenth of the gap.
        """
        dual, budget, until = self.dual, self.budget, self.budget.work + work
        dual.evaluate()
        if dual.incumbent.proved or budget.work >= until:
            return False
        bundle, gap = self._resume_bundle(), dual.gap
        can_shrink = dual.problem.strength and dual.problem.has_starts
        on_cores = can_shrink and dual.evaluation_work > CORE_WORK
        # The last thousandth of a gap is won only by long steps, after many that fail. Where
        # labels tie it is worth a lot, so it is tried whenever evaluations are cheap.
        patience = min(work // (PATIENT_EVALUATIONS * dual.evaluation_work) + 1, MOST_PATIENCE)
        added, shortfall, exhausted = bundle.added, bundle.shortfall, False
        while budget.work < until and not (exhausted or dual.incumbent.proved):
            if on_cores:
                exhausted = self._ascend_on_core(bundle, patience)
            else:
                allowed = min(until - budget.work, 32 * dual.evaluation_work)
                exhausted = ascend(dual, bundle, allowed, patience)
            if bundle.added >= added + STALL_CUTS * patience:
                exhausted |= 100 * bundle.shortfall > 99 * shortfall
                added, shortfall = bundle.added, bundle.shortfall
        if dual.shortfall > bundle.shortfall:
            dual.problem.set_multipliers(bundle.centre)
            dual.evaluate()
        return dual.gap < PAYING * gap

    def _resume_bundle(self) -> Bundle:
        """The bundle in use, or a new one if its cuts are of another frontier or relaxation."""
        dual, bundle = self.dual, self._bundle
        purpose = len(dual.frontier.history), dual.problem.strength
        step = bundle.step_size[0] if bundle and self._made_for[1] == purpose[1] else FIRST_STEP
        if bundle is None or self._made_for != purpose:
            bundle = new_bundle(dual.problem.multipliers())
            if len(dual.frontier.history):  # many labels are nearly the weakest, so begin with care
                step /= 4
        bundle.step_size[0], self._bundle, self._made_for = max(step, LEAST_STEP), bundle, purpose
        bundle.trial[:], bundle.scalars[SHORTFALL] = bundle.centre, dual.shortfall
        update_bundle(dual, bundle)
        return bundle

    def _ascend_on_core(self, bundle: Bundle, patience: int) -> bool:
        """Like `ascend`. But multipliers that do well on a core may owe that to a missing start.

        So all starts judge them, and what was missing joins the next core.
        """
        dual = self.dual
        centre, shortfall, step = bundle.centre.copy(), bundle.shortfall, bundle.step_size[0]
        core = dual.on_core()
        work = max(3 * dual.evaluation_work, 10 * core.evaluation_work)
        exhausted = ascend(core, bundle, work, patience, shortfall // 2)

        predicted, bundle.trial[:] = shortfall - bundle.shortfall, bundle.centre
        bundle.centre[:], bundle.scalars[SHORTFALL] = centre, shortfall
        try_multipliers(dual, bundle)
        gain = shortfall - dual.shortfall
        if gain > 0:
            dual.core.age()
        if 3 * gain < predicted:
            bundle.step_size[0] = min(bundle.step_size[0], step / 2)
        return exhausted and gain >= predicted - 1

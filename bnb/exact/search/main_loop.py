"""The main loop: tune the multipliers, search with them, and do both again with more work."""

from math import inf
from typing import Any

from bnb.exact.search.budget import Budget
from bnb.exact.search.cases import Case, cases_of
from bnb.exact.search.dual.function import Dual
from bnb.exact.search.dual.script import Script
from bnb.exact.search.dual.tuner import Tuner
from bnb.exact.search.incumbent import Incumbent
from bnb.exact.search.interface import SearchProblem
from bnb.exact.search.labelling.frontier import Frontier
from bnb.exact.search.labelling.passes import Pass, fitting_width

FIRST_WIDTH = 32
GROWTH = 3  # of the work, from one turn of the loop to the next
WIDTH_GROWTH, BEAM_GROWTH = 4, 2.5  # most of a pass is beam, which proves nothing


def prove(
    problem: SearchProblem[Any],
    incumbent: Incumbent[Any],
    budget: Budget,
    most_work: float = inf,
    script: Script | None = None,
) -> None:
    """Close the incumbent's gap, unless `most_work` is spent or memory allows no more progress."""
    _search(Dual(problem, incumbent, budget, script), budget.work + most_work, may_split=True)


def _search(dual: Dual, until: float, may_split: bool) -> None:
    problem, incumbent, budget, script = dual.problem, dual.incumbent, dual.budget, dual.script
    tuner, frontier = Tuner(dual), dual.frontier
    width = beam = max(FIRST_WIDTH, 2 * len(frontier.labels))
    work, patience = 0, 1

    def progress() -> tuple[int, ...]:
        means = problem.label_room, problem.strength, width, beam, patience
        return incumbent.cost, incumbent.bound, len(frontier.history), *means

    while True:
        before, tuning_paid = progress(), tuner.tune(work)
        if incumbent.proved:
            return
        if may_split and not tuning_paid and (cases := cases_of(dual)):
            _search_cases(dual, cases, until)
            return
        known = frontier.history
        search = Pass(problem, frontier, incumbent, budget, width, patience, beam)
        searched, too_slow = search.run(), search.too_slow
        del search  # its labels must not outlive the pass
        if script and incumbent.proved:
            script.step(problem)
        elif script and frontier.history is not known:
            script.step(problem).expand_below = frontier.level
        if incumbent.proved or budget.work > until:
            return
        if tuning_paid:  # short turns let it profit soon from what each pass finds
            dual.eliminate()
            continue

        work = max(GROWTH * work, 2 * searched)
        problem.improve(incumbent, frontier.labels, frontier.history, work)
        if incumbent.proved:
            return
        dual.eliminate()
        wider = max(width, fitting_width(problem, frontier, budget, WIDTH_GROWTH * width))
        # Once memory holds no wider pass, use what else there is: a stronger bound and more steps.
        problem.strengthen(work if wider > width else inf)
        if wider == width and too_slow:
            patience *= GROWTH
        width, beam = wider, min(wider, int(BEAM_GROWTH * beam))
        if progress() == before:
            return


def _search_cases(dual: Dual, cases: list[Case], until: float) -> None:
    """One of them holds a label that leads to an optimum, so the least of their bounds is valid."""
    incumbent, budget = dual.incumbent, dual.budget
    bounds = [dual.problem.cost_at_least(case.bound) for case in cases]
    for number, case in enumerate(cases):
        own = Dual(dual.problem.copy(), incumbent.for_case(), budget, dual.script and Script())
        own.frontier = Frontier(case.labels, dual.frontier.history)
        if dual.script and own.script:
            dual.script.step(dual.problem).cases.append((case.facts, own.script))
        try:
            _search(own, until, may_split=False)
        finally:
            bounds[number] = max(bounds[number], own.incumbent.bound)
            incumbent.raise_bound(min(bounds))
        if incumbent.proved or budget.work > until:
            return
